"""Crashes, exhausted memory, and a database that is full, missing, read-only or replaced."""

import os
import signal
import subprocess
from pathlib import Path

from daemon_harness import NETWORK, DaemonTest, private_tmpfs, shuttle
from harness import RELEASE_BINARY, needs_root, wait_until

RESUMED = "planning has resumed"


class Crashes(DaemonTest):
    def assert_given_up(self, batch, cause):
        row = self.batch(batch)
        self.assertEqual((row["status"], row["attempts"]), ("failed", 3))
        self.assertIn(cause, row["error"])
        self.assertEqual([message["code"] for message in self.results("batch_messages", batch)],
                         ["worker_crashed"])
        self.assertEqual(self.results("plans", batch), [])

    def test_a_batch_that_crashes_three_times_fails_and_the_others_do_not_pay(self):
        self.configure(workers=1)
        poison = self.plan(shuttle(), "crash", priority=9)  # without the gate, so it has a plan
        self.haulplan("submit", "crash")
        other = self.submit(shuttle(), "other")
        log = self.drain()
        self.assert_given_up(poison, "crashed (Aborted)")
        self.assertEqual((self.status(other), self.batch(other)["attempts"]), ("done", 1))
        self.assertLess(log.index("(other) is being planned"), log.index("attempt 3 of 3"))

    def test_a_batch_that_hangs_is_not_stuck(self):
        batch = self.submit(shuttle(), "hang")
        self.drain()
        self.assert_given_up(batch, "ran far past its time limit")

    def test_a_batch_that_exhausts_its_memory_fails_until_the_limit_is_raised(self):
        self.binary = RELEASE_BINARY
        self.configure(worker_memory_mb=32)
        large, small = self.submit(shuttle(1_000_000), "large"), self.submit(shuttle(), "small")
        self.drain()
        self.assert_given_up(large, "ran out of memory (worker_memory_mb = 32)")
        self.assertEqual(self.status(small), "done")

    def test_crashes_are_remembered_across_restarts_and_forgotten_on_resubmission(self):
        batch = self.submit(shuttle(), "held")
        for attempt, how in (1, signal.SIGTERM), (2, signal.SIGKILL), (3, signal.SIGTERM):
            daemon = self.start()
            daemon.wait_for_log("is being planned")
            self.wait_for_progress(batch, "solving: solving")
            os.kill(daemon.workers()[0], signal.SIGKILL)
            daemon.wait_for_log(f"attempt {attempt} of 3")
            wait_until(lambda: self.batch(batch)["attempts"] > attempt or
                       self.status(batch) == "failed", "the crash to be recorded")
            daemon.stop(how)
        self.assert_given_up(batch, "was killed")
        self.open_gate()
        self.haulplan("submit", "held")
        self.drain()
        self.assert_all_planned()
        self.assertEqual((self.batch(batch)["attempts"], self.batch(batch)["error"]), (1, None))

    def test_workers_still_start_after_an_upgrade_has_replaced_the_program(self):
        copy = self.folder / "haulplan"
        subprocess.run(["cp", self.binary, copy], check=True)
        self.binary = str(copy)
        self.start()
        copy.unlink()
        self.assertEqual(self.outcome(self.submit(shuttle())), "done")


class Files(DaemonTest):
    def assert_logged_once(self, daemon, text):
        daemon.wait_for_log(RESUMED)
        self.assertEqual((daemon.log().count(text), daemon.log().count(RESUMED)), (1, 1),
                         daemon.log())
        self.assertIsNone(daemon.process.poll())

    def test_a_file_that_it_could_never_use_stops_it_and_is_left_unchanged(self):
        self.db.execute("UPDATE haulplan_format SET version = 99")
        self.db.close()
        text = self.folder / "notes.txt"
        text.write_text("not a database, but long enough to have a header\n" * 9)
        for path, complaint in (self.path, "newer"), (text, "not a SQLite database"):
            before = path.read_bytes()
            self.assertIn(complaint, self.haulplan("daemon", "--db", path, db=False,
                                                   expect=1).stderr)
            self.assertEqual(path.read_bytes(), before)
            self.assertFalse(Path(f"{path}-daemon").exists())

    def test_it_waits_for_a_database_that_is_missing_at_the_start(self):
        self.path = self.folder / "later.db"
        self.assertIn("is missing", self.drain(expect=1))
        daemon = self.launch()
        daemon.wait_for_log("is missing")
        self.assertFalse(self.path.exists())
        self.haulplan("init", "--db", self.folder / "made.db", db=False)
        (self.folder / "made.db").rename(self.path)
        self.db = self.connect()
        self.db.executescript(NETWORK)
        self.assertEqual(self.outcome(self.submit(shuttle())), "done")
        self.assert_logged_once(daemon, "is missing")

    def test_a_file_that_is_moved_away_takes_every_commit_with_it_and_may_come_back(self):
        daemon = self.start()
        self.outcome(self.submit(shuttle(), "first"))
        held = self.hold()
        self.db.close()
        home, self.path = self.path, self.path.rename(self.folder / "away.db")
        daemon.wait_for_log("is missing")
        self.assertEqual(daemon.workers(), [])
        self.db = self.connect()
        self.assertEqual(self.value("SELECT group_concat(status) FROM batches"), "done,solving")
        self.db.close()
        self.open_gate()
        self.path = self.path.rename(home)
        self.db = self.connect()
        self.outcome(held)
        self.assert_all_planned()
        self.assert_logged_once(daemon, "is missing")

    def test_a_backup_renamed_over_the_database_is_used_and_not_mixed_with_the_old_log(self):
        self.submit(shuttle(3), "in the backup")
        self.haulplan("backup", self.folder / "backup.db")
        daemon = self.start()
        for n in range(3):
            self.outcome(self.submit(shuttle(), f"later {n}"))
        self.hold()
        (self.folder / "backup.db").rename(self.path)
        daemon.wait_for_log("(in the backup) done", times=2)
        self.db.execute("INSERT INTO batches (reference) VALUES ('through the old connection')")
        self.db = self.connect()
        self.outcome(self.submit(shuttle(), "new"))
        self.assertEqual(self.value("SELECT group_concat(reference) FROM batches"),
                         "in the backup,new")
        self.assert_all_planned()
        self.assertEqual(daemon.log().count("was replaced"), 1)
        self.haulplan("status")

    def test_a_client_that_gets_into_a_new_file_first_keeps_its_commit_and_is_warned_of(self):
        self.db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        self.haulplan("backup", self.folder / "backup.db")
        self.db.close()
        daemon = self.launch()
        wait_until(lambda: self.haulplan("status", expect=None).returncode == 0)
        daemon.process.send_signal(signal.SIGSTOP)
        (self.folder / "backup.db").rename(self.path)
        self.db = self.connect()
        batch = self.submit(shuttle())
        daemon.process.send_signal(signal.SIGCONT)
        self.assertEqual(self.outcome(batch), "done")
        self.assertIn("run PRAGMA integrity_check", daemon.log())

    def test_a_newer_format_that_appears_under_it_blocks_it_and_costs_no_attempt(self):
        daemon = self.start()
        batch = self.hold()
        self.db.execute("UPDATE haulplan_format SET version = 99")
        self.open_gate()
        daemon.wait_for_log("upgrade haulplan")
        self.db.execute("UPDATE haulplan_format SET version = 2")
        self.assertEqual(self.outcome(batch), "done")
        self.assertEqual(self.batch(batch)["attempts"], 1)

    @needs_root
    def test_a_read_only_file_is_logged_once_and_work_resumes(self):
        self.share()
        self.db.executescript(NETWORK)
        daemon = self.start(**self.service)
        self.path.chmod(0o444)
        daemon.wait_for_log("is read-only")
        batch = self.submit(shuttle())
        wait_until(lambda: "but blocked: " in self.haulplan("status", expect=None).stdout)
        self.haulplan("status", expect=6)
        self.assertEqual(self.status(batch), "ready")
        self.path.chmod(0o664)
        self.assertEqual(self.outcome(batch), "done")
        self.assert_logged_once(daemon, "is read-only")
        self.haulplan("status")

    @needs_root
    def test_a_full_disk_is_logged_once_and_work_resumes(self):
        disk = self.folder / "disk"
        disk.mkdir()
        for reference, loads in ("a", 3000), ("b", 3000), ("c", 2):
            self.submit(shuttle(loads), f"held {reference}")
        self.haulplan("backup", self.folder / "seed.db")
        self.path = disk / "haulplan.db"
        seed = ["sh", "-c", f'cp "$0" "{self.path}" && exec "$@"', self.folder / "seed.db"]
        daemon = self.launch(prefix=private_tmpfs(disk, "8m") + seed)
        daemon.wait_for_log("is being planned", times=2)

        def sql(query):
            return subprocess.run(["nsenter", "-m", "-r", "-t", str(daemon.pid), "sqlite3", "-cmd",
                                   ".timeout 30000", self.path, query],
                                  capture_output=True, text=True, check=True).stdout.strip()
        ballast = Path(f"/proc/{daemon.pid}/root{disk}/ballast")
        with self.assertRaises(OSError):
            ballast.write_bytes(bytes(9 << 20))
        self.open_gate()
        daemon.wait_for_log("the disk is full")
        workers = set()
        wait_until(lambda: workers.update(daemon.workers()) or len(workers) > 2, "some retries")
        self.assertEqual(sql("SELECT count(*) FROM route_loads WHERE batch_id < 3"), "0")
        ballast.unlink()
        daemon.wait_for_log(") done", times=3)
        self.assertEqual(sql("SELECT count(*), (SELECT max(attempts) FROM batches), "
                             "(SELECT * FROM pragma_integrity_check) FROM route_loads"),
                         "6002|1|ok")
        self.assert_logged_once(daemon, "error: ")
