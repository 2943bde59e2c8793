"""What planning again changed, in the text, the exports and the report."""

import json

from report_page import PageTest, ReportTest


class Breakdown:
    def setUp(self):
        """T1 has begun A when it breaks down, so T2 takes its B, and the new order C."""
        super().setUp()
        self.insert("costs", dict(origin="Pit", destination="Site"),
                    dict(origin="Site", destination="Pit"), loaded_cost=100, empty_cost=60,
                    loaded_minutes=60, empty_minutes=60)
        self.insert("vehicles", dict(code="T1"), dict(code="T2", fixed_cost=500), location="Pit")
        haul = dict(origin="Pit", destination="Site")
        batch = self.plan([haul | dict(reference="A", pickup_until="2030-03-04 06:00"),
                           haul | dict(reference="B")], "day", plan_start="2030-03-04 06:00")
        self.insert("orders", haul, batch_id=batch, reference="C", pickup_from="2030-03-04 12:00")
        self.insert("vehicle_reports", batch_id=batch, vehicle="T1", loads_done=1, out_of_service=1)
        self.db.execute("UPDATE batches SET replan_at = '2030-03-04 06:30', change_cost = 7,"
                        " status = 'ready'")
        self.haulplan("daemon", "--once")


class Printed(Breakdown, ReportTest):
    def test_the_text_and_the_json_list_the_changes(self):
        text = self.haulplan("show", "day").stdout
        self.assertIn("total cost 860", text)
        self.assertIn("again from Mar 04 06:30, with 1 load moved. The plan before came to 260",
                      text)
        self.assertRegex(text, r"\nmoved +B +1 +T1 +Mar 04 08:00 +T2 +Mar 04")
        for name, mark in dict(A="done", B="moved", C="new").items():
            self.assertRegex(text, rf"\nT\d +\d +{name} .* {mark}\n")
        document = json.loads(self.haulplan("show", "day", "--format", "json").stdout)
        self.assertCountEqual([(row["order_reference"], row["change"])
                               for row in document["changes"]], [("B", "moved"), ("C", "added")])

    def test_the_plan_that_outlives_a_failure_is_shown_with_a_caution(self):
        self.db.execute("UPDATE batches SET max_vehicles = 0, status = 'ready'")
        self.haulplan("daemon", "--once")
        text = self.haulplan("show", "day").stdout
        self.assertRegex(text,
                         r"(?s)^This is an earlier plan: planning the batch again failed.*860")


class Page(Breakdown, PageTest):
    def test_the_report_marks_each_load_and_gives_the_cost_without_the_price_of_change(self):
        self.open_report()
        self.assertRegex(self.text("#verdict"), r"cost 860 .*planned again from .*06:30, 1 moved")
        for mark in "done", "moved", "new":
            self.assertEqual(len(self.texts(f"#board .bar.{mark} .sign.{mark}")), 1)
        self.go("Changes 2")
        self.assertRegex(self.text("#changes-view"), r"B load 1 Moved T1 · .*08:00 T2 · ")
