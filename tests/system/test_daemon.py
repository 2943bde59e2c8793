"""The daemon's queue, its workers, and how it shares the database."""

import os
import re
import signal
import sqlite3
import subprocess
import time
from datetime import datetime, timedelta, timezone

from daemon_harness import DaemonTest, is_alive, shuttle
from harness import wait_until


def from_now(**delta):
    return datetime.now(timezone.utc) + timedelta(**delta)


class Queue(DaemonTest):
    def test_a_running_daemon_plans_what_is_committed_and_leaves_drafts(self):
        self.start()
        draft = self.insert("batches", reference="draft")
        batch = self.submit(shuttle(3))
        self.assertEqual(self.outcome(batch), "done")
        self.assertEqual(self.results("plans", batch)[0]["total_cost"], 420)
        row = self.batch(batch)
        self.assertEqual((row["attempts"], row["error"]), (1, None))
        for stamp in row["started_at"], row["finished_at"]:
            self.assertRegex(stamp, r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$")
        self.assertEqual(self.status(draft), "draft")

    def test_batches_go_by_priority_and_then_by_id(self):
        self.configure(workers=1)
        for reference, priority in ("c", 0), ("e", -1), ("a", 7), ("d", None), ("b", 7):
            self.submit(shuttle(), reference, priority=priority)
        self.assertEqual(re.findall(r"\((\w)\) done", self.drain()), list("abcde"))

    def test_not_before_is_read_in_the_zone_of_the_batch_or_else_the_configured_one(self):
        self.configure(time_zone="Asia/Tokyo")
        soon = f"{from_now(hours=2):%F %T}"
        in_tokyo = self.submit(shuttle(), "past", not_before=soon)
        in_utc = self.submit(shuttle(), "to come", not_before=soon, time_zone="UTC", priority=9)
        with_offset = self.submit(shuttle(), "offset", not_before=soon + "Z")
        self.drain()
        self.assertEqual([self.status(batch) for batch in (in_tokyo, in_utc, with_offset)],
                         ["done", "ready", "ready"])

    def test_a_batch_is_planned_when_its_time_comes_though_nothing_is_written(self):
        self.start()
        due = f"{from_now(seconds=2):%FT%TZ}"
        batch = self.submit(shuttle(), not_before=due)
        self.assertEqual(self.outcome(batch), "done")
        self.assertGreaterEqual(self.batch(batch)["started_at"], due)

    def test_an_unreadable_not_before_fails_the_batch_instead_of_parking_it(self):
        batch = self.plan(shuttle(), not_before="tonight")
        self.assertEqual(self.status(batch), "failed")
        self.assertIn("not_before", self.batch(batch)["error"])

    def test_a_batch_that_a_client_marks_solving_is_not_stuck(self):
        batch = self.insert("batches", status="solving", claim=None)
        self.drain()
        self.assertEqual(self.status(batch), "done")

    def test_a_huge_order_is_refused_in_little_memory(self):
        self.configure(worker_memory_mb=64)
        batch = self.submit([shuttle()[0] | {"quantity": 1e12, "load_size": 1}])
        self.drain()
        self.assertEqual((self.status(batch), self.batch(batch)["attempts"]), ("failed", 1))
        self.assertIn("max_loads", self.batch(batch)["error"])

    def test_the_configured_limit_reaches_the_worker(self):
        self.configure(max_loads=3)
        batches = [self.submit(shuttle(loads), str(loads)) for loads in (3, 4)]
        self.drain()
        self.assertEqual([self.status(batch) for batch in batches], ["done", "failed"])

    def test_a_plan_that_the_erps_own_trigger_refuses_fails_only_its_batch(self):
        self.db.execute("CREATE TRIGGER erp BEFORE INSERT ON plans WHEN NEW.loads = 3 "
                        "BEGIN SELECT RAISE(ABORT, 'never three'); END")
        refused, other = self.submit(shuttle(3), "three"), self.submit(shuttle(2), "two")
        self.drain()
        self.assertEqual((self.status(refused), self.status(other)), ("failed", "done"))
        self.assertIn("never three", self.batch(refused)["error"])
        self.assertEqual(self.results("route_loads", refused), [])

    def test_a_reference_cannot_forge_a_log_line(self):
        self.submit(shuttle(), "x\n2030-01-01T00:00:00Z error: forged\x1b[2J\u202e")
        log = self.drain()
        self.assertIn(r"(x\n2030-01-01T00:00:00Z error: forged\x1b[2J\u202e) done", log)
        self.assertNotRegex(log, "(?m)^2030|[\x1b\u202e]")


class Edits(DaemonTest):
    def test_an_edit_stops_the_worker_and_the_new_contents_are_planned(self):
        daemon = self.start()
        batch = self.hold()
        [worker] = daemon.workers()
        self.db.execute("UPDATE orders SET quantity = 125")
        wait_until(lambda: not is_alive(worker), "the first worker to end")
        self.open_gate()
        self.outcome(batch)
        self.assert_all_planned()
        self.assertEqual(self.results("plans", batch)[0]["loads"], 5)
        self.assertEqual(self.batch(batch)["attempts"], 1)

    def test_cancelling_stops_the_worker_and_keeps_the_earlier_plan(self):
        daemon = self.start()
        batch = self.submit(shuttle())
        self.outcome(batch)
        earlier = self.results("plans", batch)
        self.db.execute("UPDATE batches SET reference = 'held', status = 'ready'")
        self.wait_for_progress(batch, "solving: solving")
        self.haulplan("cancel", "held")
        wait_until(lambda: not daemon.workers(), "the worker to end")
        self.assertEqual(self.status(batch), "cancelled")
        self.assertEqual(self.results("plans", batch), earlier)
        self.assertIn("was cancelled", daemon.log())

    def test_a_worker_that_is_not_stopped_in_time_still_stores_nothing(self):
        edits = [
            "UPDATE orders SET quantity = 75 WHERE batch_id = {}",
            "UPDATE batches SET objective = 'time' WHERE id = {}",
            "UPDATE batches SET status = 'cancelled' WHERE id = {}",
            "DELETE FROM batches WHERE id = {}",
            "REPLACE INTO batches SELECT * FROM batches WHERE id = {}",
            "DELETE FROM orders WHERE batch_id = {0};"
            "UPDATE batches SET status = 'solving' WHERE id = {0}",
        ]
        self.configure(workers=len(edits) + 1)
        daemon = self.start()
        untouched, *edited = [self.hold(f"held {n}") for n in range(len(edits) + 1)]
        workers = daemon.workers()
        daemon.process.send_signal(signal.SIGSTOP)
        for edit, batch in zip(edits, edited):
            self.db.executescript(edit.format(batch))
        self.open_gate()
        wait_until(lambda: not any(map(is_alive, workers)), "the workers to end")
        self.assertEqual(self.rows("SELECT batch_id FROM plans"), [{"batch_id": untouched}])


class Workers(DaemonTest):
    def test_a_long_solve_does_not_hold_up_a_small_batch(self):
        self.start()
        long = self.hold()
        self.assertEqual(self.outcome(self.submit(shuttle(), "urgent")), "done")
        self.assertEqual(self.status(long), "solving")

    def test_a_reload_adds_workers_and_a_bad_one_keeps_the_settings(self):
        self.configure(workers=1, max_loads=3)
        daemon = self.start()
        self.hold()
        second = self.submit(shuttle(4), "second")
        self.config.write_text("workers = 2;\nmax_loads = 0;\n")
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_for_log(f"{self.config}:2: max_loads must be")
        self.assertEqual(self.status(second), "ready")
        self.configure(workers=2, journal_mode="delete")
        daemon.process.send_signal(signal.SIGHUP)
        self.assertEqual(self.outcome(second), "done")
        self.assertIn('journal_mode stays "wal" until', daemon.log())

    def test_stopping_or_killing_the_daemon_never_counts_against_a_batch(self):
        batch = self.submit(shuttle(), "held")
        for how in signal.SIGTERM, signal.SIGKILL, signal.SIGKILL, signal.SIGKILL, signal.SIGINT:
            daemon = self.start()
            daemon.wait_for_log("is being planned")
            self.wait_for_progress(batch, "solving: solving")
            [worker] = daemon.workers()
            if how == signal.SIGKILL:
                daemon.stop(how)
                wait_until(lambda: not is_alive(worker), "the worker to die with the daemon")
            else:
                self.assertEqual(daemon.stop(how), 0)
                self.assertFalse(is_alive(worker))
                self.assertEqual((self.status(batch), self.batch(batch)["attempts"]), ("ready", 0))
        self.open_gate()
        self.drain()
        self.assert_all_planned()
        self.assertEqual(self.batch(batch)["attempts"], 1)

    def test_a_real_solve_shows_its_progress_and_stops_on_sigterm(self):
        self.configure(time_limit_s=600)
        daemon = self.start()
        batch = self.submit_hard()
        line = self.wait_for_progress(batch, "best cost")
        self.assertRegex(line, r"solving: [\w ]+, [\d.]+ s of 600 s, best cost [\d.]+, bound \d")
        self.assertEqual(daemon.stop(), 0)
        self.assertEqual((self.status(batch), self.results("plans", batch)), ("ready", []))

    def test_the_time_limit_gives_the_best_plan_so_far(self):
        self.configure(time_limit_s=3600)
        batch = self.submit_hard(time_limit_s=1)
        self.drain()
        [plan] = self.results("plans", batch)
        self.assertEqual(plan["quality"], "feasible")
        self.assertLessEqual(plan["lower_bound"], plan["total_cost"])

    def test_a_daemon_leaves_alone_a_batch_that_another_process_is_planning(self):
        daemon = self.start()
        batch = self.insert("batches", reference="elsewhere")
        holder = subprocess.Popen(
            ["python3", "-c", "import fcntl, sys; board = open(sys.argv[1], 'r+b');"
             f"fcntl.lockf(board, fcntl.LOCK_EX, 1, {batch}); print(flush=True); sys.stdin.read()",
             f"{self.path}-daemon"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        with holder:
            holder.stdout.readline()
            self.db.execute("UPDATE batches SET status = 'solving', claim = 5")
            self.outcome(self.submit(shuttle()))
            self.assertEqual(self.status(batch), "solving")
        self.assertEqual(self.outcome(batch), "done")
        self.assertIn("was interrupted", daemon.log())


class Sharing(DaemonTest):
    def test_a_held_write_lock_delays_a_plan_and_does_not_lose_it(self):
        self.start()
        batch = self.hold()
        client = self.connect()
        client.execute("BEGIN IMMEDIATE")
        self.open_gate()
        self.wait_for_progress(batch, "waiting for a lock")
        client.execute("COMMIT")
        self.assertEqual(self.outcome(batch), "done")
        self.assertEqual(self.batch(batch)["attempts"], 1)

    def test_sigterm_is_heeded_while_a_client_holds_the_write_lock(self):
        daemon = self.start()
        self.hold()
        self.db.execute("BEGIN IMMEDIATE")
        self.open_gate()
        self.assertEqual(daemon.stop(), 0)
        self.db.execute("COMMIT")
        self.drain()
        self.assert_all_planned()

    def test_a_second_daemon_exits_and_names_the_first_under_any_name_of_the_file(self):
        first = self.start()
        batch = self.hold()
        os.unlink(f"{self.path}-daemon")
        wait_until(lambda: self.haulplan("status", expect=None).returncode == 0, "a new lock")
        (self.folder / "link.db").symlink_to(self.path)
        for name in self.path, self.folder / "link.db":
            refused = self.haulplan("daemon", "--db", name, db=False, expect=1)
            self.assertIn(f"another daemon, process {first.pid}, is already", refused.stderr)
        self.assertEqual(self.status(batch), "solving")
        self.assertEqual(self.rows("SELECT state, pid FROM daemon_heartbeat"),
                         [{"state": "running", "pid": first.pid}])

    def test_the_rollback_journal_works_and_waits_for_a_reader(self):
        self.db.close()
        self.configure(journal_mode="delete")
        self.assertNotIn("rare race", self.drain())
        self.db = self.connect()
        self.assertEqual(self.value("PRAGMA journal_mode"), "delete")
        self.start()
        batch = self.hold()
        reader = self.connect()
        reader.executescript("BEGIN; SELECT * FROM batches")
        self.open_gate()
        self.wait_for_progress(batch, "waiting for a lock")
        reader.execute("COMMIT")
        self.outcome(batch)
        self.assert_all_planned()

    def test_a_journal_mode_that_cannot_be_changed_is_a_warning(self):
        self.configure(journal_mode="delete")
        self.submit(shuttle())
        self.assertIn("cannot change the journal mode to delete", self.drain())
        self.assert_all_planned()

    def test_the_wal_race_is_mentioned_once_if_this_sqlite_has_it(self):
        version = sqlite3.sqlite_version_info
        patched = version >= (3, 51, 3) or any(
            version[:2] == fix[:2] and version >= fix for fix in [(3, 44, 6), (3, 50, 7)])
        self.submit(shuttle())
        self.assertEqual(self.drain().count("rare race"), 0 if patched else 1)

    def test_an_idle_daemon_writes_nothing_between_heartbeats(self):
        daemon = self.start()
        self.outcome(self.submit(shuttle()))
        daemon.wait_for_log(") done")

        def files():
            return [(path.name, path.stat().st_mtime_ns, path.stat().st_size)
                    for path in sorted(self.folder.iterdir()) if not path.name.endswith("-shm")]
        before = files(), self.value("PRAGMA data_version")
        time.sleep(1)
        self.assertEqual((files(), self.value("PRAGMA data_version")), before)
        daemon.stop()
        self.assertEqual(self.value("SELECT state FROM daemon_heartbeat"), "stopped")
