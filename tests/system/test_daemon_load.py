"""The daemon under load: kills, many writers, many batches, and each allocation and write failing.

HAULPLAN_FULL_SIZE=1 runs these at full size, which takes 15 to 25 minutes.
"""

import itertools
import os
import random
import re
import signal
import sqlite3
import subprocess
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from daemon_harness import FULL_SIZE, WRONG_PLANS, DaemonTest, shuttle
from erp_load import run_clients
from harness import RELEASE_BINARY, wait_until


class LoadTest(DaemonTest):
    def wait_until_drained(self):
        wait_until(lambda: not self.value(
            "SELECT count(*) FROM batches WHERE status IN ('ready', 'solving')"), seconds=3000)

    def submit_many(self, references):
        self.db.execute("BEGIN IMMEDIATE")
        for reference in references:
            batch = self.insert("batches", reference=reference, status="ready")
            self.insert("orders", *shuttle(), batch_id=batch)
        self.db.execute("COMMIT")


class Kills(LoadTest):
    def poll_for_half_plans(self, done):
        """Each statement sees one snapshot. Returns how many it looked at."""
        db = sqlite3.connect(self.path, timeout=30)
        for looks in itertools.count():
            if done.wait(0.005):
                db.close()
                return looks
            newest = "id > (SELECT max(id) - 40 FROM batches)"
            self.assertEqual(db.execute(
                WRONG_PLANS.replace("WHERE status", f"WHERE {newest} AND status")).fetchall(), [])
            self.assertEqual(db.execute(
                f"SELECT id FROM batches WHERE {newest} AND status IN ('ready', 'solving') AND "
                "EXISTS (SELECT 1 FROM route_loads WHERE batch_id = id)").fetchall(), [])

    def test_kill_9_at_random_moments_loses_nothing_and_shows_no_half_plan(self):
        self.binary = RELEASE_BINARY  # most of a sanitized worker's life is its start and exit
        rng = random.Random(3)
        names = map(str, itertools.count())
        interrupted = 0
        done = threading.Event()
        with ThreadPoolExecutor() as pool:
            reader = pool.submit(self.poll_for_half_plans, done)
            try:
                for _ in range(200 if FULL_SIZE else 15):
                    while self.value("SELECT count(*) FROM batches WHERE status = 'ready'") < 12:
                        self.submit(shuttle(rng.choice([1, 5, 50, 500])), next(names))
                    daemon = self.launch()
                    daemon.wait_for_log("is being planned", times=rng.randrange(6))
                    time.sleep(rng.uniform(0, 0.03))
                    daemon.stop(signal.SIGKILL)
                    interrupted += self.value(
                        "SELECT count(*) FROM batches WHERE status = 'solving'")
                self.drain()
            finally:
                done.set()
            self.assertGreater(reader.result(), 0)
        self.assertGreater(interrupted, 0)
        self.assert_all_planned()
        self.assertEqual(self.value("SELECT count(*) FROM batches"), int(next(names)))
        self.assertEqual(self.value("SELECT max(attempts) FROM batches"), 1)


class Crowd(LoadTest):
    def plan_for_a_crowd(self, count):
        daemon = self.start()
        report = run_clients(self.path, writers=8, readers=2, batches=count)
        self.assertEqual(report.errors, [])
        self.assertGreater(report.reads, 0)
        self.assertEqual(self.value("SELECT count(*) FROM batches"), count)
        self.assert_all_planned()
        self.assertEqual(daemon.stop(), 0)

    def test_eight_writers_and_two_readers_are_never_locked_out(self):
        self.plan_for_a_crowd(1000 if FULL_SIZE else 24)

    def test_the_rollback_journal_serves_them_in_a_short_burst(self):
        """A burst of 1,000 does lock some clients out; docs/manual/configuration.md says so."""
        self.binary = RELEASE_BINARY
        self.value("PRAGMA journal_mode = DELETE")
        self.configure(journal_mode="delete")
        self.plan_for_a_crowd(24)

    def test_memory_and_descriptors_stay_flat(self):
        self.binary = RELEASE_BINARY  # a sanitizer holds on to freed memory
        daemon = self.start()
        names = map(str, itertools.count())

        def usage_after(count):
            self.submit_many(itertools.islice(names, count))
            self.wait_until_drained()
            wait_until(lambda: not daemon.workers())
            process = Path(f"/proc/{daemon.pid}")
            wait_until(lambda: "haulplan-job" not in (process / "maps").read_text())
            data_kb = int(re.search(r"VmData:\s*(\d+)", (process / "status").read_text())[1])
            return data_kb, len(os.listdir(process / "fd"))

        first_kb, first_descriptors = usage_after(2000 if FULL_SIZE else 50)
        last_kb, last_descriptors = usage_after(10000 if FULL_SIZE else 250)
        self.assertEqual(last_descriptors, first_descriptors)
        self.assertLessEqual(last_kb, first_kb + 256)
        self.assert_all_planned()


@unittest.skipUnless(FULL_SIZE, "takes minutes; set HAULPLAN_FULL_SIZE=1")
class Minutes(LoadTest):
    def test_an_idle_daemon_writes_once_a_minute(self):
        self.start()
        versions = set()
        for _ in range(130):
            versions.add(self.value("PRAGMA data_version"))
            time.sleep(1)
        self.assertEqual(len(versions), 3)

    def test_a_lock_that_is_held_for_minutes_is_logged_once_and_loses_nothing(self):
        daemon = self.start()
        batch = self.hold()
        self.db.execute("BEGIN IMMEDIATE")
        self.open_gate()
        time.sleep(130)
        self.assertIn("locked by another program", self.haulplan("status", expect=6).stdout)
        self.db.execute("COMMIT")
        self.outcome(batch)
        daemon.wait_for_log("planning has resumed")
        self.assertEqual(daemon.log().count("locked by another program"), 1)
        self.assertEqual(daemon.log().count("is being planned"), 1)
        self.assert_all_planned()


class Injection(LoadTest):
    """At full size each call fails in turn; otherwise a sample of them does."""

    binary = RELEASE_BINARY

    def struck(self, fault):
        return (self.faults / fault).exists()

    def fail_in_workers(self, kind, stride):
        numbers = itertools.count(1, 1 if FULL_SIZE else stride)
        while True:
            faults = [f"{kind}-{n}" for n in itertools.islice(numbers, 500 if FULL_SIZE else 30)]
            self.submit_many(faults)
            daemon = self.launch(env=self.environment("fail"))
            self.wait_until_drained()
            self.assertEqual(daemon.stop(), 0)
            if not self.struck(faults[-1]):
                break
        self.assertGreater(len(list(self.faults.glob(f"{kind}-*"))), 5)
        self.assert_all_planned()

    def fail_in_daemon(self, kind, stride):
        self.submit(shuttle())
        for n in itertools.count(1, 1 if FULL_SIZE else stride):
            self.db.execute("UPDATE batches SET status = 'ready'")
            self.db.execute("DELETE FROM plans")
            self.db.close()  # so that the daemon also recovers and checkpoints the log
            fault = f"{kind}-{n}"
            command = [self.binary, "daemon", "--once", "--db", self.path, "--config", self.config]
            subprocess.run(command, env=self.environment("fail", FAULT=fault),
                           stderr=subprocess.DEVNULL, timeout=60)
            self.db = self.connect()
            if self.value("SELECT status FROM batches") != "done":
                self.haulplan("daemon", "--once")
            with self.subTest(fault):
                self.assert_all_planned()
                self.assertEqual(self.value("SELECT attempts FROM batches"), 1)
            if not self.struck(fault):
                break
        self.assertGreater(len(list(self.faults.glob(f"{kind}-*"))), 5)

    def test_a_failed_allocation_in_the_worker_loses_nothing(self):
        self.fail_in_workers("allocation", stride=151)

    def test_a_failed_write_in_the_worker_loses_nothing(self):
        self.fail_in_workers("write", stride=1)

    def test_a_kill_of_the_worker_at_any_write_loses_nothing(self):
        self.fail_in_workers("kill", stride=1)

    def test_a_failed_allocation_in_the_daemon_loses_nothing(self):
        self.fail_in_daemon("allocation", stride=251)

    def test_a_failed_write_in_the_daemon_loses_nothing(self):
        self.fail_in_daemon("write", stride=2)

    def test_a_kill_of_the_daemon_at_any_write_loses_nothing(self):
        self.fail_in_daemon("kill", stride=3)
