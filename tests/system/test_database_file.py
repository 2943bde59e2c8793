"""Sharing a file with an ERP, and the files that haulplan must refuse and leave unchanged."""

import resource
import shutil
import signal
import sqlite3
from contextlib import closing

from harness import DatabaseTest


class DatabaseFile(DatabaseTest):
    def erp_file(self, script):
        path = self.folder / "erp.db"
        path.unlink(missing_ok=True)
        with closing(sqlite3.connect(path)) as db:
            db.executescript(script)
        return path

    def assert_refused_unchanged(self, path, *words, commands=(["init"], ["daemon", "--once"])):
        before = path.read_bytes()
        for command in commands:
            done = self.haulplan(*command, "--db", path, db=False, expect=None)
            self.assertNotEqual(done.returncode, 0)
            for word in words:
                self.assertIn(word, done.stderr)
            self.assertEqual(path.read_bytes(), before)

    def test_a_database_that_does_not_exist_is_not_made_and_the_error_says_how_to_get_one(self):
        path = self.folder / "absent.db"
        done = self.haulplan("status", "--db", path, db=False, expect=7)
        self.assertIn("'haulplan init'", done.stderr)
        self.assertFalse(path.exists())

    def test_an_erps_tables_and_user_version_are_left_alone(self):
        path = self.erp_file("CREATE TABLE invoices (n); INSERT INTO invoices VALUES (7);"
                             "PRAGMA user_version = 41; PRAGMA application_id = 5")
        for _ in range(2):
            self.haulplan("init", "--db", path, db=False)
        with closing(sqlite3.connect(path)) as db:
            found = db.execute("SELECT * FROM invoices, pragma_user_version, pragma_application_id,"
                               " haulplan_format, (SELECT name FROM cost_tables)").fetchall()
        self.assertEqual(found, [(7, 41, 5, 2, "default")])

    def test_a_new_file_has_large_pages_and_an_erps_file_keeps_its_own(self):
        self.assertEqual(self.value("PRAGMA page_size"), 16384)
        path = self.erp_file("PRAGMA page_size = 2048; CREATE TABLE invoices (n)")
        self.haulplan("init", "--db", path, db=False)
        with closing(sqlite3.connect(path)) as db:
            self.assertEqual(db.execute("PRAGMA page_size").fetchone(), (2048,))

    def test_every_clashing_name_is_listed_and_the_file_is_unchanged(self):
        for journal in ("delete", "wal"):
            path = self.erp_file(f"PRAGMA journal_mode = {journal}; CREATE TABLE Orders (n);"
                                 "CREATE VIEW routes AS SELECT 1; CREATE TABLE invoices (n)")
            self.assert_refused_unchanged(path, "table Orders, view routes", commands=[["init"]])

    def test_a_refused_files_pending_log_is_not_copied_into_it(self):
        path, copy = self.folder / "live.db", self.folder / "crashed.db"
        with closing(sqlite3.connect(path)) as db:
            db.executescript("PRAGMA journal_mode = wal; CREATE TABLE vehicles (n)")
            for suffix in ("", "-wal"):
                shutil.copy(f"{path}{suffix}", f"{copy}{suffix}")
        self.assert_refused_unchanged(copy, "table vehicles", commands=[["init"]])

    def test_a_file_that_is_no_database_is_refused_and_unchanged(self):
        path = self.folder / "orders.csv"
        for text in ("origin,destination\n" + "A,B\n" * 500, "A,B\n", "\n"):
            path.write_text(text)
            self.assert_refused_unchanged(path, "orders.csv is not a SQLite database")

    def test_a_newer_format_is_refused_and_unchanged(self):
        self.db.execute("UPDATE haulplan_format SET version = 999")
        self.db.close()
        self.assert_refused_unchanged(self.path, "format 999", "newer",
                                      commands=(["init"], ["daemon", "--once"], ["status"]))

    def test_a_database_without_haulplans_tables_points_to_init(self):
        self.assert_refused_unchanged(self.erp_file("CREATE TABLE invoices (n)"), "haulplan init",
                                      commands=[["status"]])

    def test_a_migration_that_fails_halfway_leaves_nothing_behind(self):
        def limit_file_size():
            signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
            resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))

        path = self.erp_file("CREATE TABLE invoices (n)")
        done = self.haulplan("init", "--db", path, db=False, expect=None,
                             preexec_fn=limit_file_size)
        self.assertNotEqual(done.returncode, 0)
        with closing(sqlite3.connect(path)) as db:
            names = db.execute("SELECT name FROM sqlite_master").fetchall()
        self.assertEqual(names, [("invoices",)])
        self.haulplan("init", "--db", path, db=False)

    def test_a_name_is_always_a_file_and_never_a_uri(self):
        for name in (":memory:", "file:plans.db?mode=memory"):
            self.haulplan("init", "--db", name, db=False, cwd=self.folder)
            self.assertGreater((self.folder / name).stat().st_size, 0)
