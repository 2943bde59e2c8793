"""Input past a limit is refused with the limit's name, and a million loads are within it."""

import resource

from harness import RELEASE_BINARY
from planning import PlanningTest, order


class ConfiguredLimits(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()
        self.truck()

    def drain(self, settings):
        config = self.folder / "haulplan.conf"
        config.write_text(settings)
        self.haulplan("daemon", "--once", "--config", config)

    def test_max_loads_counts_loads_and_orders(self):
        fits = self.submit([order(quantity=5, load_size=1)], "fits")
        loads = self.submit([order(quantity=5, load_size=1), order("SO-2", "Mu")], "loads")
        orders = self.submit([order(None)] * 6, "orders")
        self.drain("max_loads = 5;")
        self.assertEqual(self.status(fits), "done")
        self.assert_refused(loads, "too_many_loads", "6 loads", "max_loads")
        self.assert_refused(orders, "too_many_loads", "more than 5 orders", "max_loads")

    def test_max_places_counts_only_those_that_the_batch_names(self):
        self.leg("A", "C", loaded_cost=1)
        fits, over = self.submit([order()], "fits"), self.submit([order(), order("SO-2", "A", "C")])
        self.drain("max_places = 2;")
        self.assertEqual(self.status(fits), "done")
        self.assert_refused(over, "too_many_places", "max_places")

    def test_max_vehicles_counts_only_the_available(self):
        self.truck("T2", available=0)
        self.insert("vehicles", dict(code="T1"), dict(code="T2"), fleet="large", location="A")
        fits, over = self.submit([order()], "fits"), self.submit([order()], fleet="large")
        self.drain("max_vehicles = 1;")
        self.assertEqual(self.status(fits), "done")
        self.assert_refused(over, "too_many_vehicles", "max_vehicles")

    def test_text_past_max_text_bytes_leaves_its_order_out_and_is_not_copied(self):
        batch = self.submit([order(cargo="x" * 64), order("long", cargo="x" * 65),
                             order("é" * 500_000)])
        self.drain("max_text_bytes = 64;")
        self.assertEqual(self.column("route_loads", "cargo", batch), ["x" * 64])
        self.assert_message(batch, "invalid_order", "long", "cargo has 65 bytes", "max_text_bytes")
        self.assertLess(self.value("SELECT max(length(order_reference)) FROM unassigned"), 200)


class DefaultLimits(PlanningTest):
    """The sanitizers would not fit in these limits on memory."""

    binary = RELEASE_BINARY

    def drain_within(self, megabytes):
        self.haulplan("daemon", "--once", preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20)))

    def setUp(self):
        super().setUp()
        self.shuttle()
        self.truck()

    def test_a_trillion_loads_are_refused_without_memory_growing(self):
        one = self.submit([order("huge", quantity=1e12, load_size=1), order()], "one")
        many = self.submit([order(None, quantity=1e6, load_size=1)] * 3000, "many")
        self.drain_within(megabytes=40)
        self.assertEqual((self.status(one), self.reasons(one)),
                         ("partial", dict(huge="invalid_order")))
        self.assert_message(one, "invalid_order", "huge", "1000000000000", "max_loads")
        self.assert_refused(many, "too_many_loads", "3000000000 loads")

    def test_a_million_loads_are_planned(self):
        batch = self.submit([order(quantity=1e6, load_size=1)], plan_start="2030-01-01",
                            time_limit_s=3600)
        self.drain_within(megabytes=500)
        self.assertEqual((self.status(batch), self.total(batch)), ("done", 1e6 * 160 - 60))
        self.assertEqual(
            list(self.db.execute("SELECT count(*), sum(load_no), max(finish_at) FROM route_loads")
                 .fetchone()),
            [10**6, 10**6 * (10**6 + 1) // 2,
             self.value("SELECT strftime('%Y-%m-%dT%H:%M:%S+00:00', '2030-01-01', ?)",
                        f"{105 * 10**6 - 45} minutes")])
