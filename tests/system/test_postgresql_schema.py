"""PostgreSQL's schema beside SQLite's: the same tables, rules and results, and its own roles."""

import re
import sqlite3
import subprocess
import threading
from datetime import datetime

from daemon_harness import shuttle
from harness import ROOT, DatabaseTest, wait_until
from link_harness import LinkTest, OnPostgreSQL, cluster
from postgresql import ServerError
from sample_plans import TWO_TRUCK_BASELINE, SamplePlanTest

ORDER = dict(reference="SO-1", origin="A", destination="B")
COLUMNS_IN_SQLITE = """
    SELECT t.name AS owner, t.type = 'view' AS is_view, c.name, c.type, c.dflt_value AS fallback
    FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE t.type IN ('table', 'view') AND t.name NOT LIKE 'haulplan%' AND t.name NOT LIKE 'sqlite%'
    ORDER BY t.name, c.cid"""
COLUMNS_IN_POSTGRESQL = """
    SELECT table_name AS owner, table_type = 'VIEW' AS is_view, column_name AS name,
           data_type AS type, replace(column_default, '::text', '') AS fallback
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_schema = 'haulplan' AND table_name NOT LIKE 'haulplan%'
    ORDER BY table_name COLLATE "C", ordinal_position"""


class Rules:
    """What a client sees by SQL alone. Both databases take the same statements."""

    AFTER_AN_EDIT = dict(draft="draft", ready="ready", solving="ready", done="stale",
                         partial="stale", failed="failed", cancelled="cancelled", stale="stale")

    def setUp(self):
        super().setUp()
        self.submit([ORDER], "first")
        self.submit([ORDER], "second")
        self.insert("order_fields", batch_id=1, order_id=1, name="Customer", value="Acme")
        self.insert("baseline_loads", batch_id=1, vehicle="T1", seq=1, order_id=1)

    def statuses_after(self, sql, before):
        self.db.execute("BEGIN")
        self.db.execute("UPDATE batches SET status = ?", (before,))
        self.db.execute(sql)
        after = self.status(1), self.status(2)
        self.db.execute("ROLLBACK")
        return after

    def edits_of(self, table, where, but=()):
        others = dict(objective="time", method="classic", vehicle_use="all",
                      load_sizing="by_vehicle")
        for column in self.rows(self.columns):
            name = column["name"]
            if column["owner"] == table and name not in but:
                value = "2030-03-04" if "time" in column["type"] else others.get(name, 77)
                yield f"UPDATE {table} SET {name} = '{value}' WHERE {where}"

    def test_an_edit_of_its_orders_requeues_a_solving_batch_and_makes_a_planned_one_stale(self):
        for edit in [*self.edits_of("orders", "id = 1"), *self.edits_of("order_fields", "true"),
                     "DELETE FROM orders WHERE id = 1", "DELETE FROM order_fields",
                     "INSERT INTO orders (batch_id, origin, destination) VALUES (1, 'A', 'B')"]:
            for before, after in self.AFTER_AN_EDIT.items():
                self.assertEqual(self.statuses_after(edit, before), (after, before), edit)
        move = "UPDATE orders SET batch_id = 2, reference = NULL WHERE id = 1"
        self.assertEqual(self.statuses_after(move, "done"), ("stale", "stale"))

    def test_an_edit_of_its_options_or_baseline_requeues_only_a_solving_batch(self):
        no_options = ["id", "reference", "status", "attempts", "claim", "started_at", "finished_at",
                      "error", "quantity_unit"]
        for edit in [*self.edits_of("batches", "id = 1", but=no_options),
                     *self.edits_of("baseline_loads", "true"), "DELETE FROM baseline_loads"]:
            self.assertEqual(self.statuses_after(edit, "solving"), ("ready", "solving"), edit)
            self.assertEqual(self.statuses_after(edit, "done"), ("done", "done"), edit)

    def test_writing_the_same_values_again_is_no_edit(self):
        upsert = ("INSERT INTO orders (id, batch_id, reference, origin, destination) VALUES "
                  "(NULL, 1, 'SO-1', 'A', 'B') ON CONFLICT (batch_id, reference) DO ")
        for sql in ("UPDATE orders SET origin = 'A', priority = NULL", upsert + "NOTHING",
                    upsert + "UPDATE SET origin = excluded.origin, priority = excluded.priority",
                    "UPDATE batches SET objective = NULL, fleet = 'default', error = 'x'"):
            for status in ("solving", "done"):
                self.assertEqual(self.statuses_after(sql, status), (status, status), sql)

    def test_an_explicit_null_gives_the_default_and_a_blank_reference_is_none(self):
        for _ in range(2):
            self.insert("batches", id=None, reference=" \u00a0", status=None, objective=None)
            self.db.execute("INSERT INTO vehicles (code, location, fleet, available) VALUES "
                            "('T1', 'A', NULL, NULL) ON CONFLICT (fleet, code) DO NOTHING")
        self.assertEqual(self.rows("SELECT reference, status, objective FROM batches WHERE id > 2"),
                         [dict(reference=None, status="draft", objective="cost")] * 2)
        self.assertEqual(self.rows("SELECT fleet, available FROM vehicles"),
                         [dict(fleet="default", available=1)])

    def test_a_missing_column_a_repeated_key_or_an_unlisted_option_is_refused(self):
        for table, row, words in [("batches", dict(method="best"), "method must be auto or"),
                                  ("batches", dict(reference="first"), "reference"),
                                  ("orders", dict(batch_id=1, origin="A"), "destination")]:
            with self.assertRaisesRegex(sqlite3.IntegrityError, words):
                self.insert(table, row)
        self.insert("orders", batch_id=99, origin="", destination="B", quantity=-1)

    def test_ready_resets_attempts_cancelling_stamps_and_no_claim_is_revived(self):
        self.db.execute("UPDATE batches SET status = 'solving', attempts = 2, claim = 7")
        self.db.execute("UPDATE batches SET status = 'ready' WHERE id = 1")
        self.db.execute("UPDATE batches SET status = 'solving' WHERE id = 1")
        self.db.execute("UPDATE batches SET status = 'cancelled' WHERE id = 2")
        self.insert("batches", status="solving", claim=7)
        self.assertEqual([tuple(row) for row in self.db.execute(
            "SELECT attempts, claim, finished_at IS NOT NULL FROM batches ORDER BY id")],
            [(0, 0, False), (2, 7, True), (0, 0, False)])

    def test_rows_follow_their_order_and_go_with_their_batch_and_no_id_is_reused(self):
        self.db.execute("UPDATE orders SET id = 9, batch_id = 2, reference = NULL WHERE id = 1")
        self.assertEqual(self.rows("SELECT batch_id, order_id FROM order_fields"),
                         [dict(batch_id=2, order_id=9)])
        self.db.execute("DELETE FROM orders WHERE id = 9")
        self.assertEqual(self.rows("SELECT * FROM order_fields"), [])
        self.haulplan("daemon", "--once")
        self.assertTrue(self.rows("SELECT * FROM batch_messages"))
        with self.assertRaisesRegex(sqlite3.IntegrityError, "id of a batch"):
            self.db.execute("UPDATE batches SET id = 9 WHERE id = 1")
        self.insert("batches", id=50)
        self.db.execute("DELETE FROM batches")
        for column in self.rows(self.columns):
            if column["name"] == "batch_id":
                self.assertEqual(self.rows(f"SELECT * FROM {column['owner']}"), [])
        self.assertEqual(self.insert("batches", reference="first"), 51)


class RulesInSQLite(Rules, DatabaseTest):
    columns = COLUMNS_IN_SQLITE


class RulesInPostgreSQL(Rules, OnPostgreSQL):
    columns = COLUMNS_IN_POSTGRESQL

    def test_truncating_is_deleting(self):
        self.assertEqual(self.statuses_after("TRUNCATE orders", "done"), ("stale", "stale"))
        self.db.execute("TRUNCATE batches")
        self.assertEqual(self.rows("SELECT * FROM orders, order_fields, baseline_loads"), [])
        self.assertEqual(self.rows("SELECT * FROM orders"), [])


class SamplesOnPostgreSQL(SamplePlanTest, OnPostgreSQL):
    pass


def comparable(column, value):
    if column in ("solve_ms", "planned_at", "started_at", "finished_at", "claim"):
        return value is not None
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\dT[\d:]{8}[+-]\d\d:\d\d", value):
        value = datetime.fromisoformat(value).timestamp()
    return float(f"{value:.12g}") if isinstance(value, (int, float)) else value


class NoDrift(SamplePlanTest):
    """self is the SQLite side, and self.other the PostgreSQL side."""

    def setUp(self):
        super().setUp()
        self.other = SamplesOnPostgreSQL()
        self.other.setUp()
        self.addCleanup(self.other.doCleanups)

    def test_tables_and_views_have_the_same_columns_defaults_and_first_rows(self):
        in_sqlite, ours = self.rows(COLUMNS_IN_SQLITE), self.other.rows(COLUMNS_IN_POSTGRESQL)
        affinities = {"bigint": "INTEGER", "integer": "INTEGER", "numeric": "REAL", "text": "TEXT",
                      "timestamp with time zone": "TEXT"}

        def outline(columns, affinity):
            return [(c["owner"], c["name"], c["fallback"], c["is_view"] or affinity(c["type"]))
                    for c in columns]
        self.assertEqual(outline(ours, affinities.get), outline(in_sqlite, str),
                         "views are written by hand in sql/postgresql/views.sql")
        for column in ours:
            if column["name"].endswith(("_cost", "_at", "_until")):
                self.assertIn(column["type"], ("numeric", "timestamp with time zone"), column)
        self.assert_same_rows(["cost_tables", "hours_rules"])

    def test_each_kind_of_trigger_in_sqlite_has_been_thought_of(self):
        templates = "".join(path.read_text() for path in (ROOT / "sql/triggers").glob("*.sql"))
        known = (r"(remove|note|mark)_\w+_body|(batches|orders)_(before|after)_\w+|claim_\w+"
                 r"|report_(inserted|rewritten)"
                 r"|batches_(delete|keep_id|ready|options|cancelled)|orders_(insert|rekey|delete)"
                 r"|{table}_(newcomer|moved|\w+_defaults|blank_reference|null_key|update|insert"
                 r"|delete)")
        names = re.findall(r"CREATE TRIGGER haulplan_(\S+)", templates)
        self.assertGreater(len(names), 10)
        self.assertEqual([name for name in names if not re.fullmatch(known, name)], [],
                         "give PostgreSQL this rule too, in sql/postgresql/rules.sql")

    def assert_same_rows(self, tables):
        for table in tables:
            rows = [[[(name, comparable(name, value)) for name, value in row.items()]
                     for row in side.rows(f"SELECT * FROM {table}")] for side in (self, self.other)]
            self.assertCountEqual(*rows, table)

    def assert_same_results(self, plan, zone, *filled):
        self.other.db.execute(f"SET TimeZone = '{zone}'")
        for side in self, self.other:
            plan(side)
        tables = {c["owner"] for c in self.rows(COLUMNS_IN_SQLITE) if c["name"] == "batch_id"}
        self.assert_same_rows(tables - {"orders"})
        for table in filled:
            self.assertTrue(self.other.rows(f"SELECT * FROM {table}"), table)

    def test_a_day_with_every_kind_of_cost_gives_the_same_rows(self):
        odd = "tab\t line\n return\r back\\slash \\N 'quote' \x01 é 車"
        self.assert_same_results(
            lambda side: side.plan_day(pit="Três \\N", baseline=TWO_TRUCK_BASELINE, fleet_sweep=1,
                                       own=[(1, "Notes", odd), (2, "Null", "\\N")]),
            "America/Sao_Paulo", "route_steps", "unassigned", "baseline_plans", "fleet_options")
        self.assertEqual(self.other.value("SELECT total_cost::text FROM plans"), "521.1")
        self.assertEqual(self.other.value("SELECT value FROM plan_order_fields WHERE order_id = 1"),
                         odd)

    def test_shifts_give_the_same_rows(self):
        self.assert_same_results(lambda side: side.plan_shifts(), "Europe/London", "route_shifts",
                                 "stored_route_steps")

    def test_the_classic_method_gives_the_same_rows(self):
        self.assert_same_results(
            lambda side: side.plan_mining(1, method="classic", plan_start="2030-03-04"), "UTC",
            "classic_stages")

    def need_column(self, table, name):
        if not self.value("SELECT 1 FROM pragma_table_info(?) WHERE name = ?", table, name):
            self.skipTest(f"{table} has no column {name}")

    def test_a_vehicles_own_cost_table_is_in_the_snapshot(self):
        self.need_column("vehicles", "cost_table")
        for side in self, self.other:
            side.insert("costs", dict(loaded_cost=9), dict(loaded_cost=4, cost_table="own"),
                        origin="A", destination="B")
            side.insert("vehicles", code="T1", location="A", cost_table="own")
            side.plan([ORDER])
        self.assertEqual(self.other.value("SELECT total_cost FROM plans"), 4)
        self.assert_same_rows(["batch_messages"])

    def test_planning_again_keeps_the_same_loads(self):
        self.need_column("batches", "replan_at")
        self.other.db.execute("SET TimeZone = 'America/Sao_Paulo'")
        for side in self, self.other:
            side.plan_day()
            side.db.execute("UPDATE orders SET quantity = 20 WHERE reference = 'SO-2'")
            side.db.execute("UPDATE batches SET replan_at = '2030-03-04 09:00', status = 'ready'")
            side.haulplan("daemon", "--once")
        self.assertEqual(self.other.value("SELECT min(depart_at) FROM route_loads"),
                         "2030-03-04T08:00:00-03:00")
        self.assert_same_rows(["routes", "route_loads", "batch_messages"])

    def test_numbers_keep_every_digit(self):
        numbers = [1e-7, 0.1, 1 / 3, 2.5, 0.00005, 123456.789012345, 99999999999.9999, 1e15 + 2]
        self.other.insert("costs", origin="A", destination="B", loaded_cost=0.0001)
        self.other.insert("costs", origin="B", destination="A", empty_cost=0)
        self.other.insert("locations", code="A", latitude=-0.0005, longitude=-179.123456789)
        self.other.insert("vehicles", code="T1", location="A")
        self.other.plan([dict(ORDER, reference=None, quantity=number) for number in numbers])
        self.assertEqual([row[0] for row in self.other.db.execute(
            "SELECT quantity FROM route_loads ORDER BY order_id")], self.quantities_of(numbers))
        self.assertEqual(self.other.rows("SELECT latitude, longitude FROM plan_places "
                                         "WHERE code = 'A'"),
                         [dict(latitude=-0.0005, longitude=-179.123456789)])

    def quantities_of(self, numbers):
        self.insert("costs", dict(origin="A", destination="B", loaded_cost=0.0001),
                    dict(origin="B", destination="A", empty_cost=0))
        self.insert("vehicles", code="T1", location="A")
        self.plan([dict(ORDER, reference=None, quantity=number) for number in numbers])
        rows = self.db.execute("SELECT quantity FROM route_loads ORDER BY order_id").fetchall()
        self.assertGreater(len(rows), 5)
        return [row[0] for row in rows]


class Snapshots(LinkTest):
    def test_only_the_batchs_fleet_and_cost_table_count_and_a_blank_name_is_the_default(self):
        self.db.execute("UPDATE costs SET cost_table = ' ' WHERE origin = 'Site';"
                        "INSERT INTO costs (cost_table, origin, destination, loaded_cost) VALUES"
                        " ('dear', 'Quarry', 'Site', 900), ('夜', 'Quarry', 'Site', 700);"
                        "INSERT INTO vehicles (fleet, code, location)"
                        " VALUES ('o''x', 'X', 'Quarry')")
        self.submit(shuttle(), "blank", fleet="", cost_table="\u3000")
        self.submit(shuttle(1), "named", fleet="o'x", cost_table="dear")
        self.submit(shuttle(1), "no ascii", cost_table="夜")
        self.drain()
        self.assertEqual([tuple(row) for row in self.db.execute(
            "SELECT vehicle, total_cost FROM routes ORDER BY batch_id")],
            [("T1", 260), ("X", 900), ("T1", 700)])

    def test_values_that_only_postgresql_has_are_reported_and_the_rest_is_planned(self):
        [good] = shuttle(1)
        bad = [("quantity", "NaN"), ("quantity", "Infinity"), ("load_size", "1e400"),
               ("pickup_until", "infinity"), ("pickup_from", "0044-03-15 BC")]
        batch = self.plan([good] + [good | {name: value} for name, value in bad])
        self.assertEqual(self.status(batch), "partial")
        messages = [row["message"] for row in self.results("batch_messages", batch)]
        for (name, _), message in zip(bad, sorted(messages), strict=True):
            self.assertIn(f"{name} is ", message)

    def test_a_databases_own_defaults_change_nothing(self):
        for setting in ("DateStyle = 'German'", "TimeZone = 'Asia/Kolkata'", "search_path = ''",
                        "default_transaction_isolation = 'serializable'",
                        "standard_conforming_strings = off", "client_encoding = 'LATIN1'"):
            self.db.execute(f"ALTER DATABASE {self.database} SET {setting}")
        self.db.execute("UPDATE costs SET loaded_minutes = 60, empty_minutes = 60")
        more = dict(cargo="車\\", pickup_from="2030-03-04 08:00:00.5-03")
        batch = self.plan([shuttle(1)[0] | more])
        [load] = self.results("route_loads", batch)
        self.assertEqual((load["cargo"], load["load_at"]), ("車\\", "2030-03-04T11:00:01+00:00"))


class OpenTransactions(LinkTest):
    """SQLite has one writer at a time. Here an edit may be under way at any moment."""

    def editor(self, begin="BEGIN"):
        erp = self.connect("erp")
        erp.execute(f"{begin}; SELECT count(*) FROM batches")
        return erp

    def test_a_batch_that_is_being_edited_waits_and_holds_up_no_other(self):
        edited, other = self.submit(shuttle(), "edited", priority=1), self.submit(shuttle())
        first, second = self.editor(), self.editor()
        for erp in first, second:
            erp.execute("SET lock_timeout = '5s'; INSERT INTO orders (batch_id, origin,"
                        f" destination, quantity) VALUES ({edited}, 'Quarry', 'Site', 25)")
        self.start()
        self.outcome(other)
        first.execute("COMMIT")
        self.assertEqual(self.outcome(self.submit(shuttle(), "later")), "done")
        self.assertEqual(self.status(edited), "ready")
        second.execute("COMMIT")
        self.outcome(edited)
        self.assert_all_planned()

    def test_an_edit_from_a_snapshot_older_than_the_claim_cannot_slip_by(self):
        for status in "ready", "draft":
            batch = self.submit(shuttle(), status)
            self.db.execute("UPDATE batches SET status = ? WHERE id = ?", (status, batch))
            erp = self.editor("BEGIN ISOLATION LEVEL REPEATABLE READ")
            self.db.execute("UPDATE batches SET status = 'ready' WHERE status = 'draft'")
            self.drain()
            with self.assertRaisesRegex(ServerError, "could not serialize"):
                erp.execute(f"UPDATE orders SET quantity = 75 WHERE batch_id = {batch}")

    def test_a_plan_waits_for_an_open_edit_and_is_stored_only_if_that_is_rolled_back(self):
        self.configure(log_level="debug")
        link = self.start()
        erps = {}
        for ending in "ROLLBACK", "COMMIT":
            batch, _ = self.hold(link, f"held {ending}")
            erps[ending] = self.editor()
            erps[ending].execute(f"UPDATE orders SET quantity = 75 WHERE batch_id = {batch}")
        self.open_gate()
        link.wait_for_log("has locked the batch", 2)
        self.assertEqual(self.rows("SELECT * FROM plans"), [])
        for ending, erp in erps.items():
            erp.execute(ending)
        wait_until(lambda: self.status(1) == self.status(2) == "done")
        self.assert_all_planned()
        self.assertEqual(link.log().count("is being planned"), 3)

    def test_a_client_may_delete_a_batch_while_its_results_are_being_replaced(self):
        batch = self.plan(shuttle())
        gate = self.stall_deliveries()
        self.db.execute("UPDATE batches SET status = 'ready'")
        link = self.start()
        self.wait_for_stall()
        erp = self.connect("erp")
        deleting = threading.Thread(target=erp.execute, args=["DELETE FROM batches"])
        deleting.start()
        wait_until(lambda: self.value("SELECT count(*) FROM pg_locks WHERE NOT granted") == 2)
        gate.close()
        deleting.join()
        link.wait_for_log("was deleted")
        self.assertEqual((self.status(batch), self.results("route_loads", batch)), (None, []))


class Roles(OnPostgreSQL):
    def test_each_role_has_what_it_needs_and_no_more(self):
        statements = {
            "INSERT INTO batches (id, reference) VALUES (NULL, 'x'), (70, 'y')": "erp",
            "INSERT INTO orders (batch_id, origin, destination) VALUES (1, 'A', 'B')": "erp",
            "INSERT INTO batches DEFAULT VALUES; SELECT lastval()": "erp",
            "DELETE FROM batches": "erp", "UPDATE costs SET loaded_cost = 1": "erp",
            "UPDATE batches SET priority = 1": "erp", "UPDATE batches SET error = ''": "erp link",
            "SELECT * FROM costs, orders": "erp link", "DELETE FROM plans": "link",
            "SELECT * FROM batches, route_loads, daemon_heartbeat": "erp report link",
            "SELECT * FROM batch_summaries, driver_sheets, route_steps": "erp report",
            "DELETE FROM haulplan_leases": "link", "UPDATE plans SET loads = 0": "",
            "TRUNCATE orders": "", "CREATE TABLE haulplan.mine ()": "",
            "DELETE FROM haulplan_format": ""}
        self.plan([ORDER])
        for role in "erp", "report", "link":
            client = self.connect(role)
            for sql, allowed in statements.items():
                try:
                    client.execute(f"BEGIN; {sql}")
                    state = None
                except ServerError as error:
                    state = error.state
                client.execute("ROLLBACK")
                self.assertEqual(state, None if role in allowed else "42501", (role, sql))


class Installation(OnPostgreSQL):
    def init(self, user="owner", **options):
        return self.haulplan("link", self.conninfo(user), "--init", db=False, **options)

    def make_older(self):
        """As an earlier version left it: without a table, a column and a view."""
        self.db.execute(
            "DROP TABLE closed_legs; DROP VIEW order_costs;"
            "ALTER TABLE batches DROP COLUMN fewest_vehicles CASCADE;"
            "DELETE FROM haulplan_objects WHERE name ~ '^closed_legs|^order_costs|fewest_vehicles';"
            "UPDATE haulplan_format SET version = 1, fingerprint = ''")

    def test_repeating_it_waits_for_no_client_and_brings_back_no_deleted_row(self):
        self.db.execute("DELETE FROM hours_rules WHERE name = 'us'")
        self.connect("erp").execute("BEGIN; INSERT INTO batches DEFAULT VALUES")
        self.assertIn("up to date", self.init().stdout)
        self.assertEqual(self.value("SELECT count(DISTINCT name) FROM hours_rules"), 2)

    def test_an_older_schema_is_refused_and_then_migrated_with_all_that_it_holds(self):
        batch = self.submit([])
        columns = self.rows(COLUMNS_IN_POSTGRESQL)
        self.db.execute("CREATE VIEW public.mine AS SELECT * FROM driver_sheets")
        self.make_older()
        self.assertIn("--init", self.haulplan("daemon", "--once", expect=1).stderr)
        self.assertIn("upgraded", self.init().stdout)
        self.assertCountEqual(self.rows(COLUMNS_IN_POSTGRESQL), columns)
        self.haulplan("daemon", "--once")
        self.assertEqual((self.status(batch), self.rows("SELECT * FROM mine")), ("done", []))

    def test_a_name_that_an_erp_has_taken_is_named_and_nothing_changes(self):
        self.make_older()
        for name, take, free in [
                ("closed_legs", "CREATE TABLE closed_legs ()", "DROP TABLE closed_legs"),
                ("order_costs", "CREATE VIEW order_costs AS SELECT", "DROP VIEW order_costs"),
                ("fewest_vehicles", "ALTER TABLE batches ADD fewest_vehicles text", "")]:
            self.db.execute(take)
            before = self.rows(COLUMNS_IN_POSTGRESQL)
            self.assertRegex(self.init(expect=1).stderr, f'unchanged.*"{name}".* already exists')
            self.assertEqual(self.rows(COLUMNS_IN_POSTGRESQL), before)
            self.db.execute(free)

    def test_a_newer_schema_is_left_alone(self):
        self.db.execute("UPDATE haulplan_format SET version = 99")
        for done in self.init(expect=1), self.haulplan("daemon", "--once", expect=1):
            self.assertIn("upgrade haulplan", done.stderr)

    def test_a_dump_restores_to_a_working_schema(self):
        self.submit([])
        programs = cluster().programs
        dump = subprocess.check_output([programs / "pg_dump", self.conninfo("owner")])
        self.database = self.create_database()
        subprocess.run([programs / "psql", "-X", "-v", "ON_ERROR_STOP=1", self.conninfo("owner")],
                       input=dump, check=True, capture_output=True)
        self.assertIn("up to date", self.init().stdout)
        self.db = self.connect("erp")
        self.assertEqual((self.plan([], "next"), self.status(1)), (2, "done"))

    def test_an_owner_who_may_not_create_the_roles_is_told_and_gets_the_rest(self):
        cluster().run("CREATE USER modest; ALTER ROLE haulplan_report RENAME TO away")
        self.addCleanup(cluster().run, "ALTER ROLE away RENAME TO haulplan_report")
        self.database = self.create_database()
        self.connect().execute("CREATE SCHEMA haulplan AUTHORIZATION modest")
        self.assertIn("may not create the roles haulplan_report;", self.init("modest").stderr)
        self.db = self.connect("erp")
        self.assertEqual(self.status(self.plan([])), "done")

    def test_a_plain_user_may_install_it_in_another_encoding(self):
        cluster().run("CREATE USER plain")
        self.database = self.create_database(
            "OWNER plain TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
        self.assertIn("--init", self.haulplan("daemon", "--once", expect=1).stderr)
        self.assertIn("is ready", self.init("plain").stdout)
        self.db = self.connect("erp")
        batch = self.plan([dict(ORDER, origin="São João")])
        self.assertEqual(self.results("unassigned", batch)[0]["origin"], "São João")

    def test_the_manuals_examples_work(self):
        page = (ROOT / "docs/manual/postgresql.md").read_text()
        self.db.execute((ROOT / "sql/examples/mining.sql").read_text())
        self.haulplan("daemon", "--once")
        self.assertEqual(self.value("SELECT total_cost FROM plans"), 32560)
        examples = re.findall(r"(?s)```sql\n(.*?)```", page)
        self.assertGreater(len(examples), 3)
        for example in examples:
            self.db.execute(example)
