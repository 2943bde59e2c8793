"""A database that a release wrote opens, whole, in this program.

Each fixtures/format-N.db was written by the release with that format, and is never edited.
"""

import shutil
import sqlite3
from contextlib import closing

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
