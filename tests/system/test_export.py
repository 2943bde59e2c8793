"""`haulplan show` as CSV and JSON, read back by Python's own parsers."""

import csv
import io
import json
from decimal import Decimal

from sample_plans import IGNORED, OWN, TWO_TRUCK_BASELINE, SamplePlanTest


class ExportTest(SamplePlanTest):
    def export(self, *arguments):
        return self.haulplan("show", "--id", 1, "--format", *arguments).stdout

    def csv_rows(self, *arguments, **dialect):
        text = self.export("csv", *arguments)
        self.assertEqual(text[0], "\ufeff")
        return list(csv.DictReader(io.StringIO(text[1:]), **dialect))

    def stored(self, table):
        unexported = ("batch_id", "vehicle_no", "baseline_cost", "baseline_saving", "input_digest")
        return [{name: value for name, value in row.items() if name not in unexported}
                for row in self.results(table, 1)]

    def test_the_csv_is_route_loads(self):
        self.plan_day(pit='Pit, "north"; São')
        expected = [{name: "" if v is None else v if isinstance(v, str) else f"{v:g}"
                     for name, v in row.items()} for row in self.stored("route_loads")]
        self.assertEqual(len(expected), 3)
        self.assertEqual(self.csv_rows(), expected)

    def test_own_columns_follow_the_others_as_text_and_never_take_their_names(self):
        self.plan_day(own=OWN)
        self.db.execute("DELETE FROM order_fields")
        rows = self.csv_rows()
        own = ["Customer", "Notes", "Vehicle (order)"]
        self.assertEqual(list(rows[0]), [*self.stored("route_loads")[0], *own])
        self.assertEqual([[row[name] for name in own] for row in rows],
                         [["Acme", "'=1+1", ""]] * 2 + [["007", "", "a low one"]])
        document = json.loads(self.export("json"))
        self.assertEqual(list(document["route_loads"][2].items())[-1],
                         ("fields", dict(Customer="007", Notes=None, Vehicle="a low one")))
        self.assertEqual(document["unassigned"][0]["fields"]["Customer"], "Zeta")

    def test_steps_and_shifts_are_exported(self):
        self.plan_shifts()
        document = json.loads(self.export("json"))
        for table in ("route_steps", "route_shifts"):
            self.assertEqual(document[table], self.stored(table))
        self.assertEqual([row["shift_no"] for row in self.csv_rows()], ["1", "2"])
        steps = self.csv_rows("--steps")
        self.assertEqual(steps, [{name: str(value or "") for name, value in row.items()}
                                 for row in self.stored("route_steps")])
        self.assertEqual([step["seq"] for step in steps if step["kind"] == "break"], ["1", "2"])

    def test_ignored_columns_are_named(self):
        self.plan_shuttle(1)
        self.note_ignored_columns()
        self.assertEqual(json.loads(self.export("json"))["figures"]["columns_ignored"], IGNORED)
        self.assertIn(IGNORED, self.haulplan("show", "shuttle", "--format", "csv").stderr)

    def test_a_file_gets_what_the_output_would_and_its_ending_may_name_the_format(self):
        self.plan_shuttle(2)
        file = self.folder / "plan.JSON"
        self.assertEqual(self.haulplan("show", "shuttle", "--output", file).stdout, "")
        self.assertEqual(file.read_text(), self.export("json"))
        self.export("text", "--output", file)
        self.assertEqual(file.read_text(), self.export("text"))

    def test_decimal_commas_come_with_semicolons(self):
        self.plan_day(pit="No. 1")
        last = self.csv_rows("--decimal-comma", delimiter=";")[-1]
        self.assertEqual([last[name] for name in ("origin", "quantity", "loaded_cost")],
                         ["No. 1", "10,5", "100,1"])

    def test_a_cell_that_could_be_a_formula_gets_an_apostrophe(self):
        guarded = ["=SUM(A1)", "+1+1", "-2+3", "@A1", "\t=A1", " =A1", "'=A1"]
        plain = ["a=b", "'tis", "007", "two\nlines"]
        self.plan_shuttle(len(guarded + plain))
        self.db.executemany("UPDATE route_loads SET cargo = ?2 WHERE seq = ?1",
                            enumerate(guarded + plain, 1))
        self.assertEqual([row["cargo"] for row in self.csv_rows()],
                         ["'" + text for text in guarded] + plain)

    def test_an_exported_plan_imports_as_a_baseline_of_the_same_cost(self):
        self.plan_day(truck="=T", order="-SO", own=OWN)
        for options in ([], ["--decimal-comma"]):
            file = self.folder / "plan.csv"
            file.write_text(self.export("csv", *options), encoding="utf-8")
            self.haulplan("import", "baseline", file, "--batch", "day", "--replace")
            self.haulplan("submit", "day")
            self.haulplan("daemon", "--once")
            self.assertEqual(self.rows("SELECT baseline_cost, baseline_saving FROM plans"),
                             [dict(baseline_cost=521.1, baseline_saving=0)])

    def test_the_json_is_the_result_tables(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE, fleet_sweep=1, site='"Site" \\ é')
        document = json.loads(self.export("json"))
        self.assertEqual(document["batch"], dict(id=1, reference="day", status="partial",
                                                 error=self.value("SELECT error FROM batches")))
        self.assertEqual([document["plan"]], self.stored("plans"))
        self.assertEqual([document["baseline"]], self.stored("baseline_plans"))
        self.assertEqual(document["messages"], self.stored("batch_messages"))
        for table in ("routes", "route_loads", "unassigned", "fleet_options"):
            self.assertTrue(document[table])
            self.assertEqual(document[table], self.stored(table))
        for name in ("vehicles", "orders", "places"):
            self.assertCountEqual(document[name], self.stored(f"plan_{name}"))
        self.assertIsNone(document["classic_stages"])
        expected = dict(saving_cost=10.2, saving_minutes=25, empty_share=0.5, possible_saving=0)
        self.assertEqual({name: document["figures"][name] for name in expected}, expected)

    def test_json_money_is_exact_as_written(self):
        self.insert("costs", dict(origin="A", destination="B", loaded_cost=45_000_000_000.01),
                    dict(origin="B", destination="A", empty_cost=0.1))
        self.insert("vehicles", code="T1", location="A")
        self.plan([dict(origin="A", destination="B", quantity=300, load_size=1)])
        document = json.loads(self.export("json"), parse_float=Decimal)
        self.assertEqual(document["plan"]["total_cost"], Decimal("13500000000032.9"))
        self.assertEqual(sum(load["loaded_cost"] + load["empty_cost"]
                             for load in document["route_loads"]), document["plan"]["total_cost"])

    def test_json_stays_valid_for_an_empty_batch_named_in_bytes_that_are_not_utf8(self):
        self.plan([])
        self.db.execute("UPDATE batches SET reference = CAST(x'61ff' AS TEXT)")
        document = json.loads(self.export("json"))
        self.assertEqual(document["batch"]["reference"], r"a\xff")
        self.assertEqual(document["route_loads"], [])
