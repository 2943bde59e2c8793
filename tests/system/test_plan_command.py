"""`haulplan plan`: from files to a plan in one step."""

import json
import math
import os
import signal
import subprocess

from harness import wait_until
from spreadsheets import MINING, MINING_OPTIMUM, ImportTest

MINING_FILES = [f"--{kind}={MINING / kind}.csv" for kind in ("orders", "vehicles", "costs")]


class PlanCommand(ImportTest):
    def setUp(self):
        super().setUp()
        self.scratch = self.folder / "scratch"
        self.scratch.mkdir()
        self.environment = os.environ | {"TMPDIR": str(self.scratch)}

    def run_plan(self, *options, expect=0, db=False, **files):
        named = [f"--{kind}={self.file(text, kind)}" for kind, text in files.items()]
        done = self.haulplan("plan", *named, *options, expect=expect, db=db, env=self.environment)
        self.assertEqual(list(self.scratch.iterdir()), [])
        return done

    def summary(self, *options, **files):
        return json.loads(self.run_plan(*options, "--format", "json", **files).stdout)["plan"]

    def test_it_prints_the_plan_writes_the_report_and_leaves_nothing_else(self):
        report = self.folder / "plan.html"
        self.assertIn(str(MINING_OPTIMUM), self.run_plan(*MINING_FILES, "--report", report).stdout)
        self.assertIn(str(MINING_OPTIMUM), report.read_text())

    def test_the_report_never_replaces_an_input_file(self):
        self.run_plan(*MINING_FILES[1:], "--report", self.scratch / "../orders", expect=2,
                      orders="from,to\nA,B\n")
        self.assertEqual((self.folder / "orders").read_text(), "from,to\nA,B\n")

    def test_its_workbook_serves_as_a_baseline_whatever_the_orders_own_columns_are(self):
        files = dict(orders="ref,from,to,Truck no.x,Stop\n'=1,A,B,x,9\n",
                     vehicles="code,location\nT,B\n", costs="from,to,cost\nA,B,1\nB,A,2\n")
        book = self.folder / "plan.xlsx"
        self.assertEqual(self.run_plan("--output", book, **files).stdout, "")
        done = self.run_plan("--baseline", book, "--format", "json", **files)
        self.assertEqual(json.loads(done.stdout)["baseline"]["total_cost"], 3)
        self.assertNotIn("plan.xlsx: ignored", done.stderr)
        self.run_plan("--baseline", book, "--output", book, expect=2, **files)

    def test_a_signal_removes_the_temporary_database(self):
        with subprocess.Popen([self.binary, "plan", "--orders=-", *MINING_FILES[1:]],
                              stdin=subprocess.PIPE, env=self.environment) as run:
            run.stdin.write(b"\n" * 200_000)  # more than a pipe holds, so it is reading by now
            run.stdin.flush()
            wait_until(lambda: list(self.scratch.glob("*/plan.db")), "the database")
            run.terminate()
            self.assertEqual(run.wait(), -signal.SIGTERM)
        self.assertEqual(list(self.scratch.iterdir()), [])

    def test_with_a_database_the_batch_is_kept_apart_from_what_is_stored(self):
        self.insert("vehicles", code="T1", location="Mina 1")
        self.insert("locations", code="Elsewhere")
        self.run_plan(*MINING_FILES, "--batch", "week", "--max-vehicles", 1, db=True)
        self.assertIn("--replace",
                      self.run_plan(*MINING_FILES, "--batch", "week", db=True, expect=1).stderr)
        self.run_plan(*MINING_FILES, "--batch", "week", "--replace", db=True,
                      locations="code\nMina 1\n")
        self.assertEqual(self.tuples("SELECT total_cost FROM plans"), [(MINING_OPTIMUM,)])
        self.assertEqual(self.tuples("SELECT location FROM vehicles WHERE fleet = 'default'"),
                         [("Mina 1",)])
        self.assertEqual(self.value("SELECT count(*) FROM locations"), 2)

    def test_options_reach_the_solver_and_its_own_csv_serves_as_a_baseline(self):
        one_truck = self.run_plan(*MINING_FILES, "--max-vehicles", 1, "--format", "csv").stdout
        done = self.run_plan(*MINING_FILES, "--format", "json", baseline=one_truck)
        result = json.loads(done.stdout)
        self.assertEqual((result["plan"]["total_cost"], result["baseline"]["total_cost"]),
                         (MINING_OPTIMUM, 33129))

    def test_coordinates_and_rates_do_without_a_costs_file(self):
        summary = self.summary("--loaded-per-km", 2, "--empty-per-km", 1, "--road-factor", 1,
                               orders="from,to\nA,B\n", vehicles="code,location\nT,B\n",
                               locations="code,lat,lon\nA,0,0\nB,0,1\n")
        self.assertAlmostEqual(summary["total_cost"], 3 * 6371 * math.pi / 180, delta=0.01)

    def test_an_option_can_be_given_for_one_file(self):
        files = dict(orders='from,to,qty,load size\nA,B,"2,000",1000\n',
                     vehicles="code,location\nT,A\n", costs='from,to,cost\nA,B,"1,500"\nB,A,1\n')
        summary = self.summary("--decimal", "orders:point", "--decimal", "costs:comma", **files)
        self.assertEqual((summary["loads"], summary["total_cost"]), (2, 4))

    def test_two_matrices_must_say_which_is_which(self):
        loaded, empty = self.file(",B\nA,10\n", "loaded"), self.file(",A\nB,3\n", "empty")
        options = ["--costs", loaded, "--costs", empty]
        files = dict(orders="from,to\nA,B\n", vehicles="code,location\nT,B\n")
        self.assertIn("--matrix", self.run_plan(*options, expect=1, **files).stderr)
        summary = self.summary(*options, f"--matrix={loaded}:loaded_cost",
                               f"--matrix={empty}:empty_cost", **files)
        self.assertEqual(summary["total_cost"], 13)

    def test_the_faults_of_all_files_come_in_one_run(self):
        done = self.run_plan("--costs", self.folder / "absent.csv", expect=7,
                             orders="from,to\nA,\n", vehicles="code,location,capacity\nT,A,big\n")
        for phrase in ("absent.csv: cannot open", "orders: row 2, column B",
                       "vehicles: row 2, column C"):
            self.assertIn(phrase, done.stderr)

    def test_the_exit_status_tells_partial_from_failed_and_a_csv_is_not_left_unexplained(self):
        files = dict(vehicles="code,location\nT,A\n", costs="from,to,cost\nA,B,1\n")
        done = self.run_plan("--format", "csv", orders="from,to\nA,B\nA,Z\n", expect=3, **files)
        self.assertIn("Z", done.stderr)
        self.assertIn("Z", self.run_plan(orders="from,to\nA,Z\n", expect=4, **files).stdout)

    def test_a_bad_command_line_says_what_is_missing(self):
        self.assertIn("--orders", self.run_plan(*MINING_FILES[1:], expect=2).stderr)
        self.assertIn("IANA", self.run_plan(*MINING_FILES, "--time-zone", "Mars", expect=2).stderr)
