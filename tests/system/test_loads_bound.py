"""`plans.loads_bound` and `changeable_gap`, from the solver to the verdict."""

import json

from planning import PlanningTest, order


class LoadsBound(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()

    def test_a_short_fleet_is_told_that_no_plan_serves_more(self):
        self.truck(max_loads=2)
        batch = self.plan([order(1, priority=1), order(2), order(3), order(4, carrier_cost=900)])
        self.assertEqual(self.value("SELECT loads_bound FROM batch_summaries"), 3)
        self.assertIn("It serves 3 of 4 loads; no plan serves more without giving up a higher "
                      "priority.", self.haulplan("show", "--id", batch).stdout)

    def test_a_plan_without_time_for_a_proof_has_both_figures(self):
        self.truck(max_loads=20)
        batch = self.plan([order(n, pickup_from=f"2030-03-04 06:{n:02}") for n in range(1, 41)],
                          plan_start="2030-03-04", work_limit=1)
        plan = json.loads(self.haulplan("show", "--id", batch, "--format", "json").stdout)["plan"]
        self.assertEqual((plan["quality"], plan["loads"], plan["loads_bound"]),
                         ("feasible", 20, 20))
        self.assertAlmostEqual(
            plan["changeable_gap"],
            (plan["total_cost"] - plan["lower_bound"]) / (plan["total_cost"] - plan["loaded_cost"]))
