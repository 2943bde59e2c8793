"""Windows, equipment, pins and max_loads, from the tables to the stored plan."""

from collections import Counter

from planning import PlanningTest, order


class FewLoads(PlanningTest):
    """Small enough for the dynamic programme."""

    extra_loads = 0

    def solve(self, orders, **options):
        """The extra loads lie on an island with a truck of its own, and cost 1 each."""
        if self.extra_loads and not self.value("SELECT 1 FROM vehicles WHERE code = 'isle'"):
            self.truck("isle", "I0")
            for i in range(self.extra_loads):
                self.leg(f"I{i}", f"I{i + 1}", loaded_cost=1, loaded_minutes=5)
        extra = [order(f"extra-{i}", f"I{i}", f"I{i + 1}") for i in range(self.extra_loads)]
        return self.plan(orders + extra, work_limit=100, **options)

    def cost(self, batch):
        return self.total(batch) - self.extra_loads

    def loads(self, batch):
        rows = self.results("route_loads", batch)
        extra = [row for row in rows if row["vehicle"] == "isle"]
        self.assertEqual(len(extra), self.extra_loads)
        return {row["order_reference"]: row for row in rows if row not in extra}

    def test_a_window_may_cross_midnight(self):
        self.shuttle()
        self.truck()
        night = dict(pickup_from="2030-03-04 23:30", pickup_until="2030-03-05 01:15")
        batch = self.solve([order(f"SO-{n}", priority=-n, **night) for n in (1, 2, 3)],
                           plan_start="2030-03-04 18:00", time_zone="America/Sao_Paulo")
        self.assertEqual(sorted(row["load_at"] for row in self.loads(batch).values()),
                         ["2030-03-04T23:30:00-03:00", "2030-03-05T01:15:00-03:00"])
        self.assertEqual(self.reasons(batch), {"SO-3": "fleet_full"})

    def test_a_window_is_an_hour_shorter_when_the_clocks_go_forward(self):
        """From 01:00 to 04:30 is 150 minutes that night: two starts 105 apart, not three."""
        self.shuttle()
        self.truck()
        night = dict(pickup_from="2030-03-31 01:00", pickup_until="2030-03-31 04:30")
        batch = self.solve([order(f"SO-{n}", priority=-n, **night) for n in (1, 2, 3)],
                           plan_start="2030-03-30 20:00", time_zone="Europe/Berlin")
        self.assertEqual(sorted(row["load_at"] for row in self.loads(batch).values()),
                         ["2030-03-31T01:00:00+01:00", "2030-03-31T03:45:00+02:00"])
        self.assertEqual(self.reasons(batch), {"SO-3": "fleet_full"})

    def test_a_window_is_an_hour_longer_when_the_clocks_go_back(self):
        self.shuttle()
        self.truck()
        night = dict(pickup_from="2030-10-27 01:00", pickup_until="2030-10-27 03:30")
        batch = self.solve([order(f"SO-{n}", **night) for n in (1, 2, 3)],
                           plan_start="2030-10-26 20:00", time_zone="Europe/Berlin")
        self.assertEqual(sorted(row["load_at"] for row in self.loads(batch).values()),
                         ["2030-10-27T01:00:00+02:00", "2030-10-27T02:45:00+02:00",
                          "2030-10-27T03:30:00+01:00"])

    def test_a_window_that_ends_before_it_starts_leaves_out_only_its_order(self):
        self.shuttle()
        self.truck()
        batch = self.solve(
            [order("good", pickup_until="2030-03-04 12:00"),
             order("bad", pickup_from="2030-03-04 22:00", pickup_until="2030-03-04 02:00")],
            plan_start="2030-03-04 00:00")
        self.assertEqual((self.status(batch), list(self.loads(batch))), ("partial", ["good"]))
        self.assertEqual(self.reasons(batch), {"bad": "invalid_order"})
        (detail,) = self.column("unassigned", "detail", batch)
        self.assertRegex(detail, "pickup_until.*pickup_from|pickup_from.*pickup_until")

    def test_the_only_crane_truck_takes_the_higher_priority_though_it_costs_more(self):
        self.shuttle()
        self.leg("A", "C", loaded_cost=900, loaded_minutes=90)
        self.leg("C", "A", empty_cost=500, empty_minutes=70)
        self.truck("flatbed")
        self.truck("crane", equipment="crane")
        hour = dict(pickup_from="2030-03-04 09:00", pickup_until="2030-03-04 10:00")
        batch = self.solve([order("cheap", equipment="crane", **hour),
                            order("urgent", destination="C", equipment="crane", priority=5, **hour),
                            order("plain", **hour)], plan_start="2030-03-04 06:00")
        self.assertEqual({name: row["vehicle"] for name, row in self.loads(batch).items()},
                         {"urgent": "crane", "plain": "flatbed"})
        self.assertEqual(self.reasons(batch), {"cheap": "fleet_full"})

    def test_a_new_plan_keeps_pinned_orders_on_their_vehicles(self):
        self.shuttle()
        self.leg("yard", "A", empty_cost=200, empty_minutes=90)
        self.truck("first", "yard", max_loads=9)
        batch = self.solve([order(f"SO-{n}") for n in range(4)], vehicle_use="as_needed")
        self.assertEqual(self.cost(batch), 200 + 4 * 100 + 3 * 60)

        def plan_again():
            self.db.execute("UPDATE batches SET status = 'ready' WHERE id = ?", (batch,))
            self.haulplan("daemon", "--once")
            return {name: row["vehicle"] for name, row in self.loads(batch).items()}

        self.truck("nearer", "A", max_loads=9)
        self.db.execute("UPDATE orders SET vehicle = 'first' WHERE reference IN ('SO-0', 'SO-3')")
        vehicles = plan_again()
        self.assertEqual((vehicles["SO-0"], vehicles["SO-3"]), ("first", "first"))
        self.assertEqual(self.cost(batch), 200 + 4 * 100 + 2 * 60)
        self.db.execute("UPDATE orders SET vehicle = NULL")
        self.assertEqual(set(plan_again().values()), {"nearer"})

    def test_max_loads_forces_a_dearer_but_even_plan(self):
        self.shuttle()
        self.leg("yard", "A", empty_cost=200, empty_minutes=90)
        for code, location in (("T1", "A"), ("T2", "yard"), ("T3", "yard")):
            self.truck(code, location)
        orders = [order(f"SO-{n}") for n in range(6)]
        free = self.solve(orders, reference="free", vehicle_use="as_needed")
        self.db.execute("UPDATE vehicles SET max_loads = 2 WHERE code <> 'isle'")
        even = self.solve(orders, reference="even", vehicle_use="as_needed")
        for batch, cost, counts in ((free, 900, {"T1": 6}),
                                    (even, 1180, {"T1": 2, "T2": 2, "T3": 2})):
            self.assertEqual(Counter(row["vehicle"] for row in self.loads(batch).values()), counts)
            self.assertEqual(self.cost(batch), cost)


class ManyLoads(FewLoads):
    """The same among more loads than the dynamic programme takes."""

    extra_loads = 20


class LongRoutes(PlanningTest):
    def test_a_month_of_appointments_is_proven_optimal(self):
        """Each morning two trucks take a load each from A to B, and at noon one comes back loaded.

        Without the clock one truck would do. With it there are two, and one of them returns empty
        on every day but the last.
        """
        self.leg("A", "B", loaded_cost=100, loaded_minutes=60)
        self.leg("B", "A", loaded_cost=100, loaded_minutes=60, empty_cost=60, empty_minutes=45)
        for code in "T1", "T2", "T3":
            self.truck(code, fixed_cost=1000)
        slots = (("08:00", "A", "B"), ("08:30", "A", "B"), ("12:00", "B", "A"))
        orders = [order(f"{day} {at}", origin, destination, pickup_from=f"2030-03-{day:02} {at}",
                        pickup_until=f"2030-03-{day:02} {at}")
                  for day in range(1, 32) for at, origin, destination in slots]
        batch = self.plan(orders, plan_start="2030-03-01", work_limit=100)
        self.assertEqual(self.total(batch), 93 * 100 + 30 * 60 + 2 * 1000)
        self.assertEqual(self.column("plans", "quality", batch), ["optimal"])
