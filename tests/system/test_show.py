"""`haulplan show` as text and as the thesis's output file."""

import os
import pty
import re
import subprocess
import unicodedata

from sample_plans import IGNORED, OWN, TWO_TRUCK_BASELINE, SamplePlanTest

NOT_FOUND = 7


def cells(line):
    return re.split(r" {2,}", line.strip())


def display_width(text):
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
               for c in text)


class TextTest(SamplePlanTest):
    def lines(self, *arguments):
        return self.haulplan("show", "--id", 1, *arguments).stdout.splitlines()

    def test_the_answer_comes_first_and_every_load_follows(self):
        self.plan_mining()
        lines = self.lines()
        self.assertEqual(lines[0], "mining: total cost 32560, proven optimal.")
        self.assertEqual(lines[1], "65 loads on 4 of 4 vehicles. "
                                   "Empty running is 37.9% of the driving cost.")
        listed = [cells(line)[:3] for line in lines if re.search(r"\bP\d\d\b", line)]
        stored = self.db.execute("SELECT vehicle, seq, order_reference FROM route_loads"
                                 " ORDER BY vehicle, seq")
        self.assertEqual(listed, [list(map(str, row)) for row in stored])
        self.assertEqual(self.lines("--summary"), lines[:9])

    def test_a_day_shows_its_costs_times_saving_sweep_and_what_was_left_out(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE, fleet_sweep=1)
        lines = self.lines()
        self.assertEqual(lines[:3], [
            "day: total cost 521.10 EUR, proven optimal.",
            "3 loads on 1 of 2 vehicles, and 1 left out. Empty running is 50.0% of the km.",
            "Saving over the baseline: 10.20 EUR (1.9%)."])
        rows = list(map(cells, lines))
        for row in ["Total|3|300.30|10.10|140.40|20.30|50.00|521.10|6h25|300",
                    "Baseline|3|300.30|20.20|70.20|40.60|100.00|531.30|6h50|300",
                    "1|521.10|1|optimal|<- this plan",
                    "2|531.30|1|optimal",
                    "T1|3|SO-2|10.5|Site|Pit|Site|Mar 04 11:45|Mar 04 14:00|Mar 04 15:10"
                    "|70.20|100.10",
                    "T1|return|Site|Yard|Mar 04 15:15|Mar 04 15:55|20.30"]:
            self.assertIn(row.split("|"), rows)
        detail = self.value("SELECT detail FROM unassigned")
        self.assertIn(["SO-3", "1", "Pit", "Nowhere", "unknown_place", detail], rows)
        for message in self.results("batch_messages", 1):
            self.assertIn(f"{message['severity']}: {message['message']}", lines)

    def test_own_columns_end_the_rows_of_loads_and_of_what_was_left_out(self):
        self.plan_day(own=OWN)
        ends = [cells(line)[-2:] for line in self.lines() if "SO-" in line and ": " not in line[:9]]
        self.assertEqual(ends[0][-1], "Zeta")
        self.assertEqual(ends[1:], [["Acme", "=1+1"]] * 2 + [["007", "a low one"]])
        self.assertNotIn("Zeta", "".join(self.lines("--summary")))

    def test_each_shift_lists_its_break_and_its_way_home(self):
        self.plan_shifts()
        rows = [cells(line) for line in self.lines()[-6:]]
        self.assertEqual([row[1] for row in rows], ["1", "break", "return", "2", "break", "return"])
        self.assertEqual(rows[5],
                         ["T1", "return", "Site", "Pit", "Mar 05 12:45", "Mar 05 13:45", "2"])
        self.assertEqual(rows[3][-2:], ["2", "0h00"])

    def test_ignored_columns_are_part_of_the_verdict(self):
        self.plan_shuttle(1)
        self.note_ignored_columns()
        self.assertEqual([n for n, line in enumerate(self.lines()) if IGNORED in line], [2])

    def test_a_plan_without_prices_speaks_of_distance_and_vehicles(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE)
        self.count_in_km()
        self.assertEqual(self.lines()[:3], [
            "day: 171 km empty in a total distance of 521 km, proven optimal.",
            "3 loads on 1 vehicle, the fewest possible, and 1 left out. "
            "Empty running is 50.0% of the km.",
            "The baseline drives 131 km empty with 2 vehicles. "
            "This plan drives 10 km less, with 1 vehicle fewer."])
        self.db.execute("UPDATE plans SET vehicles_used = 3, vehicles_bound = 2")
        self.assertIn("on 3 vehicles (no plan does with fewer than 2)", self.lines()[1])

    def test_a_fleet_option_that_costs_less_than_the_plan_is_not_called_the_plan(self):
        self.plan_mining(method="classic", fleet_sweep=1)
        self.assertGreater(self.value("SELECT total_cost FROM plans"), 32560)
        self.assertIn(["4", "32560", "optimal", "<- this size"], map(cells, self.lines()))

    def test_no_saving_is_claimed_over_a_baseline_that_carries_other_loads(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE[:2])
        self.assertEqual(self.lines()[2],
                         "No saving is claimed: the baseline does not carry the same loads.")

    def test_a_baseline_that_costs_less_is_not_called_a_saving(self):
        self.plan_day(baseline=[(1, 1, 2), (1, 2, 1), (1, 3, 1)], vehicle_use="all")
        self.assertEqual(self.lines()[2:4], ["Extra over the baseline: 10.20 EUR (2.0%).",
                                             "The baseline breaks limits that this plan keeps."])

    def test_the_time_objective_leads_with_time(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE, objective="time")
        lines = self.lines()
        self.assertEqual(lines[0], "day: working time 6h25, proven optimal.")
        self.assertEqual(lines[2:4], ["Saving over the baseline: 0h25 (6.1%).",
                                      "Saving over the baseline: 10.20 EUR (1.9%)."])

    def test_an_unproven_plan_says_how_much_could_be_saved(self):
        self.plan_shuttle(4)
        self.db.execute("UPDATE plans SET quality = 'feasible', lower_bound = 0.7, gap = 0.3")
        self.assertEqual(self.lines()[0], "shuttle: total cost 1.00. "
                                          "A better plan could save at most 0.30 (30.0%).")

    def test_an_unproven_plan_says_how_many_loads_could_be_served(self):
        self.plan_day()
        self.db.execute("DELETE FROM plan_orders")
        self.assertEqual(self.lines()[2], "It serves 3 of 4 loads; no plan serves more.")
        self.db.execute("UPDATE plans SET quality = 'feasible', gap = 0.01, changeable_gap = 0.05")
        self.assertIn("(1.0%, or 5.0% of what planning can change).", self.lines()[0])
        self.db.execute("UPDATE plans SET unassigned_loads = 9, loads_bound = 5")
        self.assertIn("change) or carry more.", self.lines()[0])
        self.assertEqual(self.lines()[2], "It serves 3 of 12 loads; no plan serves more than 5.")

    def test_columns_line_up_under_wide_and_combining_characters(self):
        self.plan_day(pit="東京の採石場", site="Sa\u0303o Jose\u0301")
        table = self.lines()[-5:]
        starts = {display_width(line[:re.search("Depart|Mar 04", line).start()]) for line in table}
        self.assertEqual(len(starts), 1, "\n".join(table))

    def test_a_plan_outlives_its_input_and_says_that_it_is_stale(self):
        self.plan_day()
        before = self.lines()
        self.db.executescript("DELETE FROM orders; DELETE FROM costs; DELETE FROM vehicles;"
                              "DELETE FROM locations")
        after = self.lines()
        self.assertIn("stale", after[0])
        self.assertEqual(after[2:], before)
        self.assertIn("stale", self.haulplan("show", "day", "--format", "csv").stderr)

    def test_a_batch_without_a_plan_is_an_error_that_gives_its_status(self):
        self.insert("batches", reference="new")
        done = self.haulplan("show", "new", expect=NOT_FOUND)
        self.assertIn("no plan: its status is draft", done.stderr)
        self.assertEqual(done.stdout, "")
        self.haulplan("show", "other", expect=NOT_FOUND)

    def test_a_failed_batch_shows_why(self):
        self.insert("costs", origin="A", destination="B", loaded_cost=1)
        self.plan([dict(origin="A", destination="B")])
        lines = self.lines()
        self.assertEqual(lines[:2], ["test: failed, with no plan.",
                                     self.value("SELECT error FROM batches")])
        self.assertIn(["#1", "1", "A", "B", "no_vehicles"], [cells(line)[:5] for line in lines])
        self.haulplan("show", "test", "--format", "csv", expect=NOT_FOUND)

    def test_no_format_sends_control_characters_to_a_terminal(self):
        self.plan_shuttle(1)
        self.db.execute("UPDATE route_loads SET cargo = ?", ("a\x1b[2J\x9b\u202eb",))
        for name in ("text", "csv", "json"):
            ours, theirs = pty.openpty()
            subprocess.run([self.binary, "show", "shuttle", "--format", name, "--db", self.path],
                           stdout=theirs, check=True)
            os.write(theirs, b"\0")
            shown = b""
            while not shown.endswith(b"\0"):
                shown += os.read(ours, 4096)
            os.close(ours)
            os.close(theirs)
            self.assertIn("[2J", shown.decode())
            self.assertNotRegex(shown.decode(), "[\x1b\x9b\u202e]")

    def test_a_slow_reader_gets_one_snapshot_and_holds_up_no_writer(self):
        self.plan_shuttle(3000)
        self.assertEqual(self.value("PRAGMA journal_mode = DELETE"), "delete")
        with subprocess.Popen([self.binary, "show", "shuttle", "--db", self.path],
                              stdout=subprocess.PIPE, text=True) as show:
            self.assertIn("899.80", show.stdout.readline())
            self.db.execute("DELETE FROM batches")
            self.assertEqual(cells(show.stdout.readlines()[-1])[:2], ["T1", "3000"])
        self.assertEqual(show.returncode, 0)

    def test_a_full_disk_is_an_error(self):
        self.plan_shuttle(1)
        with open("/dev/full", "w") as full:
            done = subprocess.run([self.binary, "show", "shuttle", "--db", self.path],
                                  stdout=full, stderr=subprocess.PIPE, text=True)
        self.assertEqual(done.returncode, 1)
        self.assertIn("No space left", done.stderr)


class ClassicTest(SamplePlanTest):
    def test_the_output_file_has_the_thesis_figures_and_routes_that_cost_what_it_says(self):
        self.plan_mining(method="classic")
        text = self.haulplan("show", "mining", "--format", "classic").stdout
        stages, *methods = re.split(r"\*{4}(?:Primeiro|Segundo) Metodo\*{4}", text)
        self.assertRegex(stages, r"^Ciclo do hungaro: 13143\nComponentes do hungaro: \d+\n")
        self.assertIn("Ciclo do Branch and Bound: 13143\n\nTempo para solucao otima (s) ", stages)
        orders = self.rows("SELECT origin, destination FROM orders ORDER BY id")
        empty = {(leg["origin"], leg["destination"]): leg["empty_cost"]
                 for leg in self.rows("SELECT * FROM costs")}
        totals = []
        for method in methods:
            routes = [list(map(int, route.split()))
                      for route in re.findall(r"^Veiculo [1-4]: (.*)", method, re.M)]
            self.assertEqual(sorted(sum(routes, [])), list(range(65)))
            first = sum(empty["Cliente 1", orders[route[0]]["origin"]] for route in routes)
            between = sum(empty[orders[a]["destination"], orders[b]["origin"]]
                          for route in routes for a, b in zip(route, route[1:]))
            totals.append(20224 + first + between)
            self.assertIn(f"CUSTOS FINAIS:\nCusto Fixo = 20224\nCusto Deslocamento = {first:g}\n"
                          f"Custo Variavel = {between:g}\nTOTAL = {totals[-1]:g}\n", method)
        self.assertEqual(len(totals), 2)
        self.assertEqual(min(totals), self.value("SELECT total_cost FROM plans"))
        self.assertRegex(self.haulplan("show", "mining").stdout, r"Branch and bound +13143 +proven")

    def test_totals_take_in_handling_and_a_last_line_what_the_thesis_lacks(self):
        self.insert("locations", code="A", load_minutes=5)
        self.insert("costs", dict(origin="A", destination="B", loaded_minutes=60),
                    dict(origin="B", destination="A", empty_minutes=40))
        self.insert("vehicles", code="T1", location="A", end_location="A")
        self.plan([dict(origin="A", destination="B")] * 2, method="classic", objective="time")
        text = self.haulplan("show", "test", "--format", "classic").stdout
        self.assertEqual(text.split("\n")[-7:], [
            "Custo Fixo = 130", "Custo Deslocamento = 0", "Custo Variavel = 40", "TOTAL = 170", "",
            "TOTAL do plano, com retornos e veiculos = 210", ""])

    def test_the_output_file_needs_the_classic_method(self):
        self.plan_shuttle(1)
        done = self.haulplan("show", "shuttle", "--format", "classic", expect=1)
        self.assertIn("method 'classic'", done.stderr)
