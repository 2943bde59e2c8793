"""Legs that are closed, set aside, or priced so high that they are as good as closed."""

import itertools
import random

from planning import PlanningTest, order

ABSURD = 99_999_999_999_999


class ClosedLegs(PlanningTest):
    def setUp(self):
        """Either the reverse row or the coordinates could price A to B."""
        super().setUp()
        self.db.execute("UPDATE cost_tables SET symmetric = 1, loaded_per_km = 5, empty_per_km = 4")
        self.insert("locations", dict(code="A", latitude=50), dict(code="B", latitude=50.2),
                    longitude=8)
        self.truck("T1", "A")
        self.truck("T2", "B")

    def assert_only_the_way_back_is_driven(self, cost):
        batch = self.plan([order("out", "A", "B"), order("back", "B", "A")], None)
        self.assertEqual((self.reasons(batch), self.total(batch)), ({"out": "missing_leg"}, cost))
        return batch

    def test_a_closed_leg_is_not_filled_in(self):
        self.leg("B", "A", loaded_cost=100)
        self.insert("closed_legs", dict(origin=" a"), dict(origin="A", cost_table=" "),
                    destination="b")
        self.assert_only_the_way_back_is_driven(100)

    def test_a_closed_leg_is_not_driven_but_its_row_still_prices_the_way_back(self):
        self.leg("A", "B", loaded_cost=70)
        self.insert("closed_legs", origin="A", destination="B")
        self.assert_only_the_way_back_is_driven(70)

    def test_a_row_that_is_bad_or_disputed_closes_its_leg(self):
        self.leg("B", "A", loaded_cost=100)
        self.leg("A", "B", loaded_cost="no road")
        self.assert_message(self.assert_only_the_way_back_is_driven(100), "invalid_cost", "A -> B",
                            "not driven")
        self.db.execute("UPDATE costs SET loaded_cost = 1 WHERE origin = 'A'")
        self.leg("a", "b", loaded_cost=2)
        self.assert_only_the_way_back_is_driven(100)

    def test_another_tables_closure_or_one_within_a_place_changes_nothing(self):
        self.leg("A", "B", loaded_cost=100)
        self.insert("closed_legs", dict(destination="B", cost_table="winter"),
                    dict(destination="A"), origin="A")
        self.assertEqual(self.total(self.plan([order()])), 100)


class RandomNetworks(PlanningTest):
    def test_one_trucks_plan_is_the_best_that_avoids_closed_and_absurd_legs(self):
        places, best = "ABCDE", {}
        for seed in range(40):
            rng, name = random.Random(seed), f"case {seed}"
            spots = {place: (50 + rng.random(), 8 + rng.random()) for place in places}
            empty = {(a, b): 0 if a == b else rng.randint(1, 99) for a in places for b in places}
            for a, b in itertools.permutations(places, 2):
                luck = rng.random()
                empty[a, b] = ABSURD if luck < 0.25 else empty[a, b]
                self.leg(a, b, loaded_cost=100, empty_cost=5 if luck < 0.1 else empty[a, b],
                         cost_table=name)
                if luck < 0.1:
                    self.insert("closed_legs", origin=a, destination=b, cost_table=name)
                    spots.pop(a, None)
            loads = [(a, rng.choice([b for b in places if b != a]))
                     for a in rng.choices(list(spots) or "A", k=4)]
            self.truck(fleet=name)
            batch = self.submit([order(n, a, b) for n, (a, b) in enumerate(loads)], name,
                                fleet=name, cost_table=name)
            best[batch] = min(400 + sum(empty[at, a]
                                        for (_, at), (a, _) in zip([("", "A"), *route], route))
                              for route in itertools.permutations(loads)) if spots else ABSURD
        self.haulplan("daemon", "--once")
        self.assertTrue(10 < sum(cost < ABSURD for cost in best.values()) < 40)
        for batch, cost in best.items():
            if cost < ABSURD:
                self.assertEqual(
                    self.rows(
                        "SELECT total_cost, lower_bound, quality, loads"
                        " FROM plans WHERE batch_id = ?",
                        batch),
                    [dict(total_cost=cost, lower_bound=cost, quality="optimal", loads=4)], batch)
            else:
                self.assertIn(self.status(batch), ("partial", "failed"))


class AbsurdPrices(PlanningTest):
    def test_a_leg_that_the_plan_needs_is_named(self):
        self.truck()
        self.leg("A", "B", loaded_cost=100)
        self.leg("B", "A", empty_cost=ABSURD)
        self.assertEqual(self.total(self.plan([order()], "one")), 100)
        self.assert_refused(self.plan([order(1), order(2)], "two"), "total_too_large", "B -> A",
                            "empty_cost")
        self.db.execute("UPDATE vehicles SET end_location = 'A'")
        self.assert_refused(self.plan([order()], "home"), "total_too_large", "B -> A")

    def test_a_vehicle_with_an_absurd_fixed_cost_is_left_idle_or_named(self):
        self.shuttle()
        self.truck("T1")
        self.truck("T2", fixed_cost=ABSURD)
        self.assertEqual(self.total(self.plan([order(1), order(2)], "free")), 260)
        self.assert_refused(self.plan([order(vehicle="T2")], "pinned"), "total_too_large", "T2",
                            "fixed_cost")

    def test_no_study_shows_a_price_that_was_capped(self):
        self.leg("A", "B", loaded_cost=100)
        self.leg("B", "A", empty_cost=ABSURD)
        self.truck("T1")
        self.truck("T2")
        batch = self.submit([order(1), order(2)], fleet_sweep=1)
        self.insert("baseline_loads", dict(seq=1, order_id=1), dict(seq=2, order_id=2),
                    batch_id=batch, vehicle="T1")
        self.haulplan("daemon", "--once")
        self.assertEqual(self.column("fleet_options", "total_cost", batch), [None, 200])
        self.assertEqual(self.rows("SELECT total_cost, baseline_cost, baseline_saving FROM plans"),
                         [dict(total_cost=200, baseline_cost=None, baseline_saving=None)])
