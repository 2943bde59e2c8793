"""A bad value is named with its row, column and rule, and the rest of the batch goes ahead."""

import math
import random

from planning import PlanningTest, order

NOT_NUMBERS = ("lots", "1,5", b"1", math.inf, -math.inf, -1)
NOT_TEXT = (b"A", "A\0B", "x" * 1001)
NOT_TIMES = ("soon", "2030-02-30", 1900000000, b"2030-03-04")
NOT_WHOLE = ("many", 1.5, 1e30)


def cases(**values):
    return [(column, value) for column, bad in values.items() for value in bad]


class BadValues(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()
        self.truck(capacity=25)

    def test_each_bad_order_is_named_and_the_others_are_planned(self):
        bad = cases(quantity=(*NOT_NUMBERS, 0), load_size=(*NOT_NUMBERS, 0), priority=NOT_WHOLE,
                    origin=(*NOT_TEXT, "", " "), destination=NOT_TEXT, cargo=NOT_TEXT,
                    equipment=NOT_TEXT, vehicle=NOT_TEXT, pickup_from=NOT_TIMES,
                    pickup_until=NOT_TIMES, deliver_from=NOT_TIMES, deliver_until=NOT_TIMES)
        batch = self.plan([order(f"bad {n}") | {column: value}
                           for n, (column, value) in enumerate(bad)] + [order("good")])
        self.assertEqual((self.status(batch), self.total(batch)), ("partial", 100))
        left_out = self.results("unassigned", batch)
        self.assertEqual([(row["order_reference"], row["load_no"], row["reason"])
                          for row in left_out],
                         [(f"bad {n}", 1, "invalid_order") for n in range(len(bad))])
        for n, (column, _) in enumerate(bad):
            self.assert_message(batch, "invalid_order", f"bad {n}", f"bad {n}: {column} ", "but")
            self.assertIn(column, left_out[n]["detail"])

    def test_every_fault_of_one_order_is_listed(self):
        batch = self.plan([order(None, "Atlantis", "Mu", quantity=-5, vehicle="T9",
                                 pickup_from="2030-03-04 10:00", pickup_until="2030-03-04 09:00")])
        self.assert_message(batch, "invalid_order", "1",
                            "quantity is -5, but must be a number above 0")
        self.assert_message(batch, "invalid_order", "1", "pickup_until", "is before pickup_from")
        self.assert_message(batch, "unknown_place", "1", "id 1", "origin 'Atlantis'")
        self.assert_message(batch, "unknown_place", "1", "destination 'Mu'")
        self.assert_message(batch, "pinned_vehicle_unavailable", "1", "'T9'")
        self.assertEqual(self.status(batch), "failed")
        self.assertEqual(self.column("unassigned", "reason", batch), ["invalid_order"])

    def test_an_order_to_an_unknown_place_is_still_cut_into_its_loads(self):
        batch = self.plan([order("lost", "a", "Atlantis", quantity=60), order(),
                           order("heavy", quantity=30, load_size=30), order("late", "Mu")])
        columns = ("order_id", "load_no", "quantity", "origin", "reason")
        self.assertEqual([tuple(row[c] for c in columns)
                          for row in self.results("unassigned", batch)],
                         [(1, 1, 25, "A", "unknown_place"), (1, 2, 25, "A", "unknown_place"),
                          (1, 3, 10, "A", "unknown_place"), (3, 1, 30, "A", "too_heavy"),
                          (4, 1, None, "Mu", "unknown_place")])
        self.assertEqual(self.column("plans", "unassigned_loads", batch), [5])

    def test_bytes_that_are_not_utf_8_never_reach_the_results(self):
        batch = self.submit([order(), order("latin"), order("named")])
        self.db.executescript("UPDATE orders SET origin = CAST(x'53E36F' AS TEXT) WHERE id = 2;"
                              "UPDATE orders SET reference = CAST(x'4EBA' AS TEXT) WHERE id = 3")
        self.haulplan("daemon", "--once")
        self.assertEqual([(row["order_reference"], row["origin"])
                          for row in self.results("unassigned", batch)],
                         [("latin", r"S\xe3o"), (r"N\xba", "A")])
        self.assert_message(batch, "invalid_order", "latin", "UTF-8")

    def test_an_order_pinned_to_a_vehicle_that_cannot_be_used_says_why(self):
        self.truck("parked", available=0, location="Workshop", capacity="unknown")
        self.truck("broken", capacity=-1)
        self.truck("away", fleet="other")
        causes = dict(parked="not available", broken="fault", away="not in the fleet")
        batch = self.plan([order(), *(order(code, vehicle=code) for code in causes)])
        self.assertEqual(self.reasons(batch), dict.fromkeys(causes, "pinned_vehicle_unavailable"))
        for code, cause in causes.items():
            self.assert_message(batch, "pinned_vehicle_unavailable", code, cause)
        self.assertEqual(self.messages(batch, "invalid_vehicle", "parked"), [])

    def test_each_bad_vehicle_is_named_and_not_used(self):
        bad = cases(available=("yes", 2), capacity=(*NOT_NUMBERS, 0), fixed_cost=NOT_NUMBERS,
                    max_minutes=NOT_NUMBERS, max_loads=(*NOT_WHOLE, -1), location=(*NOT_TEXT, ""),
                    end_location=NOT_TEXT, equipment=NOT_TEXT, available_from=NOT_TIMES,
                    available_until=NOT_TIMES)
        for n, (column, value) in enumerate(bad):
            self.truck(f"bad {n}", **{column: value})
        self.truck(" ")
        self.truck("reversed", available_from="2030-01-02", available_until="2030-01-01")
        self.truck("lost", "Atlantis")
        self.truck("homeless", end_location="Mu")
        batch = self.plan([order(quantity=100)])
        (plan,) = self.results("plans", batch)
        self.assertEqual((self.status(batch), plan["vehicles_available"], plan["vehicle_use"]),
                         ("done", 1, "all"))
        for n, (column, _) in enumerate(bad):
            self.assert_message(batch, "invalid_vehicle", f"bad {n}", f"bad {n}: {column} ", "but")
        self.assert_message(batch, "invalid_vehicle", " ", "code is blank")
        self.assert_message(batch, "invalid_vehicle", "reversed", "is before available_from")
        self.assert_message(batch, "unknown_place", "lost", "location 'Atlantis'")
        self.assert_message(batch, "unknown_place", "homeless", "end_location 'Mu'")

    def test_each_bad_cost_row_is_named_and_not_used(self):
        minutes = (*NOT_NUMBERS, 1e9)
        bad = cases(loaded_cost=NOT_NUMBERS, empty_cost=NOT_NUMBERS, loaded_minutes=minutes,
                    empty_minutes=minutes, distance_km=NOT_NUMBERS)
        for n, (column, value) in enumerate(bad):
            self.leg("A", f"P{n}", **{"loaded_cost": 1, column: value})
        batch = self.plan([order(), *(order(f"to {n}", "A", f"P{n}") for n in range(len(bad)))])
        self.assertEqual(list(self.reasons(batch).values()), ["missing_leg"] * len(bad))
        for n, (column, _) in enumerate(bad):
            self.assert_message(batch, "invalid_cost", f"A -> P{n}", f"{column} is", "but must be")

    def test_bad_locations_and_rules_are_named_and_not_used(self):
        self.db.execute("UPDATE cost_tables SET symmetric = 'yes', speed_kmh = 0, empty_ratio = -1")
        self.insert("locations", dict(code="A", latitude=91, longitude=0, load_minutes=5),
                    dict(code="B", latitude=10), dict(code="C", unload_minutes="long"))
        batch = self.plan([order(), order("SO-2", "A", "C")])
        self.assertEqual(self.reasons(batch), {"SO-2": "unknown_place"})
        self.assertEqual(self.column("plans", "handling_minutes", batch), [0])
        for key, words in dict(A="latitude is 91", B="needs both", C="unload_minutes").items():
            self.assert_message(batch, "invalid_location", key, words)
        for column in ("symmetric", "speed_kmh", "empty_ratio"):
            self.assert_message(batch, "invalid_cost_table", "default", column)

    def test_a_bad_option_refuses_the_batch(self):
        bad = cases(max_vehicles=(0, "two"), fleet_sweep=("yes",), time_limit_s=(-1, "long"),
                    work_limit=(0.5,), seed=("lucky",), priority=("high",), fleet=(b"default",),
                    time_zone=("Mars/Olympus", "../../../etc/passwd"), plan_start=("soon",),
                    not_before=("later",))
        batches = [self.submit([order()], f"bad {n}", **{column: value})
                   for n, (column, value) in enumerate(bad)]
        unknown = self.plan([order()], cost_table="winter")
        for batch, (column, _) in zip(batches, bad):
            self.assert_refused(batch, "invalid_option", f"{column} is", "but must be")
        self.assert_refused(unknown, "unknown_cost_table", "'winter'")

    def test_bad_baseline_rows_are_named_and_the_rest_is_priced(self):
        batch = self.submit([order(quantity=50)])
        self.insert("baseline_loads", dict(vehicle="T1", seq=1), dict(vehicle="t1", seq=1),
                    dict(vehicle=" t1", seq=2), dict(vehicle="T1", seq="third"),
                    dict(vehicle="T1", seq=4, load_no=0), dict(vehicle="T1", seq=5, load_no=1),
                    dict(vehicle="t1", seq=5, load_no=2), batch_id=batch, order_id=1)
        self.haulplan("daemon", "--once")
        (plan,) = self.results("plans", batch)
        self.assertEqual((plan["baseline_cost"], plan["baseline_saving"]), (260, 0))
        self.assert_message(batch, "invalid_baseline", "T1, third", "seq is 'third'")
        self.assert_message(batch, "invalid_baseline", "T1, 4", "load_no is 0")
        self.assert_message(batch, "conflicting_rows", "T1, 5", "t1, 5")

    def test_no_mix_of_odd_values_crashes_a_worker_or_loses_an_order(self):
        rng = random.Random(11)
        odd = [None, "", 0, 1, 3, 0.5, -0.0, 5e-324, 1e9, 1.7e308, 2**63 - 1, -2**63, "A", " b",
               "T1", ",", "%s%n", "0001-01-01", "9999-12-31", "2030-03-04 08:00", b"", *NOT_NUMBERS]
        road = dict(empty_cost=1, distance_km=5, empty_minutes=9, loaded_minutes=9)

        def spoil(table, row):
            names = [c["name"] for c in self.rows("SELECT * FROM pragma_table_info(?)", table)
                     if c["name"] not in ("id", *row)]
            return {name: rng.choice(odd) for name in rng.sample(names, rng.randint(0, 2))} | row

        for n in range(40):
            name, places = f"case {n}", ["A", "B", f"P{n}"]
            self.insert("locations", spoil("locations", dict(code=f"P{n}")))
            self.insert("cost_tables", spoil("cost_tables", dict(name=name, loaded_per_km=1)))
            for a in places:
                for b in places:
                    self.insert("costs", road | spoil(
                        "costs", dict(cost_table=name, origin=a, destination=b)))
            for k in range(3):
                self.insert("vehicles", spoil("vehicles", dict(
                    code=f"T{k}", fleet=name, location=rng.choice(places))))
            self.submit([spoil("orders", order(k, *rng.choices(places, k=2), batch_id=n + 1))
                         for k in range(4)], name, fleet=name, cost_table=name, work_limit=5)
        self.haulplan("daemon", "--once")
        self.assertGreater(self.value("SELECT count(*) FROM plans"), 10)
        self.assertEqual(self.rows(
            "SELECT o.* FROM orders o WHERE id NOT IN (SELECT order_id FROM route_loads"
            " UNION SELECT order_id FROM unassigned) AND batch_id NOT IN"
            " (SELECT batch_id FROM batch_messages WHERE code = 'total_too_large')"), [])
