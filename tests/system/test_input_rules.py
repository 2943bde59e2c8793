"""The rules of the input tables, each with its answer worked out on paper."""

import math
import random

from planning import PlanningTest, order


class Cutting(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()

    def test_120_t_on_25_t_trucks_is_five_loads_and_a_van_does_not_change_that(self):
        self.truck("T1", capacity=25)
        self.truck("T2", capacity=25)
        batch = self.plan([order(quantity=120)])
        self.assertEqual(self.quantities(batch), [25, 25, 25, 25, 20])
        self.assertEqual(self.total(batch), 5 * 100 + 3 * 60)
        self.assertEqual(self.messages(batch, "mixed_capacities"), [])

        self.truck("van", capacity=3)
        batch = self.plan([order(quantity=120)], "with a van")
        self.assertEqual(self.quantities(batch), [25, 25, 25, 25, 20])
        self.assertNotIn("van", self.column("routes", "vehicle", batch))
        self.assert_message(batch, "mixed_capacities", "SO-1", "25")

    def test_decimals_are_cut_as_they_were_written(self):
        self.truck()
        batch = self.plan([order(quantity=0.3, load_size=0.1),
                           order("rest", quantity=0.7, load_size=0.3),
                           order("whole", quantity=120), order("none", load_size=5)])
        self.assertEqual(self.quantities(batch), [0.1, 0.1, 0.1])
        self.assertEqual(self.quantities(batch, "rest"), [0.3, 0.3, 0.1])
        self.assertEqual(self.quantities(batch, "whole"), [120])
        self.assertEqual(self.quantities(batch, "none"), [None])

    def test_only_vehicles_that_may_carry_an_order_set_its_load_size(self):
        self.truck("T1", capacity=30)
        self.truck("T2", capacity=20, equipment="tarp, Crane,")
        for code in ("T3", "T4"):
            self.truck(code, capacity=7, available=0)
            self.truck(code, capacity=7, fleet="other")
        batch = self.plan([order("tie", quantity=40),
                           order("crane", quantity=40, equipment="CRANE"),
                           order("pinned", quantity=30, vehicle=" t2")])
        self.assertEqual([self.quantities(batch, name) for name in ("tie", "crane", "pinned")],
                         [[30, 10], [20, 20], [20, 10]])

    def test_a_load_size_above_every_capacity_leaves_only_the_remainder_served(self):
        self.truck(capacity=25)
        batch = self.plan([order(quantity=70, load_size=30)])
        self.assertEqual(self.quantities(batch), [10])
        self.assertEqual([(row["load_no"], row["quantity"], row["reason"])
                          for row in self.results("unassigned", batch)],
                         [(1, 30, "too_heavy"), (2, 30, "too_heavy")])


class SmallBatches(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()

    def test_fewer_loads_than_vehicles_go_to_the_nearest(self):
        for code, location in (("T1", "B"), ("T2", "A"), ("T3", "B")):
            self.truck(code, location)
        one, two = self.submit([order()], "one"), self.plan([order(), order("SO-2")], "two")
        self.assertEqual((self.column("routes", "vehicle", one), self.total(one)), (["T2"], 100))
        self.assertEqual((self.column("routes", "loads", two), self.total(two)), ([1, 1], 260))

    def test_no_orders_give_an_empty_plan_even_without_vehicles(self):
        batch = self.plan([])
        (plan,) = self.results("plans", batch)
        self.assertEqual(self.status(batch), "done")
        self.assertEqual([plan[c] for c in ("loads", "total_cost", "gap", "quality")],
                         [0, 0, 0, "optimal"])

    def test_the_error_of_a_batch_with_no_servable_load_names_the_order_that_it_speaks_of(self):
        self.truck()
        for given, text in [(order(equipment="crane"), "Order SO-1: No available vehicle has"),
                            (order(None, quantity=0), "Order #2: The order's quantity is 0")]:
            batch = self.plan([given], reference=None)
            self.assertIn(text, self.value("SELECT error FROM batches WHERE id = ?", batch))

    def test_no_vehicles_fail_the_batch_with_the_reason_and_remove_its_old_plan(self):
        self.truck()
        batch = self.plan([order()])
        self.db.executescript("DELETE FROM vehicles; UPDATE batches SET status = 'ready'")
        self.haulplan("daemon", "--once")
        self.assertEqual((self.status(batch), self.reasons(batch)),
                         ("failed", {"SO-1": "no_vehicles"}))
        self.assertIn("no available vehicle", self.value("SELECT error FROM batches"))
        self.assert_message(batch, "unknown_fleet", "test", "'default'")
        for table in ("plans", "routes", "route_loads"):
            self.assertEqual(self.results(table, batch), [])


class Legs(PlanningTest):
    def test_a_missing_leg_is_never_driven_however_cheap_it_would_look(self):
        self.truck()
        self.leg("A", "B", loaded_cost=1)
        self.leg("A", "C", empty_cost=500)
        self.leg("C", "D", loaded_cost=1)
        self.leg("D", "A", empty_cost=500)
        batch = self.plan([order(), order("SO-2", "C", "D")])
        self.assertEqual(self.column("route_loads", "order_reference", batch), ["SO-2", "SO-1"])
        self.assertEqual(self.total(batch), 1002)

    def test_a_load_that_cannot_be_reached_names_the_leg_and_the_rest_is_planned(self):
        self.truck()
        self.shuttle()
        self.leg("Island", "B", loaded_cost=1)
        batch = self.plan([order(), order("far", "Island", "B"), order("back", "B", "A")])
        self.assertEqual((self.status(batch), self.total(batch)), ("partial", 100))
        self.assertEqual(self.reasons(batch), dict(far="missing_leg", back="missing_leg"))
        far, back = self.column("unassigned", "detail", batch)
        self.assertIn("from A to Island", far)
        self.assertIn("from B to A", back)

    def test_a_place_that_is_only_a_destination_of_other_places_is_known(self):
        self.truck()
        self.shuttle()
        for n in range(30):
            self.leg("Elsewhere", f"P{n}", loaded_cost=1)
        self.leg("Far", "A", empty_cost=1)
        self.leg("Far", "B", loaded_cost=7)
        self.leg("B", "Far", empty_cost=3)
        batch = self.plan([order(), order("SO-2", "A", "p9"), order("SO-3", "far", "B")])
        self.assertEqual(self.total(batch), 110)
        self.assertEqual([(row["destination"], row["reason"])
                          for row in self.results("unassigned", batch)], [("P9", "missing_leg")])

    def test_small_and_large_sums_are_exact(self):
        self.truck()
        self.leg("A", "B", loaded_cost=0.10)
        self.leg("B", "A", empty_cost=0.20)
        self.leg("A", "B", loaded_cost=45_000_000.00, cost_table="rupiah")
        self.leg("B", "A", empty_cost=45_000_000.01, cost_table="rupiah")
        loads = [order(quantity=1000, load_size=1)]
        small, large = self.submit(loads, "small"), self.plan(loads, "large", cost_table="rupiah")
        self.assertEqual((self.total(small), self.total(large)), (299.8, 89_955_000_009.99))

    def test_a_total_that_could_overflow_is_refused(self):
        self.truck()
        self.leg("A", "B", loaded_cost=1e13)
        self.leg("B", "A", empty_cost=0)
        self.leg("A", "B", loaded_cost=1.7e308, cost_table="huge")
        few = self.submit([order(quantity=2, load_size=1)], "few")
        many = self.submit([order(quantity=1000, load_size=1)], "many")
        huge = self.plan([order()], "huge", cost_table="huge")
        self.assertEqual(self.total(few), 2e13)
        self.assert_refused(many, "total_too_large", "overflow")
        self.assert_refused(huge, "total_too_large", "overflow")

    def test_each_value_of_a_leg_is_looked_up_on_its_own(self):
        self.insert("cost_tables", name="mixed", currency="BRL", symmetric=1, empty_ratio=0.5,
                    loaded_per_km=2, empty_per_km=9, speed_kmh=60)
        self.leg("A", "B", distance_km=30, cost_table="mixed")
        self.leg("B", "A", empty_minutes=7.5, cost_table="mixed")
        self.shuttle()
        self.truck(location="B", end_location="B", fixed_cost=0.00005)
        batch = self.plan([order()], cost_table="mixed")
        (plan,) = self.results("plans", batch)
        expected = dict(currency="BRL", loaded_cost=60, positioning_cost=30, return_cost=0,
                        vehicle_cost=0.0001, total_cost=90.0001, loaded_minutes=30,
                        empty_minutes=7.5, loaded_km=30, empty_km=30)
        self.assertEqual({name: plan[name] for name in expected}, expected)

    def test_coordinates_and_a_rate_are_enough(self):
        self.db.execute("UPDATE cost_tables SET loaded_per_km = 2, empty_per_km = 1")
        self.insert("locations", dict(code="A", latitude=0, longitude=179.5, name="Alpha"),
                    dict(code="B", latitude=0, longitude=-179.5),
                    dict(code="Yard", latitude=2, longitude=179.5),
                    dict(code="Unused", latitude=9, longitude=9))
        self.truck(location="Yard")
        batch = self.plan([order()])
        degree_km = 2 * math.pi * 6371.0088 / 360 * 1.3
        self.assertAlmostEqual(self.total(batch), 2 * degree_km * 1 + degree_km * 2, delta=1e-4)
        (load,) = self.results("route_loads", batch)
        self.assertAlmostEqual(load["loaded_km"], degree_km, delta=1e-3)
        self.assertEqual((load["loaded_minutes"], load["load_at"]), (None, None))
        self.assertEqual([(row["code"], row["name"], row["latitude"])
                          for row in self.results("plan_places", batch)],
                         [("A", "Alpha", 0), ("B", None, 0), ("Yard", None, 2)])

    def test_the_cheapest_and_the_fastest_plan_differ(self):
        self.shuttle()
        self.leg("Toll", "A", empty_cost=90, empty_minutes=10)
        self.truck("slow", "B")
        self.truck("fast", "Toll")
        cheap, quick = self.submit([order()], "cheap"), self.plan([order()], objective="time")
        for batch, expected in ((cheap, ("slow", 160, 160)), (quick, ("fast", 70, 190))):
            (plan,) = self.results("plans", batch)
            self.assertEqual((*self.column("routes", "vehicle", batch), plan["objective_value"],
                              plan["total_cost"]), expected)

    def test_the_routes_do_not_depend_on_the_order_of_costs_or_vehicles(self):
        rng = random.Random(5)
        places = [f"P{n}" for n in range(9)]
        costs = [dict(origin=a, destination=b, loaded_cost=5, empty_cost=rng.randint(1, 3))
                 for a in places for b in places]
        vehicles = [dict(code=f"T{n}", location=rng.choice(places)) for n in range(12)]
        orders = [order(f"SO-{n}", *rng.sample(places, 2)) for n in range(60)]
        routes = []
        for name in ("one", "two", "three"):
            self.insert("costs", *rng.sample(costs, len(costs)), cost_table=name)
            self.insert("vehicles", *rng.sample(vehicles, len(vehicles)), fleet=name)
            batch = self.plan(orders, name, cost_table=name, fleet=name, seed=7)
            routes.append([(row["vehicle"], row["seq"], row["order_reference"])
                           for row in self.results("route_loads", batch)])
        self.assertEqual(len(routes[0]), 60)
        self.assertEqual(routes, [routes[0]] * 3)
        self.assertEqual({r["vehicle"]: r["vehicle_no"] for r in self.results("routes", batch)},
                         {f"T{n}": n + 1 for n in range(12)})


class Codes(PlanningTest):
    def test_codes_match_whatever_their_case_spaces_and_composition(self):
        self.insert("locations", code="Straße 7")
        self.leg("SÃO PAULO", "STRASSE 7", loaded_cost=10)
        self.leg("straße 7", "SÃO PAULO", empty_cost=1)
        self.leg(1001, "SÃO PAULO", empty_cost=100)
        self.truck(7, "1001")
        batch = self.plan([order("spaces", " são paulo ", "strasse 7", vehicle="7"),
                           order("marks", "Sa\u0303o Paulo\u00a0", "STRAßE 7"),
                           order("no tilde", "Sao Paulo", "Straße 7")])
        self.assertEqual([(row["origin"], row["destination"])
                          for row in self.results("route_loads", batch)],
                         [("SÃO PAULO", "Straße 7")] * 2)
        self.assertEqual((self.total(batch), self.reasons(batch)),
                         (121, {"no tilde": "unknown_place"}))

    def test_matching_cost_rows_that_disagree_are_all_set_aside(self):
        self.truck()
        self.shuttle()
        for spelling, cost in (("SÃO PAULO", 10), ("São Paulo", 10), ("são paulo ", 11)):
            self.leg("A", spelling, loaded_cost=cost)
        batch = self.plan([order(), order("SO-2", "A", "São Paulo")])
        self.assertEqual(self.reasons(batch), {"SO-2": "missing_leg"})
        self.assert_message(batch, "conflicting_rows", None, "A -> são paulo", "on loaded_cost")

    def test_matching_rows_that_do_not_disagree_count_once(self):
        self.shuttle()
        self.leg("a", "b", loaded_cost=100, distance_km=80)
        self.insert("locations", dict(code="A"), dict(code="a ", name="Alpha"), load_minutes=5)
        self.truck("T1", "A", equipment="tarp,crane")
        self.truck("t1", "a", equipment="Crane, Tarp")
        batch = self.plan([order(), order("SO-2")])
        (plan,) = self.results("plans", batch)
        self.assertEqual([plan[c] for c in ("vehicles_available", "loaded_km", "handling_minutes")],
                         [1, 160, 10])
        self.assertEqual(self.results("batch_messages", batch), [])

    def test_matching_vehicles_and_locations_that_disagree_are_all_set_aside(self):
        self.shuttle()
        self.insert("locations", dict(code="A", load_minutes=5), dict(code="a", load_minutes=6))
        self.insert("vehicles", dict(code="T1", capacity=1), dict(code="t1", capacity=2),
                    dict(code="T2"), dict(code="t2", available=0), dict(code="T3"), location="A")
        batch = self.plan([order(), order("SO-2")])
        self.assertEqual([(row["vehicle"], row["handling_minutes"])
                          for row in self.results("routes", batch)], [("T3", 0)])
        for key, column in (("A", "load_minutes"), ("T1", "capacity"), ("T2", "available")):
            self.assert_message(batch, "conflicting_rows", key, key.lower(), column)


class ErpHabits(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle(cost_table=None)
        self.truck(fleet=None, available=None, fixed_cost=None, capacity=None)

    def plan_again(self):
        self.db.execute("UPDATE batches SET status = 'ready'")
        self.haulplan("daemon", "--once")

    def test_explicit_nulls_and_empty_strings_mean_not_given(self):
        optional = ("quantity", "load_size", "cargo", "equipment", "vehicle", "priority",
                    "pickup_from", "pickup_until", "deliver_from", "deliver_until")
        options = ("fleet", "cost_table", "max_vehicles", "fleet_sweep", "time_limit_s", "seed",
                   "work_limit", "priority", "not_before", "plan_start", "time_zone")
        for nothing in (None, "", "  "):
            batch = self.plan([order(**dict.fromkeys(optional, nothing))], repr(nothing),
                              objective=None, **dict.fromkeys(options, nothing))
            self.assertEqual((self.total(batch), self.results("batch_messages", batch)), (100, []))

    def test_an_empty_fleet_or_cost_table_is_the_default_one(self):
        self.truck("T2", "B", fleet="")
        self.leg("B", "A", loaded_cost=7, cost_table="")
        batch = self.plan([order(), order("back", "B", "A")])
        self.assertEqual((self.column("routes", "vehicle", batch), self.total(batch)),
                         (["T1", "T2"], 107))

    def test_an_upserted_vehicle_counts_from_the_next_solve(self):
        batch = self.plan([order()])
        self.db.execute("INSERT INTO vehicles (code, fleet, location) VALUES ('T1', NULL, 'B')"
                        " ON CONFLICT (fleet, code) DO UPDATE SET location = excluded.location")
        self.assertEqual((self.status(batch), self.total(batch)), ("done", 100))
        self.plan_again()
        self.assertEqual(self.total(batch), 160)

    def test_a_batch_retried_with_insert_or_replace_starts_afresh(self):
        first = self.plan([order(), order("SO-2")])
        second = self.db.execute(
            "INSERT OR REPLACE INTO batches (reference) VALUES ('test')").lastrowid
        self.insert("orders", order(), batch_id=second)
        self.plan_again()
        self.assertGreater(second, first)
        self.assertEqual(self.rows("SELECT batch_id, order_id FROM route_loads"),
                         [dict(batch_id=second, order_id=3)])

    def test_reinserted_orders_leave_the_old_plan_readable_until_it_is_replaced(self):
        batch = self.plan([order(cargo="ore")])
        before = self.results("route_loads", batch)
        self.db.execute("DELETE FROM orders")
        self.insert("orders", order(), order("SO-2"), batch_id=batch)
        self.assertEqual(self.status(batch), "stale")
        self.assertEqual(self.results("route_loads", batch), before)
        self.plan_again()
        self.assertEqual((self.status(batch), self.total(batch)), ("done", 260))
        self.assertEqual(sorted(self.column("route_loads", "order_id", batch)), [2, 3])


class Times(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()

    def test_local_times_are_read_and_written_in_the_batchs_zone(self):
        self.truck(location="B", end_location="A", available_from="2030-03-04T09:00Z")
        self.insert("locations", dict(code="A", load_minutes=10), dict(code="B", unload_minutes=20))
        batch = self.plan([order(pickup_from="2030-03-04 08:00", deliver_until="2030-03-04")],
                          plan_start="2030-03-04", time_zone="America/Sao_Paulo")
        (load,), (route,) = self.results("route_loads", batch), self.results("routes", batch)
        self.assertEqual([load[c] for c in ("depart_at", "load_at", "unload_at", "finish_at")]
                         + [route["end_at"]],
                         [f"2030-03-04T{time}:00-03:00"
                          for time in ("07:15", "08:00", "09:10", "09:30", "10:15")])
        self.assertEqual(route["return_minutes"], 45)

    def test_an_hours_drive_across_a_clock_change_takes_an_hour(self):
        self.truck()
        options = dict(plan_start="2030-01-01", time_zone="Europe/Berlin")
        spring = self.submit([order(pickup_from="2030-03-31 01:30")], "spring", **options)
        twice = "2030-10-27 02:30"
        autumn = self.plan([order(pickup_from=twice, deliver_until=twice)], "autumn", **options)
        self.assertEqual(self.column("route_loads", "unload_at", spring),
                         ["2030-03-31T03:30:00+02:00"])
        self.assertEqual(self.column("route_loads", "unload_at", autumn),
                         ["2030-10-27T02:30:00+01:00"])

    def test_the_default_zone_comes_from_the_configuration(self):
        self.truck()
        config = self.folder / "haulplan.conf"
        config.write_text('time_zone = "Asia/Kolkata";\n')
        batch = self.submit([order()], plan_start="2030-03-04T00:00Z")
        self.haulplan("daemon", "--once", "--config", config)
        self.assertEqual(self.column("routes", "start_at", batch), ["2030-03-04T05:30:00+05:30"])

    def test_a_plan_that_starts_now_warns_of_windows_and_shifts_that_have_ended(self):
        self.truck()
        self.truck("T2", available_until="2020-01-09")
        orders = [order(deliver_until="2020-01-05"), order("SO-2", pickup_until="2999-01-01")]
        chosen = self.submit(orders, "chosen", plan_start="2020-02-01")
        self.assert_message(self.plan(orders), "already_past", "test", "2 of the", "plan_start")
        self.assertEqual(self.messages(chosen, "already_past"), [])

    def test_a_window_without_travel_times_is_an_error(self):
        self.truck()
        self.db.execute("UPDATE costs SET loaded_minutes = NULL, empty_minutes = NULL")
        batch = self.plan([order(deliver_until="2999-01-01")])
        self.assertEqual((self.status(batch), self.reasons(batch)),
                         ("failed", {"SO-1": "missing_leg"}))
        self.assert_message(batch, "no_travel_times", "test", "speed_kmh")
