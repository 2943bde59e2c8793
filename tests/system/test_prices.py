"""Vehicles' own rates, pay, carriers, lateness, linked loads and load sizes, by SQL."""

from planning import PlanningTest, order

ABSURD = 99_999_999_999_999


class PricesTest(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()

    def plan(self, orders, **options):
        return super().plan(orders, None, plan_start="2030-03-04", work_limit=300, **options)

    def figures(self, batch, columns, table="plans"):
        rows = self.db.execute(f"SELECT {columns} FROM {table} WHERE batch_id = ?", (batch,))
        return [tuple(row) for row in rows]


class OwnTables(PricesTest):
    def setUp(self):
        super().setUp()
        self.leg("A", "B", loaded_cost=70, loaded_minutes=90, cost_table="slow")

    def test_each_vehicle_takes_its_legs_from_its_own_table(self):
        self.truck("T1")
        self.truck("T2", cost_table="slow")
        batch = self.plan([order(1), order(2)])
        self.assertEqual(self.figures(batch, "vehicle, loaded_cost, loaded_minutes", "route_loads"),
                         [("T1", 100, 60), ("T2", 70, 90)])
        self.insert("closed_legs", cost_table="slow", origin="A", destination="B")
        self.assertEqual(self.total(self.plan([order(1), order(2)])), 260)

    def test_the_batchs_table_need_not_exist_if_no_vehicle_uses_it(self):
        self.truck(location="*", cost_table="slow")
        self.assertEqual(self.total(self.plan([order()], cost_table="none")), 70)

    def test_a_vehicle_with_an_unknown_table_is_not_used(self):
        self.truck("T1", cost_table="Slow")
        self.truck("T2")
        batch = self.plan([order()])
        self.assertEqual(self.total(batch), 100)
        self.assert_message(batch, "invalid_vehicle", "T1", "cost_table 'Slow'")

    def test_currencies_must_agree(self):
        self.truck(cost_table="slow")
        self.insert("cost_tables", name="slow", currency="EUR")
        self.assertEqual(self.figures(self.plan([order()]), "currency"), [("EUR",)])
        self.db.execute("UPDATE cost_tables SET currency = 'USD' WHERE name = 'default'")
        self.assert_refused(self.plan([order()]), "mixed_currencies", "USD", "EUR")

    def test_an_absurd_price_in_one_table_is_avoided_or_named(self):
        self.truck("T1")
        self.truck("T2", cost_table="slow", hourly_cost=1)
        self.db.execute("UPDATE costs SET loaded_cost = ? WHERE cost_table = 'slow'", (ABSURD,))
        self.assertEqual(self.figures(self.plan([order(1), order(2)]), "total_cost, lower_bound"),
                         [(260, 260)])
        self.assert_refused(self.plan([order(vehicle="T2")]), "total_too_large", "A -> B")


class PayAndLateness(PricesTest):
    def test_pay_and_lateness_are_parts_of_the_total(self):
        self.truck(hourly_cost=40)
        self.insert("locations", code="B", time_zone="Europe/Berlin")
        batch = self.plan([order(due_at="2030-03-04 01:45", late_cost_per_hour=10)])
        for table in "plans", "routes":
            self.assertEqual(self.figures(batch, "time_cost, late_cost, total_cost", table),
                             [(40, 2.5, 142.5)])
        self.assertEqual(self.figures(batch, "late_minutes, late_cost", "route_loads"), [(15, 2.5)])
        self.assertEqual(self.figures(batch, "late_cost, total_cost", "order_costs"),
                         [(2.5, 102.5)])

    def test_an_absurd_rate_is_named(self):
        self.truck(hourly_cost=ABSURD)
        self.assert_refused(self.plan([order()]), "total_too_large", "hourly_cost of vehicle T1")

    def test_a_bad_price_leaves_its_order_or_vehicle_out(self):
        self.truck("T1")
        self.truck("T2", hourly_cost=-1)
        batch = self.plan([order(1, carrier_cost="ask"), order(2, due_at="soon"),
                           order(3, late_cost_per_hour=-1), order(4)])
        self.assertEqual(self.reasons(batch), dict.fromkeys("123", "invalid_order"))
        self.assert_message(batch, "invalid_vehicle", "T2", "hourly_cost")

    def test_the_classic_method_refuses_each_column(self):
        self.truck()
        for column, value in dict(carrier_cost=0, due_at="2031-01-01", late_cost_per_hour=1,
                                  follows="x").items():
            self.assert_refused(self.plan([order(**{column: value})], method="classic"),
                                "batch_refused", f"orders.{column}")
        self.assert_refused(self.plan([order()], method="classic", load_sizing="by_vehicle"),
                            "batch_refused", "load_sizing")
        for column, value in dict(hourly_cost=1, cost_table="default").items():
            self.db.execute("DELETE FROM vehicles")
            self.truck(**{column: value})
            self.assert_refused(self.plan([order()], method="classic"), "batch_refused", column)


class Carriers(PricesTest):
    def test_a_carrier_takes_the_loads_for_which_it_is_cheaper(self):
        self.truck()
        batch = self.plan([order(quantity=60, load_size=25, carrier_cost=150, cargo="sand")])
        self.assertEqual(self.status(batch), "done")
        self.assertEqual(
            self.figures(batch, "loads, carrier_loads, carrier_cost, total_cost, quality"),
            [(1, 2, 300, 400, "optimal")])
        self.assertEqual(self.figures(batch, "load_no, quantity, cost, cargo", "carrier_loads"),
                         [(2, 25, 150, "sand"), (3, 10, 150, "sand")])
        self.assertEqual(
            self.figures(batch, "loads, carrier_loads, quantity, total_cost", "order_costs"),
            [(1, 2, 60, 400)])

    def test_a_plan_may_have_only_carriers_loads(self):
        batch = self.plan([order(carrier_cost=0.5)])
        self.assertEqual((self.status(batch), self.total(batch)), ("done", 0.5))
        batch = self.plan([order(1, carrier_cost=0.5), order(2), order(3, quantity=-1)])
        self.assertEqual((self.status(batch), self.reasons(batch)),
                         ("partial", {"2": "no_vehicles", "3": "invalid_order"}))

    def test_a_baseline_may_name_a_carrier(self):
        self.truck()
        batch = self.submit([order(1), order(2, carrier_cost=500)])
        self.insert("baseline_loads", dict(vehicle="T1", order_id=1),
                    dict(vehicle="Carrier", order_id=2), batch_id=batch, seq=1)
        self.haulplan("daemon", "--once")
        self.assertEqual(
            self.figures(batch, "loads, carrier_loads, carrier_cost, total_cost", "baseline_plans"),
            [(1, 1, 500, 600)])
        self.assertEqual(self.figures(batch, "baseline_saving"), [(340,)])

    def test_an_absurd_price_is_avoided_or_named(self):
        self.truck(capacity=10)
        self.assertEqual(self.total(self.plan([order(carrier_cost=ABSURD)])), 100)
        heavy = order(carrier_cost=ABSURD, quantity=20, load_size=20)
        self.assert_refused(self.plan([heavy]), "total_too_large", "SO-1", "carrier_cost")


class Chains(PricesTest):
    def setUp(self):
        super().setUp()
        self.truck("T1")
        self.truck("T2")

    def test_linked_orders_go_one_after_the_other_on_one_vehicle(self):
        batch = self.plan([order("bad", quantity=0), order("c", follows="b"), order("a"),
                           order("b", follows="a")])
        route = self.figures(batch, "vehicle, order_reference", "route_loads")
        self.assertEqual(route, [(route[0][0], name) for name in "abc"])

    def test_a_chain_with_any_fault_is_left_out_whole(self):
        invalid, broken = "invalid_order", "chain_broken"
        for orders, reasons, words in [
                ([order("a", follows="x"), order("b", follows="a")], [invalid, broken], "no order"),
                ([order("a", follows="a")], [invalid], "leads back"),
                ([order("a", follows="b"), order("b", follows="a")], [broken, invalid], "back"),
                ([order("a"), order("b", follows="a"), order("c", follows="a")],
                 [broken, broken, invalid], "follows already"),
                ([order("a", quantity=2, load_size=1), order("b", follows="a")], [broken, invalid],
                 "single loads"),
                ([order("a"), order("b", follows="a", hold_reason="Unpaid")], [broken, invalid],
                 "includes order b")]:
            with self.subTest(words):
                batch = self.plan([*orders, order("free")])
                self.assertEqual(self.reasons(batch), dict(zip("abc", reasons)))
                self.assertIn(words, " ".join(self.column("batch_messages", "message", batch)))

    def test_a_carrier_takes_a_chain_only_if_every_link_has_a_price(self):
        for price, carried in (None, 0), (1, 2):
            batch = self.plan(
                [order("a", carrier_cost=1),
                 order("b", follows="a", carrier_cost=price)], vehicle_use="as_needed")
            self.assertEqual(self.figures(batch, "carrier_loads"), [(carried,)])


class LoadSizes(PricesTest):
    def test_the_warning_names_by_vehicle_where_much_capacity_is_unused(self):
        for code in "T1", "T2":
            self.truck(code, capacity=10)
        self.truck("T3", capacity=10.5)
        [warning] = self.messages(self.plan([order(quantity=30)]), "mixed_capacities")
        self.assertNotIn("by_vehicle", warning)
        self.db.execute("UPDATE vehicles SET capacity = 30 WHERE code = 'T3'")
        self.assert_message(self.plan([order(quantity=30)]), "mixed_capacities", None, "by_vehicle")
        batch = self.plan([order(quantity=30)], load_sizing="by_vehicle")
        self.assertEqual(self.messages(batch, "mixed_capacities"), [])
        self.assertEqual(sum(self.quantities(batch)), 30)
