"""A database that a release wrote opens, whole, in this program.

Each fixtures/format-N.db was written by the release with that format, and is never edited.
"""

import itertools
import os
import shutil
import signal
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from harness import ROOT, DatabaseTest

FIXTURES = sorted((ROOT / "tests/system/fixtures").glob("format-*.db"))


def columns_of(db):
    names = db.execute("SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
                       " AND name NOT LIKE 'haulplan%' AND name NOT LIKE 'sqlite%'").fetchall()
    return {name: [row[1] for row in db.execute(f"PRAGMA table_info({name})")] for (name,) in names}


def contents(db, columns):
    queries = {table: f"SELECT {', '.join(names)} FROM {table}" for table, names in columns.items()}
    return {table: sorted(repr(tuple(row)) for row in db.execute(query))
            for table, query in queries.items()}


def schema(db):
    return sorted(map(tuple, db.execute("SELECT type, name FROM sqlite_master"))), columns_of(db)


class ReleasedFormats(DatabaseTest):
    def upgrade(self, fixture):
        self.path = self.folder / fixture.name
        shutil.copy(fixture, self.path)
        self.haulplan("init")
        self.db = self.connect()

    def test_every_earlier_format_has_a_fixture(self):
        version = self.value("SELECT version FROM haulplan_format")
        self.assertLessEqual({f"format-{earlier}.db" for earlier in range(1, version)},
                             {fixture.name for fixture in FIXTURES})

    def test_every_row_survives_and_the_schema_equals_a_new_one(self):
        new_schema = schema(self.db)
        for fixture in FIXTURES:
            with self.subTest(fixture.name):
                with closing(sqlite3.connect(f"{fixture.as_uri()}?immutable=1", uri=True)) as old:
                    columns = columns_of(old)
                    before = contents(old, columns)
                self.assertEqual([table for table, rows in before.items() if not rows], [])
                self.upgrade(fixture)
                self.assertEqual(contents(self.db, columns), before)
                self.assertEqual(schema(self.db), new_schema)

    def test_its_plans_can_be_shown_and_its_queue_planned(self):
        for fixture in FIXTURES:
            with self.subTest(fixture.name):
                self.upgrade(fixture)
                self.assertIn("32560", self.haulplan("show", "mining").stdout)
                self.haulplan("daemon", "--once")
                self.assertEqual(self.value("SELECT total_cost FROM plans JOIN batches"
                                            " ON id = batch_id WHERE reference = 'queued'"), 33129)


ERP_OBJECTS = """
    CREATE TABLE erp_log (what, batch_id REFERENCES batches (id));
    INSERT INTO erp_log VALUES ('invoiced', 1);
    CREATE INDEX erp_by_cargo ON orders (cargo);
    ALTER TABLE orders ADD COLUMN erp_customer TEXT DEFAULT 'Acme';
    CREATE VIEW erp_costs AS SELECT reference, total_cost FROM batches JOIN plans ON id = batch_id;
    CREATE TRIGGER erp_audit AFTER UPDATE ON batches
    BEGIN INSERT INTO erp_log VALUES ('changed', NEW.id); END;
    CREATE TRIGGER haulplan_export AFTER INSERT ON plans
    BEGIN INSERT INTO erp_log VALUES ('planned', NEW.batch_id); END;
    INSERT INTO batches (reference, priority) VALUES ('', '');
    PRAGMA user_version = 41;
"""


class SharedWithAnErp(DatabaseTest):
    def old_file(self, script=ERP_OBJECTS):
        self.db.close()
        self.path = Path(tempfile.mkdtemp(dir=self.folder)) / "old.db"
        shutil.copy(FIXTURES[0], self.path)
        self.db = self.connect()
        self.db.executescript(script)

    def test_its_tables_views_and_triggers_survive_and_still_work(self):
        self.old_file()
        columns = columns_of(self.db)
        objects = "SELECT sql FROM sqlite_master WHERE name LIKE 'erp%' OR name = 'haulplan_export'"
        before = contents(self.db, columns), self.rows(objects)
        self.assertIn("upgraded from format 1", self.haulplan("init").stdout)
        self.assertEqual((contents(self.db, columns), self.rows(objects)), before)
        self.assertEqual(self.value("PRAGMA user_version"), 41)
        self.insert("batches", reference="")
        self.haulplan("daemon", "--once")
        self.assertEqual(self.value("SELECT total_cost FROM erp_costs WHERE reference = 'queued'"),
                         33129)
        self.assertEqual(self.value("SELECT count(DISTINCT what) FROM erp_log"), 3)
        self.db.execute("REPLACE INTO batches (id) VALUES (1)")
        self.assertEqual(self.results("orders", 1), [])

    def test_any_command_upgrades_the_file(self):
        for command in ["show", "mining"], ["submit", "mining"], ["daemon", "--once"]:
            self.old_file()
            self.haulplan(*command)
            self.assertGreater(self.value("SELECT version FROM haulplan_format"), 1)

    def test_a_new_name_that_it_has_taken_is_named_and_nothing_changes(self):
        self.old_file(
            """CREATE VIEW Closed_Legs AS SELECT 1; ALTER TABLE orders ADD COLUMN Hold_Reason;
            CREATE TRIGGER haulplan_orders_rekey AFTER INSERT ON costs BEGIN SELECT 1; END""")
        before = list(self.db.iterdump())
        self.assertIn("view Closed_Legs, trigger haulplan_orders_rekey, column orders.Hold_Reason",
                      self.haulplan("init", expect=1).stderr)
        self.assertEqual(list(self.db.iterdump()), before)

    def test_a_migration_that_is_killed_at_any_write_loses_nothing(self):
        for mode in "wal", "delete":
            for writes in (2 ** power for power in itertools.count()):
                self.old_file(f"PRAGMA journal_mode = {mode}; {ERP_OBJECTS}")
                columns, dump = columns_of(self.db), list(self.db.iterdump())
                before = contents(self.db, columns)
                self.db.close()
                done = self.haulplan(
                    "init", expect=None, env=os.environ | {
                        "LD_PRELOAD": str(ROOT / "build/faults/kill_at_write.so"),
                        "KILL_AT_WRITE": str(writes),
                        "ASAN_OPTIONS": "verify_asan_link_order=0"
                    })
                self.db = self.connect()
                if self.value("SELECT version FROM haulplan_format") == 1:
                    self.assertEqual(list(self.db.iterdump()), dump)
                self.haulplan("init")
                self.assertEqual(contents(self.db, columns), before)
                self.assertEqual(self.value("PRAGMA integrity_check"), "ok")
                if done.returncode != -signal.SIGKILL:
                    break
            self.assertEqual(done.returncode, 0)
            self.assertGreater(writes, 16)
