"""What every system test needs: the real binary, a scratch database and an ERP's connection."""

import os
import sqlite3
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
RELEASE_BINARY = str(ROOT / "build/haulplan")
BINARY = os.environ.get("HAULPLAN", str(ROOT / "build/asan/haulplan"))

needs_shared = unittest.skipUnless((SHARED / "tools").is_dir(), "../shared is absent")
needs_root = unittest.skipUnless(os.geteuid() == 0, "needs root")

INITIALISED = {}


def assert_sanitizers_silent(stderr):
    """A worker's report does not reach the daemon's exit code, so look for it in the log."""
    if "Sanitizer" in stderr or "runtime error:" in stderr:
        raise AssertionError(stderr)


def wait_until(condition, what="the condition", seconds=60):
    """Return the condition's first true value. The limit only catches a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.01)
    return value


class DatabaseTest(unittest.TestCase):
    """Each test gets self.folder, an initialised database at self.path, and self.db open on it."""

    binary = BINARY

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "haulplan.db"
        self.initialise()
        self.db = self.connect()

    def initialise(self):
        """`init` is slow under the sanitizers, so each suite runs it once and keeps its file."""
        if self.binary not in INITIALISED:
            self.haulplan("init")
            INITIALISED[self.binary] = self.path.read_bytes(), self.path.stat().st_mode
        contents, mode = INITIALISED[self.binary]
        self.path.write_bytes(contents)
        self.path.chmod(mode)

    def connect(self):
        db = sqlite3.connect(self.path, timeout=30, isolation_level=None)
        db.row_factory = sqlite3.Row
        self.addCleanup(db.close)
        return db

    def haulplan(self, *arguments, expect=0, db=True, **options):
        """Run a command on the scratch database; expect=None accepts any exit code."""
        command = [self.binary, *map(str, arguments), *(["--db", str(self.path)] if db else [])]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace",
                              timeout=300, **options)
        assert_sanitizers_silent(done.stderr)
        if expect is not None:
            self.assertEqual(done.returncode, expect, done.stderr)
        return done

    def insert(self, table, *rows, **common):
        """Insert dicts, each with the common columns added. Returns the last rowid."""
        last = None
        for row in rows or [{}]:
            row = common | row
            sql = f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
            last = self.db.execute(sql, list(row.values())).lastrowid
        return last

    def rows(self, sql, *parameters):
        return [dict(row) for row in self.db.execute(sql, parameters)]

    def value(self, sql, *parameters):
        row = self.db.execute(sql, parameters).fetchone()
        return row and row[0]

    def submit(self, orders, reference="test", **options):
        """Insert a ready batch in one transaction, as an ERP would. Returns its id."""
        self.db.execute("BEGIN IMMEDIATE")
        batch = self.insert("batches", reference=reference, **options)
        if orders:
            self.insert("orders", *orders, batch_id=batch)
        self.db.execute("UPDATE batches SET status = 'ready' WHERE id = ?", (batch,))
        self.db.execute("COMMIT")
        return batch

    def plan(self, orders, reference="test", **options):
        """Submit a batch and drain the queue. Returns its id."""
        batch = self.submit(orders, reference, **options)
        self.haulplan("daemon", "--once")
        return batch

    def status(self, batch):
        return self.value("SELECT status FROM batches WHERE id = ?", batch)

    def results(self, table, batch):
        return self.rows(f"SELECT * FROM {table} WHERE batch_id = ?", batch)
