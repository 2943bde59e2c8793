"""load_sizing = 'by_vehicle', and the manual's study of how many trucks to own."""

import random
import re

from harness import ROOT
from planning import PlanningTest, order


class ByVehicle(PlanningTest):
    def setUp(self):
        super().setUp()
        self.leg("A", "B", loaded_cost=120, loaded_minutes=60)
        self.leg("B", "A", empty_cost=0, empty_minutes=60)

    def fleet(self, *capacities, **values):
        for number, capacity in enumerate(capacities, 1):
            self.truck(f"T{number}", capacity=capacity, **values)

    def sized(self, *orders, **options):
        usual = dict(load_sizing="by_vehicle", vehicle_use="as_needed")
        return self.plan(orders, reference=None, **usual | options)

    def summary(self, batch):
        [plan] = self.results("plans", batch)
        return plan["total_cost"], plan["lower_bound"], plan["quality"]

    def test_one_large_truck_replaces_three_small_loads(self):
        self.fleet(10, 10, 30)
        self.assertEqual(self.total(self.plan([order(quantity=30)])), 360)
        batch = self.sized(order(quantity=30))
        self.assertEqual(self.summary(batch), (120, 120, "optimal"))
        self.assertEqual(self.quantities(batch), [30])

    def test_auto_still_gives_work_to_every_vehicle_that_has_no_limit(self):
        self.fleet(10, 10, 30)
        batch = self.sized(order(quantity=30), vehicle_use="auto")
        self.assertEqual(self.summary(batch), (360, 360, "optimal"))

    def test_load_size_caps_each_load_and_decimals_stay_exact(self):
        self.fleet(0.1, 0.5)
        batch = self.sized(order(quantity=0.7, load_size=0.3))
        self.assertEqual(self.summary(batch), (360, 360, "optimal"))
        self.assertEqual(sorted(self.quantities(batch)), [0.1, 0.3, 0.3])

    def test_what_is_not_carried_is_one_row(self):
        self.fleet(10, 10, 30, max_loads=1)
        batch = self.sized(order("bad", quantity=-1), order(quantity=95), order("far", "A", "C"))
        self.assertEqual(sorted(self.quantities(batch)), [10, 10, 30])
        rows = {row["order_reference"]: row for row in self.results("unassigned", batch)}
        self.assertEqual(len(self.results("unassigned", batch)), 3)
        self.assertEqual([rows["SO-1"][key] for key in ("load_no", "quantity", "reason")],
                         [4, 45, "fleet_full"])
        self.assertEqual(self.summary(batch), (360, 360, "optimal"))

    def test_a_carrier_takes_no_more_than_a_full_load(self):
        self.fleet(10, 10, 30, max_loads=1)
        batch = self.sized(order(quantity=65, carrier_cost=50))
        self.assertEqual(self.summary(batch), (320, 320, "optimal"))
        self.assertEqual(self.quantities(batch), [30])
        self.assertEqual(sorted(self.column("carrier_loads", "quantity", batch)), [5, 10, 10, 10])

    def test_the_fewest_vehicles_are_proven_over_all_cuts(self):
        self.fleet(10, 10, 30, max_loads=2)
        batch = self.sized(order(quantity=60), fewest_vehicles=1)
        self.assertEqual(self.summary(batch), (240, 240, "optimal"))
        self.assertEqual(self.column("routes", "vehicle", batch), ["T3"])

    def test_the_sweep_claims_a_proof_only_for_the_batchs_own_plan(self):
        self.fleet(10, 30, 30)
        batch = self.sized(order(quantity=60), fleet_sweep=1)
        self.assertEqual(self.column("fleet_options", "total_cost", batch), [240, 240])
        self.assertEqual(sorted(self.column("fleet_options", "quality", batch)),
                         ["feasible", "optimal"])

    def test_each_row_of_the_baseline_carries_what_its_vehicle_can(self):
        self.fleet(10, 10, 30)
        batch = self.sized(order(quantity=50))
        order_id = self.value("SELECT id FROM orders")
        for vehicles, cost, saving in (["T1", "T2", "T3"], 360, 120), (["T1", "T3"], 240, None):
            self.db.execute("DELETE FROM baseline_loads")
            self.insert("baseline_loads", *({"vehicle": code} for code in vehicles),
                        batch_id=batch, seq=1, order_id=order_id)
            self.db.execute("UPDATE batches SET status = 'ready'")
            self.haulplan("daemon", "--once")
            [plan] = self.results("plans", batch)
            self.assertEqual((plan["baseline_cost"], plan["baseline_saving"]), (cost, saving))
        self.assert_message(batch, "baseline_missing_load", None, "SO-1")

    def test_a_day_with_too_many_cuts_to_try_beats_fixed_loads_and_has_a_close_bound(self):
        draw = random.Random(1)
        orders = []
        for n in range(8):
            minutes = draw.randint(30, 90)
            for ends in ("A", f"S{n}"), (f"S{n}", "A"):
                self.leg(*ends, loaded_cost=2 * minutes, loaded_minutes=minutes,
                         empty_cost=minutes, empty_minutes=minutes)
            orders.append(order(f"SO-{n}", "A", f"S{n}", quantity=draw.randint(100, 300)))
        self.fleet(*[15] * 30, *[32] * 6, fixed_cost=100, max_minutes=480, end_location="A")
        total, bound, _ = self.summary(self.sized(*orders, work_limit=300))
        self.assertEqual(self.rows("SELECT * FROM unassigned"), [])
        self.assertLess(total, 1.03 * bound)
        self.assertLess(total, 0.8 * self.total(self.plan(orders, work_limit=100)))


class TrucksToOwn(PlanningTest):
    def test_the_manuals_example_gives_the_manuals_table(self):
        page = (ROOT / "docs/manual/studies.md").read_text()
        section = page.split("## How many trucks should I own?")[1].split("\n## ")[0]
        self.db.executescript(re.search(r"```sql\n(.*?)```", section, re.DOTALL)[1])
        self.haulplan("daemon", "--once")
        self.assertEqual(
            [(str(row["vehicles"]), f"{row['total_cost']:g}", row["quality"])
             for row in self.results("fleet_options", 1)],
            re.findall(r"\| (\d+) \| (\d+) \| (\w+) \|", section))
        [plan] = self.results("plans", 1)
        self.assertEqual((plan["vehicles_used"], plan["loads"], plan["carrier_loads"]), (2, 6, 5))
