"""What an import does to the rows that are already stored."""

import csv
import io
import os
import pty
import random
import subprocess

from harness import wait_until
from spreadsheets import MINING, MINING_OPTIMUM, ImportTest, as_csv

ORDERS = "reference,origin,destination\nP1,A,B\n007,B,A\nP3,A,C\n"


class Orders(ImportTest):
    def references(self):
        return [row[0] for row in self.tuples("SELECT reference FROM orders ORDER BY id")]

    def test_a_second_import_stops_until_it_is_told_to_replace_or_append(self):
        self.load("orders", ORDERS)
        self.assertEqual(self.tuples("SELECT reference, status FROM batches"), [("test", "draft")])
        self.refuses("orders", ORDERS, "already has 3 orders", "--replace or --append")
        self.refuses("orders", ORDERS, "row 3: reference is '007'", options=["--append"])
        self.load("orders", "ref,from,to\nP4,A,B\n", "--append")
        self.assertEqual(self.references(), ["P1", "007", "P3", "P4"])
        self.load("orders", "ref,from,to\nP5,A,B\n", "--replace")
        self.assertEqual(self.references(), ["P5"])

    def test_the_batch_is_named_after_the_file_and_takes_its_options(self):
        self.haulplan("import", "orders", self.file(ORDERS, "week 12.csv"), "--fleet", "north",
                      "--time-zone", "America/Sao_Paulo", "--max-vehicles", 3, "--fleet-sweep")
        self.assertEqual(self.tuples("SELECT reference, fleet, time_zone, max_vehicles, "
                                     "fleet_sweep FROM batches"),
                         [("week 12", "north", "America/Sao_Paulo", 3, 1)])

    def test_a_dry_run_shows_what_was_understood_and_needs_no_write_lock(self):
        self.db.execute("BEGIN IMMEDIATE")
        done = self.load("orders", "pedido;origem;destino;qtd\n007;A;B;2,5\n", "--dry-run")
        self.db.execute("COMMIT")
        self.assertIn("column D is quantity, with a decimal comma", done.stdout)
        self.assertIn("reference='007' origin='A' destination='B' quantity=2.5", done.stdout)
        self.assertEqual(self.value("SELECT count(*) FROM batches"), 0)

    def test_others_can_write_while_an_import_waits_for_its_input(self):
        with subprocess.Popen([self.binary, "import", "orders", "-", "--batch", "piped", "--db",
                               self.path], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as run:
            run.stdin.write(b"from,to\n" + b"A,B\n" * 2 + b"\n" * 200_000)  # more than a pipe holds
            run.stdin.flush()
            self.insert("batches", reference="meanwhile")
        self.assertEqual(run.returncode, 0)
        self.assertEqual(self.tuples("SELECT batch_id FROM orders"), [(2,), (2,)])

    def test_a_long_import_shows_progress_on_a_terminal(self):
        terminal, far_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, far_end)
        os.set_blocking(terminal, False)
        subprocess.run([self.binary, "import", "orders", self.file("from,to\n" + "A,B\n" * 50_001),
                        "--dry-run", "--db", self.path],
                       stdout=subprocess.DEVNULL, stderr=far_end, check=True)
        shown = bytearray()

        def has_progress():
            try:
                shown.extend(os.read(terminal, 4096))
            except BlockingIOError:
                pass
            return b"the database" in shown
        wait_until(has_progress, "the progress line")

    def test_users_text_is_escaped_on_the_terminal(self):
        done = self.load("orders", "from,to,qty,\x1b[2J\nA,B,\x1b[31m,\n", expect=1)
        self.assertNotIn("\x1b", done.stderr + done.stdout)
        self.assertIn(r"\x1b[31m", done.stderr)

    def test_an_option_for_another_kind_is_a_usage_error(self):
        self.assertIn("--symmetric does not go with",
                      self.load("orders", ORDERS, "--symmetric", expect=2).stderr)


class Upserts(ImportTest):
    def test_vehicles_are_updated_by_code_and_keep_the_columns_that_the_file_lacks(self):
        self.insert("vehicles", {"code": "Él 1"}, {"code": "T2"}, {"code": "T2", "fleet": "south"},
                    location="A", capacity=30)
        text = "code,location,available\nél 1,B,não\nT3,C,yes\n"
        done = self.load("vehicles", text)
        self.assertIn("1 new, 1 updated", done.stdout)
        self.assertIn("does not name 1 stored vehicle,", done.stdout)
        self.assertEqual(self.value("SELECT count(*) FROM vehicles"), 4)
        self.load("vehicles", text, "--replace")
        self.assertEqual(self.tuples("SELECT fleet, code, location, available, capacity "
                                     "FROM vehicles ORDER BY 1, 2"),
                         [("default", "T3", "C", 1, None), ("default", "Él 1", "B", 0, 30),
                          ("south", "T2", "A", 1, 30)])

    def test_replacing_costs_spares_other_tables_and_sets_the_rules(self):
        self.insert("costs", {}, {"cost_table": "rail"}, origin="X", destination="Y", loaded_cost=1)
        self.load("costs", "from,to,cost\nA,B,10\n", "--cost-table", "rail", "--replace",
                  "--symmetric", "--empty-ratio", 0.7, "--currency", "BRL")
        self.assertEqual(self.tuples("SELECT cost_table, origin, loaded_cost, empty_cost "
                                     "FROM costs"),
                         [("default", "X", 1, None), ("rail", "A", 10, None)])
        self.haulplan("import", "costs", "--cost-table", "rail", "--speed-kmh", 50)
        self.assertEqual(self.tuples("SELECT currency, symmetric, empty_ratio, speed_kmh "
                                     "FROM cost_tables WHERE name = 'rail'"), [("BRL", 1, 0.7, 50)])

    def test_an_empty_ratio_given_later_replaces_only_the_empty_costs_that_were_copies(self):
        self.load("costs", "from,to,cost\nA,B,10\nB,A,20\nC,A,30\n")
        self.load("costs", "from,to,empty cost\nB,A,5\n")
        self.load("costs", "from,to,cost\na,b,12\nB,A,22\n", "--empty-ratio", 0.5)
        self.assertEqual(self.tuples("SELECT loaded_cost, empty_cost FROM costs ORDER BY origin"),
                         [(12, None), (22, 5), (30, 30)])

    def test_locations_are_upserted_and_replaced(self):
        self.insert("locations", {"code": "a", "name": "Quarry"}, {"code": "B"})
        self.load("locations", "code,load_minutes\nA,20\nC,\n", "--replace")
        self.assertEqual(self.tuples("SELECT code, name, load_minutes FROM locations"),
                         [("a", "Quarry", 20), ("C", None, 0)])

    def test_rows_with_one_key_must_agree(self):
        self.refuses("costs", "from,to,cost\nA,B,1\nC,B,2\na ,b,3\n",
                     "row 4: 'a to b' is also in row 2, with another cost")
        self.load("costs", "from,to,cost\nA,B,1\na,b,1\n")
        self.assertEqual(self.value("SELECT count(*) FROM costs"), 1)

    def test_a_fleet_comes_from_the_file_or_the_batch_and_fleets_are_never_merged(self):
        self.refuses("vehicles", "fleet,code,location\nn,T1,A\ns,T2,A\n", "more than one name")
        self.load("vehicles", "fleet,code,location\nnorth,T1,A\n")
        self.insert("batches", reference="b", fleet="south")
        self.load("vehicles", "code,location\nT2,A\n", "--batch", "b")
        self.assertEqual(self.tuples("SELECT fleet, code FROM vehicles"),
                         [("north", "T1"), ("south", "T2")])


class Baseline(ImportTest):
    def routes(self):
        return self.tuples("SELECT b.vehicle, seq, reference FROM baseline_loads b "
                           "JOIN orders o ON o.id = order_id ORDER BY 1, 2")

    def test_an_exported_plan_is_priced_at_its_own_cost_after_its_rows_are_shuffled(self):
        for kind in ("orders", "vehicles", "costs"):
            self.load(kind, (MINING / f"{kind}.csv").read_bytes())
        self.db.execute("UPDATE vehicles SET code = '=' || code")
        self.db.execute("UPDATE orders SET reference = CASE id % 4 WHEN 0 THEN '-' || id "
                        "WHEN 1 THEN '''@' || id WHEN 2 THEN '''' || id END")
        self.solve()
        exported = self.haulplan("show", "test", "--format", "csv").stdout
        header, *rows = csv.reader(io.StringIO(exported))
        random.Random(1).shuffle(rows)
        done = self.load("baseline", as_csv([header, *rows]))
        self.assertIn("went by seq", done.stderr)
        self.assertIn("haulplan submit", done.stdout)
        self.assertEqual(self.solve()["baseline_cost"], MINING_OPTIMUM)

    def test_rows_moved_without_renumbering_need_the_flag(self):
        self.load("orders", ORDERS)
        moved = "vehicle,seq,order\nT1,2,P3\nT1,1,P1\nt1,2,007\n"
        self.refuses("baseline", moved, "row 3", "--row-order")
        self.load("baseline", moved, "--row-order")
        self.assertEqual(self.routes(), [("T1", 1, "P3"), ("T1", 2, "P1"), ("T1", 3, "007")])

    def test_an_order_is_found_by_reference_or_id_and_only_in_its_batch(self):
        self.load("orders", ORDERS)
        other = self.insert("orders", batch_id=99, origin="A", destination="B")
        self.refuses("baseline", f"vehicle,order_id,order_reference\nT,{other},\nT,,P9\nT,,\n",
                     f"row 2: order_id is '{other}'", "row 3: order_reference is 'P9'", "row 4")
        done = self.load("baseline", "vehicle,order_id,order_reference\nT,2,7\nT,3,\nT,3,P1\n")
        self.assertEqual(self.routes(), [("T", 1, "007"), ("T", 2, "P3"), ("T", 3, "P1")])
        self.assertIn("order_id disagrees, first in row 4", done.stderr)

    def test_a_reference_that_a_spreadsheet_made_a_number_of_is_known_by_its_id(self):
        self.load("orders", "ref,from,to\n7e2,A,B\n1.50,A,B\n123456789012,A,B\n")
        self.refuses("baseline", "vehicle,order_id,order\nT,3,123456789013\n", "no such order")
        self.load("baseline", "vehicle;order_id;order\nT;1;700\nT;2;1,5\nT;3;1,23457E+11\n")
        self.assertEqual([row[2] for row in self.routes()], ["7e2", "1.50", "123456789012"])

    def test_a_baseline_is_appended_to_or_replaced_and_follows_replaced_orders(self):
        self.load("orders", ORDERS)
        self.load("baseline", "truck,order\nT1,P3\n")
        self.refuses("baseline", "truck,order\nT1,P1\n", "--replace or --append")
        self.load("baseline", "truck,order\nT1,P1\n", "--append")
        self.load("orders", ORDERS, "--replace")
        self.assertEqual(self.routes(), [("T1", 1, "P3"), ("T1", 2, "P1")])
        self.load("baseline", "truck,order\nT2,007\n", "--replace")
        self.assertEqual(self.routes(), [("T2", 1, "007")])
        self.assertIn("1 load of no order",
                      self.load("orders", "ref,from,to\nP1,A,B\n", "--replace").stderr)
