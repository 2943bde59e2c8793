"""The views for reporting tools, and their examples in the manual."""

import re

from harness import ROOT
from sample_plans import TWO_TRUCK_BASELINE, SamplePlanTest

VIEWS = ["driver_sheets", "order_costs", "lane_empty_running", "vehicle_empty_running",
         "batch_summaries"]


class ViewTest(SamplePlanTest):
    def tuples(self, sql):
        return [tuple(row) for row in self.db.execute(sql)]

    def test_a_drivers_sheet_has_every_leg_in_order(self):
        self.plan_day()
        self.assertEqual(
            self.tuples("SELECT kind, origin, destination, substr(start_at, 12, 5),"
                        " substr(end_at, 12, 5), cost, minutes, km FROM driver_sheets"
                        " ORDER BY leg_order"),
            [("positioning", "Yard", "Pit", "08:00", "08:30", 10.1, 30, 20),
             ("loaded", "Pit", "Site", "08:30", "09:45", 100.1, 60, 50),
             ("empty", "Site", "Pit", "09:45", "10:30", 70.2, 45, 50),
             ("loaded", "Pit", "Site", "10:30", "11:45", 100.1, 60, 50),
             ("empty", "Site", "Pit", "11:45", "14:00", 70.2, 45, 50),
             ("loaded", "Pit", "Site", "14:00", "15:15", 100.1, 60, 50),
             ("return", "Site", "Yard", "15:15", "15:55", 20.3, 40, 30)])

    def test_a_vehicle_that_stays_where_it_is_has_no_empty_leg(self):
        self.plan_shuttle(1)
        self.assertEqual(self.tuples("SELECT kind FROM driver_sheets"), [("loaded",)])

    def test_orders_lanes_vehicles_and_batches_add_up(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE)
        self.insert("batches", reference="next")
        self.assertEqual([row[:11] for row in self.tuples("SELECT * FROM order_costs ORDER BY 2")],
                         [(1, 1, "SO-1", "Pit", "Site", 2, 0, 50, 200.2, 80.3, 280.5),
                          (1, 2, "SO-2", "Pit", "Site", 1, 0, 10.5, 100.1, 70.2, 170.3),
                          (1, 3, "SO-3", "Pit", "Nowhere", 0, 1, None, 0, 0, 0)])
        self.assertEqual(self.tuples("SELECT * FROM lane_empty_running ORDER BY cost"),
                         [(1, "Yard", "Pit", 1, 10.1, 30, 20), (1, "Site", "Yard", 1, 20.3, 40, 30),
                          (1, "Site", "Pit", 2, 140.4, 90, 100)])
        self.assertEqual(self.tuples("SELECT * FROM vehicle_empty_running"),
                         [(1, "T1", 3, 170.8, 160, 150, 0.5)])
        self.assertEqual(
            self.tuples("SELECT reference, status, loads, total_cost, empty_running_cost,"
                        " empty_share, baseline_saving FROM batch_summaries ORDER BY batch_id"),
            [("day", "partial", 3, 521.1, 170.8, 0.5, 10.2), ("next", "draft", *[None] * 5)])

    def test_sums_are_exact_and_unknown_if_a_part_is(self):
        self.plan_shuttle(1001)
        self.assertEqual(self.tuples("SELECT loaded_cost, empty_cost, total_cost FROM order_costs"),
                         [(100.1, 200, 300.1)])
        self.assertEqual(self.tuples("SELECT cost, km FROM lane_empty_running"), [(200, None)])
        self.db.execute("UPDATE route_loads SET empty_cost = NULL WHERE seq = 2")
        self.assertEqual(self.tuples("SELECT loaded_cost, empty_cost, total_cost FROM order_costs"),
                         [(100.1, None, None)])
        self.assertIsNone(self.value("SELECT cost FROM lane_empty_running"))

    def test_reading_one_batch_does_not_read_the_others(self):
        self.plan_shuttle(2000)
        small = self.plan([dict(origin="A", destination="B")] * 2)
        for view in VIEWS:
            steps = []
            self.db.set_progress_handler(lambda: steps.append(1), 1)
            self.assertTrue(self.rows(f"SELECT * FROM {view} WHERE batch_id = ?", small))
            self.assertLess(len(steps), 2000, view)

    def test_each_view_has_an_example_in_the_manual_that_gives_rows(self):
        self.plan_day(reference="night-0412")
        examples = re.findall(r"```sql\n(.*?)```",
                              (ROOT / "docs/manual/reporting.md").read_text(), re.S)
        for example in examples:
            self.assertTrue(self.rows(example), example)
        self.assertCountEqual([re.search(r"FROM (\w+)", example)[1] for example in examples], VIEWS)
