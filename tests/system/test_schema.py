"""The constraints and triggers, as a client sees them by SQL alone."""

import sqlite3

from harness import DatabaseTest

ORDER = dict(reference="SO-1", origin="A", destination="B")
DEFAULTS = {
    "locations": (dict(code="A"), dict(load_minutes=0, unload_minutes=0)),
    "cost_tables": (dict(name="winter"), dict(symmetric=0, road_factor=1.3)),
    "costs": (dict(origin="A", destination="B"), dict(cost_table="default")),
    "closed_legs": (dict(origin="A", destination="B"), dict(cost_table="default")),
    "vehicles": (dict(code="T1", location="A"), dict(fleet="default", available=1, fixed_cost=0,
                                                     hourly_cost=0)),
    "batches": (dict(reference="b"), dict(
        status="draft", fleet="default", cost_table="default", objective="cost", method="auto",
        vehicle_use="auto", fleet_sweep=0, priority=0, attempts=0, claim=0, fewest_vehicles=0,
        load_sizing="fixed", change_cost=0)),
    "orders": (dict(batch_id=1, **ORDER), dict(priority=0, late_cost_per_hour=0)),
}
KEYS = dict(locations="code", cost_tables="name", costs="cost_table, origin, destination",
            closed_legs="cost_table, origin, destination",
            vehicles="fleet, code", batches="reference", orders="batch_id, reference")


class SchemaTest(DatabaseTest):
    def columns(self, table):
        return self.rows("SELECT * FROM pragma_table_info(?)", table)

    def set_status(self, batch, status):
        self.db.execute("UPDATE batches SET status = ? WHERE id = ?", (status, batch))


class Defaults(SchemaTest):
    def send_nulls(self, table, verb="INSERT", suffix=""):
        """Name every column, as an ORM does, and return the row that is stored."""
        given, _ = DEFAULTS[table]
        row = {column["name"]: None for column in self.columns(table)} | given
        self.db.execute(f"{verb} INTO {table} VALUES ({', '.join('?' * len(row))}) {suffix}",
                        list(row.values()))
        (stored,) = self.rows(f"SELECT * FROM {table}")
        return {name: value for name, value in stored.items() if value is not None and name != "id"}

    def test_an_explicit_null_becomes_the_default_under_every_kind_of_insert(self):
        for table, (given, defaults) in DEFAULTS.items():
            for verb in ("INSERT", "INSERT OR IGNORE", "INSERT OR REPLACE"):
                with self.subTest(table=table, verb=verb):
                    self.db.execute(f"DELETE FROM {table}")
                    self.assertEqual(self.send_nulls(table, verb), given | defaults)

    def test_sending_a_row_with_nulls_again_keeps_one_row(self):
        self.db.execute("DELETE FROM cost_tables")
        for table, (given, defaults) in DEFAULTS.items():
            changes = ", ".join(f"{column} = excluded.{column}" for column in defaults)
            upsert = f"ON CONFLICT ({KEYS[table]}) DO UPDATE SET {changes}"
            self.send_nulls(table)
            for verb, suffix in (("INSERT", upsert), ("INSERT OR IGNORE", ""), ("REPLACE", "")):
                with self.subTest(table=table, verb=verb):
                    self.assertEqual(self.send_nulls(table, verb, suffix), given | defaults)
            self.assertRaises(sqlite3.IntegrityError, self.send_nulls, table)

    def test_an_update_to_null_restores_the_default(self):
        self.db.execute("DELETE FROM cost_tables")
        for table, (given, defaults) in DEFAULTS.items():
            self.insert(table, given)
            for column, default in defaults.items():
                with self.subTest(table=table, column=column):
                    self.db.execute(f"UPDATE {table} SET {column} = NULL")
                    self.assertEqual(self.value(f"SELECT {column} FROM {table}"), default)

    def test_a_row_with_a_null_key_keeps_all_its_values_under_insert_or_ignore(self):
        for table, key in dict(vehicles="fleet", costs="cost_table",
                               closed_legs="cost_table").items():
            names = [column["name"] for column in self.columns(table)]
            row = [None if name == key else f"any {name}" for name in names]
            self.db.execute(f"INSERT OR IGNORE INTO {table} VALUES ({', '.join('?' * len(row))})",
                            row)
            self.assertEqual(list(self.db.execute(f"SELECT * FROM {table}").fetchone()),
                             [value or "default" for value in row])

    def test_only_a_missing_column_a_repeated_key_or_an_unlisted_option_is_refused(self):
        for option in ("status", "objective", "method", "vehicle_use", "load_sizing"):
            with self.assertRaisesRegex(sqlite3.IntegrityError, f"{option} must be"):
                self.insert("batches", {option: "other"})
        with self.assertRaisesRegex(sqlite3.IntegrityError, "orders.destination"):
            self.insert("orders", batch_id=1, origin="A")
        self.db.execute("PRAGMA foreign_keys = ON")
        self.insert("orders", batch_id=99, origin="", destination=b"\xff", quantity="many")
        self.insert("batches", max_vehicles=-1, time_zone="Mars", plan_start="soon", fleet="none")


class StatusTriggers(SchemaTest):
    AFTER_AN_EDIT = dict(draft="draft", ready="ready", solving="ready", done="stale",
                         partial="stale", failed="failed", cancelled="cancelled", stale="stale")

    def setUp(self):
        super().setUp()
        self.batch = self.submit([ORDER])
        self.other = self.submit([ORDER], "other")

    def status_after(self, sql, before):
        self.db.execute("BEGIN")
        self.db.execute("UPDATE batches SET status = ?", (before,))
        self.db.execute(sql)
        after = self.status(self.batch), self.status(self.other)
        self.db.execute("ROLLBACK")
        return after

    def test_any_edit_of_its_orders_requeues_a_solving_batch_and_makes_a_planned_one_stale(self):
        edits = [f"UPDATE orders SET {column['name']} = 77 WHERE id = 1"
                 for column in self.columns("orders")]
        edits += ["DELETE FROM orders WHERE id = 1",
                  "INSERT INTO orders (batch_id, origin, destination) VALUES (1, 'A', 'B')",
                  "REPLACE INTO orders (batch_id, reference, origin, destination)"
                  " VALUES (1, 'SO-1', 'C', 'D')"]
        for edit in edits:
            for before, after in self.AFTER_AN_EDIT.items():
                with self.subTest(edit=edit, before=before):
                    self.assertEqual(self.status_after(edit, before), (after, before))

    def test_moving_an_order_edits_both_batches(self):
        for move in ("UPDATE orders SET batch_id = 2, reference = NULL WHERE id = 1",
                     "REPLACE INTO orders (id, batch_id, origin, destination)"
                     " VALUES (1, 2, 'A', 'B')"):
            self.assertEqual(self.status_after(move, "done"), ("stale", "stale"))
            self.assertEqual(self.status_after(move, "solving"), ("ready", "ready"))

    def test_writing_the_same_values_again_is_no_edit(self):
        into = "INTO orders (id, batch_id, reference, origin, destination) VALUES"
        for sql in ("UPDATE orders SET origin = 'A', priority = NULL",
                    f"INSERT OR IGNORE {into} (1, 2, NULL, 'C', 'D')",
                    f"INSERT {into} (NULL, 1, 'SO-1', 'A', 'B')"
                    " ON CONFLICT (batch_id, reference) DO UPDATE SET origin = excluded.origin",
                    "UPDATE batches SET objective = NULL, fleet = 'default', error = 'x'"):
            for status in ("solving", "done"):
                self.assertEqual(self.status_after(sql, status), (status, status), sql)

    def test_any_edit_of_its_options_or_baseline_requeues_only_a_solving_batch(self):
        self.insert("baseline_loads", batch_id=1, vehicle="T1", seq=1, order_id=1)
        listed = dict(objective="time", method="classic", vehicle_use="all",
                      load_sizing="by_vehicle")
        no_options = {"id", "reference", "status", "attempts", "claim", "started_at", "finished_at",
                      "error", "quantity_unit"}
        edits = [f"UPDATE batches SET {name} = '{listed.get(name, 7)}' WHERE id = 1"
                 for name in {column["name"] for column in self.columns("batches")} - no_options]
        edits += [f"UPDATE baseline_loads SET {column['name']} = 7"
                  for column in self.columns("baseline_loads")]
        edits += ["DELETE FROM baseline_loads", "INSERT INTO baseline_loads VALUES (1, 2, 3, 4, 5)"]
        for edit in edits:
            self.assertEqual(self.status_after(edit, "solving"), ("ready", "solving"), edit)
            self.assertEqual(self.status_after(edit, "done"), ("done", "done"), edit)

    def test_ready_resets_attempts(self):
        self.db.execute("UPDATE batches SET status = 'failed', attempts = 3")
        self.set_status(self.batch, "ready")
        self.set_status(self.other, "cancelled")
        self.assertEqual([row["attempts"] for row in self.rows("SELECT * FROM batches")], [0, 3])


class Deletion(SchemaTest):
    def setUp(self):
        """Two batches, each with a row in every table that has a batch_id."""
        super().setUp()
        self.tables = [row["name"] for row in self.rows(
            "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c"
            " WHERE t.type = 'table' AND c.name = 'batch_id' AND t.name NOT LIKE 'haulplan%'")]
        self.assertLessEqual({"orders", "plans", "route_loads", "plan_places"}, set(self.tables))
        for reference in ("first", "second"):
            batch = self.insert("batches", reference=reference)
            for table in self.tables:
                required = {c["name"]: 1 for c in self.columns(table) if c["notnull"]}
                self.insert(table, required | dict(batch_id=batch) | (
                    dict(order_id=batch) if "order_id" in required else {}))

    def assert_rows_left_for(self, sql, batches):
        for recursive in ("OFF", "ON"):
            self.db.execute(f"PRAGMA recursive_triggers = {recursive}")
            self.db.execute("BEGIN")
            for statement in sql.split(";"):
                self.db.execute(statement)
            left = {table: [row[0] for row in self.db.execute(f"SELECT batch_id FROM {table}")]
                    for table in self.tables}
            self.db.execute("ROLLBACK")
            self.assertEqual(left, dict.fromkeys(self.tables, batches), sql)

    def test_deleting_or_replacing_a_batch_removes_all_its_rows(self):
        self.assert_rows_left_for("DELETE FROM batches WHERE id = 1", [2])
        self.assert_rows_left_for("DELETE FROM batches", [])
        self.assert_rows_left_for("REPLACE INTO batches (reference) VALUES ('first')", [2])
        self.assert_rows_left_for("REPLACE INTO batches (id) VALUES (2)", [1])
        self.assert_rows_left_for("REPLACE INTO batches (id, reference) VALUES (2, 'first')", [])
        self.assert_rows_left_for("REPLACE INTO batches (reference) VALUES ('first'), ('second')",
                                  [])
        self.assert_rows_left_for("UPDATE OR REPLACE batches SET reference = 'first' WHERE id = 2",
                                  [2])

    def test_an_ignored_insert_an_upsert_or_a_rename_removes_nothing(self):
        for sql in ("INSERT OR IGNORE INTO batches (id, reference) VALUES (2, 'first')",
                    "INSERT OR IGNORE INTO batches (reference) VALUES ('first'), ('third')",
                    "INSERT INTO batches (reference) VALUES ('first')"
                    " ON CONFLICT (reference) DO UPDATE SET reference = excluded.reference",
                    "UPDATE OR IGNORE batches SET reference = 'first' WHERE id = 2",
                    "UPDATE batches SET reference = 'new' WHERE id = 2"):
            self.assert_rows_left_for(f"{sql}; INSERT INTO batches DEFAULT VALUES", [1, 2])

    def test_orders_may_be_inserted_before_their_batch(self):
        self.insert("orders", ORDER, batch_id=50)
        self.insert("batches", id=50)
        self.assertEqual(len(self.results("orders", 50)), 1)

    def test_ids_are_never_reused_or_changed(self):
        with self.assertRaisesRegex(sqlite3.IntegrityError, "id of a batch"):
            self.db.execute("UPDATE batches SET id = 9 WHERE id = 1")
        self.db.execute("DELETE FROM batches")
        self.assertEqual(self.insert("batches", reference="first"), 3)
        self.assertEqual(self.insert("orders", ORDER, batch_id=3), 3)
