"""`restore`, and the checks that keep `backup` from making a bad copy."""

import os
import resource
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from daemon_harness import DAEMON_USER, WRITERS, DaemonTest, shuttle
from harness import ROOT, needs_root, wait_until


def run(path, script):
    with closing(sqlite3.connect(path, isolation_level=None)) as db:
        db.executescript(script)


def references(path):
    with closing(sqlite3.connect(path)) as db:
        return [name for (name,) in db.execute("SELECT reference FROM batches ORDER BY id")]


def overwrite(path, start, data):
    with path.open("r+b") as file:
        file.seek(start)
        file.write(data)


def root_page(path, name):
    """Where the table or index starts in the file, and the page size."""
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return db.execute("SELECT (rootpage - 1) * page_size, page_size"
                          " FROM sqlite_master, pragma_page_size WHERE name = ?",
                          (name,)).fetchone()


def spoil_table(path):
    start, size = root_page(path, "orders")
    overwrite(path, start, b"\xff" * size)


def spoil_index_entry(path):
    """Every page stays well formed, but the index no longer matches its table."""
    start, _ = root_page(path, "sqlite_autoindex_batches_1")
    overwrite(path, path.read_bytes().index(b"saved", start), b"X")


def spoil_header(path):
    root_page(path, "orders")
    overwrite(path, 0, b"\xff" * 4096)


def cut_short(path):
    root_page(path, "orders")
    os.truncate(path, path.stat().st_size // 2)


DAMAGE = spoil_table, spoil_index_entry, spoil_header, cut_short


class BackupTest(DaemonTest):
    """self.copy holds the batch 'saved', and the database also the batch 'later'."""

    def setUp(self):
        super().setUp()
        self.copy = self.folder / "backup.db"
        self.submit(shuttle(), "saved")
        self.haulplan("backup", self.copy)
        self.insert("batches", reference="later")

    def restore(self, path=None):
        """Returns the file that keeps what was replaced."""
        output = self.haulplan("restore", path or self.copy).stdout
        self.assertEqual(list(self.folder.rglob("*.part-*")), [])
        return "kept in " in output and Path(output.partition("kept in ")[2].removesuffix(".\n"))


class Restore(BackupTest):
    def test_a_file_that_is_missing_damaged_or_not_ours_changes_nothing(self):
        bad = self.folder / "bad.db"
        self.assertIn("nothing was restored", self.haulplan("restore", bad, expect=7).stderr)
        self.assertFalse(bad.exists())
        spoilers = [
            *DAMAGE, lambda path: path.write_text(""),
            lambda path: path.write_text("from,to\n" * 99),
            *(lambda path, sql=sql: run(path, sql)
              for sql in ("DROP TABLE haulplan_format", "DROP TABLE routes",
                          "UPDATE haulplan_format SET version = 99"))
        ]
        for number, spoil in enumerate(spoilers):
            with self.subTest(number):
                spoil(shutil.copy(self.copy, bad))
                complaint = self.haulplan("restore", bad, expect=1).stderr
                self.assertIn("bad.db", complaint)
                self.assertNotIn(".part-", complaint)
        for other in self.folder, self.path, f"{self.path}-wal":
            self.haulplan("restore", other, expect=1)
        self.assertEqual(references(self.path), ["saved", "later"])
        self.assertEqual(list(self.folder.glob("haulplan.db.*")), [])

    def test_it_keeps_what_it_replaces_in_either_journal_mode_and_across_page_sizes(self):
        self.db.close()
        for mode, size in ("wal", 16384), ("wal", 1024), ("delete", 16384), ("delete", 4096):
            with self.subTest(mode=mode, size=size):
                run(self.path, f"PRAGMA journal_mode = {mode}")
                run(self.path, "REPLACE INTO batches (reference) VALUES ('later')")
                run(self.copy, f"PRAGMA page_size = {size}; VACUUM")
                backup = self.copy.read_bytes()
                self.assertEqual(references(self.restore()), ["saved", "later"])
                self.assertEqual(references(self.path), ["saved"])
                self.assertEqual(self.copy.read_bytes(), backup)
                with closing(sqlite3.connect(self.path)) as db:
                    self.assertEqual(
                        db.execute(
                            "SELECT * FROM pragma_journal_mode, pragma_integrity_check").fetchall(),
                        [(mode, "ok")])

    def test_it_works_over_a_damaged_or_missing_database(self):
        self.db.close()
        for spoil in (*DAMAGE, lambda path: overwrite(path, 100, b"\xff" * 4000), os.unlink):
            with self.subTest(spoil.__name__):
                spoil(self.path)
                kept = self.restore()
                self.assertEqual(bool(kept) and kept.stat().st_size > 0, spoil is not os.unlink)
                self.drain()
                self.db = self.connect()
                self.assert_all_planned()
                self.assertEqual(references(self.path), ["saved"])
                self.db.close()

    def test_the_log_of_a_lost_database_is_not_played_into_the_new_one(self):
        log = Path(f"{self.path}-wal")
        pending = log.read_bytes()
        self.db.close()
        self.path.unlink()
        log.write_bytes(pending)
        self.restore()
        self.assertEqual(references(self.path), ["saved"])

    def test_a_running_daemon_and_an_open_client_carry_on(self):
        self.start()
        self.outcome(1)
        self.hold()
        self.restore()
        self.open_gate()
        self.assertEqual(self.outcome(1), "done")
        self.assertEqual(references(self.path), ["saved"])
        self.assert_all_planned()
        wait_until(lambda: self.value("SELECT state FROM daemon_heartbeat") == "running",
                   seconds=30)

    def test_it_refuses_to_swap_an_unreadable_file_that_is_in_use(self):
        self.start()
        self.outcome(1)
        self.db.close()
        spoil_header(self.path)
        self.assertIn("stop the daemon", self.haulplan("restore", self.copy, expect=1).stderr)

    def test_a_writer_that_holds_the_lock_or_a_full_disk_leaves_the_database_as_it_was(self):
        self.configure(lock_wait_s=0.05)
        self.db.execute("BEGIN IMMEDIATE")
        self.assertIn("locked",
                      self.haulplan("restore", self.copy, "--config", self.config, expect=1).stderr)
        self.db.execute("COMMIT")
        self.haulplan(
            "restore", self.copy, expect=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
        self.assertEqual(references(self.path), ["saved", "later"])
        self.assertEqual(list(self.folder.glob("haulplan.db.*")), [])

    def test_a_backup_of_an_older_format_is_upgraded_on_its_way(self):
        old = shutil.copy(ROOT / "tests/system/fixtures/format-1.db", self.folder / "old.db")
        self.haulplan("backup", self.copy, "--replace", "--db", old, db=False)
        with closing(sqlite3.connect(self.copy)) as db:
            self.assertEqual(db.execute("SELECT version FROM haulplan_format").fetchall(), [(1,)])
        self.restore()
        self.assertEqual(self.rows("SELECT * FROM closed_legs"), [])
        self.assertIn("32560", self.haulplan("show", "mining").stdout)

    @needs_root
    def test_a_swapped_file_keeps_its_owner_and_mode(self):
        self.share()
        self.db.close()
        mode = self.path.stat().st_mode
        spoil_header(self.path)
        self.restore()
        found = self.path.stat()
        self.assertEqual((found.st_uid, found.st_gid, found.st_mode), (DAEMON_USER, WRITERS, mode))


class Backup(BackupTest):
    def test_a_damaged_database_never_replaces_a_good_backup(self):
        good = self.copy.read_bytes()
        for spoil in DAMAGE:
            with self.subTest(spoil.__name__):
                self.path = shutil.copy(self.copy, self.folder / f"{spoil.__name__}.db")
                spoil(self.path)
                self.haulplan("backup", self.copy, "--replace", expect=1)
                self.assertEqual(self.copy.read_bytes(), good)
        self.assertEqual(list(self.folder.glob("*.part-*")), [])

    def test_a_journal_or_log_beside_the_target_is_refused(self):
        for name in "backup.db-journal", "backup.db-wal", "new.db-journal", "new.db-wal":
            leftover = self.folder / name
            leftover.write_text("pages")
            target = self.folder / name.partition("-")[0]
            self.assertIn(name, self.haulplan("backup", target, "--replace", expect=1).stderr)
            leftover.unlink()
        self.haulplan("backup", f"{self.path}-journal", expect=1)

    def test_an_index_that_needs_the_erps_own_collation_or_function_is_no_damage(self):
        self.db.create_collation("backwards", lambda a, b: (a < b) - (a > b))
        self.db.create_function("shout", 1, str.upper, deterministic=True)
        self.db.executescript("""CREATE TABLE names (name); INSERT INTO names VALUES ('a'), ('b');
            CREATE INDEX by_collation ON names (name COLLATE backwards);
            CREATE INDEX by_function ON names (shout(name))""")
        self.haulplan("backup", self.copy, "--replace")
        self.restore()
        self.assertEqual(self.value("SELECT count(*) FROM names"), 2)
