"""The input that does not change a plan but goes with it, and blank text in keys."""

from planning import PlanningTest, order


class InputTest(PlanningTest):
    def setUp(self):
        super().setUp()
        self.shuttle()
        self.truck()

    def tuples(self, sql):
        return [tuple(row) for row in self.db.execute(sql)]


class OrderFields(InputTest):
    def setUp(self):
        super().setUp()
        self.batch, self.other = self.submit([order(1), order(2)]), self.submit([], "other")
        self.insert("order_fields", dict(order_id=1, value="Acme"), dict(order_id=2, value="Birch"),
                    batch_id=self.batch, name="Customer", position=1)

    def test_they_follow_their_order(self):
        into = "INTO orders (id, batch_id, reference, origin, destination) VALUES"
        both = [(1, 1, "Acme"), (1, 2, "Birch")]
        for sql, left in {
                "DELETE FROM orders WHERE id = 1": both[1:],
                f"REPLACE {into} (NULL, 1, 1, 'A', 'B')": both[1:],
                f"INSERT OR IGNORE {into} (NULL, 1, 1, 'A', 'B'), (NULL, 1, 3, 'A', 'B')": both,
                f"INSERT {into} (NULL, 1, 1, 'C', 'D') ON CONFLICT DO UPDATE SET origin = 'C'":
                both,
                f"REPLACE {into} (1, 2, 1, 'A', 'B')": [(2, 1, "Acme"), both[1]],
                "UPDATE orders SET batch_id = 2, id = 9 WHERE id = 2": [both[0], (2, 9, "Birch")],
                "UPDATE OR REPLACE orders SET reference = 1 WHERE id = 2": both[1:],
                "UPDATE OR REPLACE orders SET id = 1 WHERE id = 2": [(1, 1, "Birch")]
        }.items():
            self.db.execute("BEGIN")
            self.db.execute(sql)
            self.assertEqual(
                self.tuples("SELECT batch_id, order_id, value FROM order_fields ORDER BY 2"), left,
                sql)
            self.db.execute("ROLLBACK")

    def test_the_plan_has_its_own_copy_and_an_edit_makes_it_stale(self):
        self.insert("order_fields", dict(name="Photo", value=b"\xff"),
                    dict(name="Empty", value=" "), batch_id=self.batch, order_id=1)
        self.haulplan("daemon", "--once")
        self.assertEqual(self.status(self.batch), "done")
        self.assert_message(self.batch, "invalid_order_field", "1, Photo", "blob")
        self.db.execute("UPDATE order_fields SET value = 'Other'")
        self.assertEqual(self.status(self.batch), "stale")
        self.assertEqual(
            self.tuples("SELECT order_id, name, value, position FROM plan_order_fields"),
            [(1, "Customer", "Acme", 1), (2, "Customer", "Birch", 1)])


class Copies(InputTest):
    def test_every_vehicle_and_each_order_with_conditions_is_copied(self):
        self.truck("T2", "B", end_location="A", capacity=25, equipment="tipper, crane",
                   available_until="2030-03-05")
        self.plan([order(1), order(2, deliver_until="2030-03-04 17:00", priority=2, vehicle="t1")],
                  plan_start="2030-03-04 06:00")
        self.assertEqual(
            self.tuples("SELECT vehicle_no, vehicle, start_location, end_location, capacity,"
                        " equipment, available_until FROM plan_vehicles"),
            [(1, "T1", "A", None, None, None, None),
             (2, "T2", "B", "A", 25, "tipper, crane", "2030-03-05T23:59:59+00:00")])
        self.assertEqual(
            self.tuples("SELECT order_id, pickup_from, deliver_until, priority, pinned_vehicle"
                        " FROM plan_orders"), [(2, None, "2030-03-04T17:00:00+00:00", 2, "T1")])

    def test_a_held_order_is_left_out_whole_with_its_reason(self):
        batch = self.plan([
            order(1, hold_reason=" "),
            order(2, "?", quantity=90, load_size=25, hold_reason="Unpaid")
        ])
        self.assertEqual(
            self.tuples("SELECT order_reference, quantity, origin, reason, detail FROM unassigned"),
            [("2", 90, "?", "invalid_order", "Unpaid")])
        self.assertEqual(self.column("batch_messages", "message", batch),
                         ["Order 2 is left out: Unpaid"])

    def test_columns_that_were_left_out_are_listed_for_the_batches_that_use_those_rows(self):
        self.insert(
            "ignored_columns",
            *(dict(batch_id=1, kind="orders", file="day.csv", heading=name)
              for name in ("Via", "Due", "Via")),
            dict(kind="vehicles", scope="default", file="fleet.csv", heading="Axles"),
            dict(kind="costs", scope="winter", file="snow.csv", heading="Toll"),
            dict(kind="locations", file="sites.csv", heading="Gate"))
        first, second = self.submit([order()], "first"), self.plan([order()], "second")
        self.assert_message(first, "columns_ignored", "day.csv", ": 'Via', 'Due'.")
        self.assertEqual(self.column("batch_messages", "source_key", first),
                         ["day.csv", "fleet.csv"])
        self.assertEqual(self.column("batch_messages", "source_key", second), ["fleet.csv"])
        self.assertIn("'Axles'", self.haulplan("status", "second").stdout)


class Conditions(InputTest):
    def test_a_ride_may_last_up_to_max_ride_minutes(self):
        batch = self.plan([order(1, max_ride_minutes=60), order(2, max_ride_minutes=59.9),
                           order(3, max_ride_minutes="short")])
        self.assertEqual(self.reasons(batch), {"2": "ride_too_long", "3": "invalid_order"})
        self.assertEqual(self.total(batch), 100)

    def test_a_vehicle_whose_location_is_a_star_starts_at_its_first_pickup(self):
        self.db.execute("UPDATE vehicles SET location = '*'")
        batch = self.plan([order(1), order(2), order(3, "*")])
        self.assertEqual(
            self.tuples("SELECT start_location, positioning_cost, total_cost FROM routes"),
            [("A", 0, 260)])
        self.assertEqual(self.column("route_loads", "empty_from", batch), ["A", "B"])
        self.assertEqual(self.column("plan_places", "code", batch), ["A", "B"])
        self.assertEqual(self.reasons(batch), {"3": "unknown_place"})

    def test_a_star_that_costs_names_is_a_place_like_any_other(self):
        self.db.execute("UPDATE vehicles SET location = '*'")
        self.leg("*", "A", empty_cost=7)
        self.assertEqual(self.total(self.plan([order()])), 107)


class BlankKeys(InputTest):
    def test_a_blank_reference_is_none_under_every_kind_of_write(self):
        count = 0
        for blank in "", "  ", "\t", "\u00a0":
            for verb in "INSERT", "INSERT OR IGNORE", "REPLACE":
                self.db.execute(
                    f"{verb} INTO batches (reference, priority) VALUES (?1, ''), (?1, ' ')",
                    (blank, ))
                self.db.execute(
                    f"{verb} INTO orders (batch_id, reference, origin, destination, priority)"
                    " VALUES (1, ?1, 'A', 'B', ''), (1, ?1, 'A', 'B', ' ')", (blank, ))
                count += 2
        for table in "batches", "orders":
            self.db.execute(f"UPDATE OR REPLACE {table} SET reference = ''")
            self.assertEqual(
                self.tuples(f"SELECT count(*), reference, priority FROM {table} GROUP BY 2, 3"),
                [(count, None, 0)])

    def test_writing_a_blank_over_nothing_is_no_edit(self):
        batch = self.plan([order(None)])
        self.db.execute("UPDATE orders SET reference = '', priority = ' '")
        self.assertEqual(self.status(batch), "done")

    def test_a_blank_fleet_or_cost_table_is_the_default(self):
        self.db.execute(
            "UPDATE costs SET cost_table = CASE origin WHEN 'A' THEN '   ' ELSE char(160) END")
        self.db.execute("UPDATE vehicles SET fleet = ' '")
        self.truck("T2", fleet="\u00e9t\u00e9")
        self.assertEqual(self.total(self.plan([order(1), order(2)], fleet="", cost_table=" ")), 260)
