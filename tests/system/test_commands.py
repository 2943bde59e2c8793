"""The command line, and submit, status, cancel, backup and prune."""

import os
import pty
import re
import resource
import signal
import subprocess

from daemon_harness import DaemonTest, shuttle
from harness import ROOT, DatabaseTest


class CommandLine(DatabaseTest):
    def test_every_command_has_help_with_examples_and_a_line_in_the_manual(self):
        overview = self.haulplan("--help", db=False).stdout
        names = re.findall(r"(?m)^  ([a-z-]+) ", overview.split("Options:")[0])
        self.assertLessEqual({"init", "daemon", "submit", "status", "cancel", "show"}, set(names))
        manual = (ROOT / "docs/manual/commands.md").read_text()
        for name in names:
            with self.subTest(name):
                text = self.haulplan(name, "--help", db=False).stdout
                self.assertRegex(text, rf"(?s)^Usage: haulplan {name}.*--db.*Examples:.*{name}")
                self.assertRegex(manual, rf"(?m)^\| [^|]*`{name}\b")
        self.assertEqual(self.haulplan("help", name, db=False).stdout, text)
        self.assertRegex(self.haulplan("--version", db=False).stdout, r"^haulplan \d+\.\d+\.\d+\n$")

    def test_a_bad_command_line_exits_with_2_and_says_why(self):
        lines = {
            "": "Usage:",
            "sumbit": "unknown command 'sumbit'",
            "submit": "name a batch",
            "submit a b": "unexpected argument 'b'",
            "submit a --id 1": "not both",
            "submit --id 1x": "--id must be a whole number",
            "submit a --wiat": "unknown option --wiat",
            "link --password=secret": "unknown option --password\n",
            "submit a --wait=no": "--wait takes no value",
            "status --db": "--db needs a value",
            "backup": "an argument is missing",
            "prune": "--older-than DAYS is required",
            "prune --older-than -1": "must be a number from 0",
            "prune --older-than nan": "must be a number from 0",
            "daemon-worker": "only the daemon runs",
            "\x1b[2J": r"'\x1b[2J'",
        }
        for line, complaint in lines.items():
            with self.subTest(line):
                self.assertIn(complaint, self.haulplan(*line.split(), db=False, expect=2).stderr)

    def test_batch_is_always_a_reference_even_when_it_looks_like_an_id_or_an_option(self):
        ids = [self.insert("batches", reference=name) for name in ("2", "-x", None)]
        self.haulplan("submit", "2")
        self.assertEqual([self.status(batch) for batch in ids], ["ready", "draft", "draft"])
        self.haulplan("--db", self.path, "submit", "--", "-x", db=False)
        self.haulplan("submit", "--id=3")
        self.assertEqual([self.status(batch) for batch in ids], ["ready"] * 3)
        self.assertIn("use --id", self.haulplan("submit", "1", expect=7).stderr)
        self.haulplan("status", "--id", 4, expect=7)

    def test_only_init_creates_a_database_and_it_is_safe_to_repeat(self):
        self.insert("batches", reference="kept")
        self.assertIn("up to date", self.haulplan("init").stdout)
        self.assertEqual(self.value("SELECT reference FROM batches"), "kept")
        self.path = self.folder / "absent.db"
        self.haulplan("status", expect=7)
        self.assertFalse(self.path.exists())
        self.path = self.folder / "absent/plans.db"
        self.assertIn("its folder does not exist", self.haulplan("init", expect=1).stderr)

    def test_output_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run([self.binary, "--help"], stdout=full, stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 1)


class Following(DaemonTest):
    def waiting(self, reference, **options):
        self.insert("orders", *shuttle(), batch_id=self.insert("batches", reference=reference))
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        process = subprocess.Popen([self.binary, "submit", reference, "--wait", "--db", self.path],
                                   **options)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def test_submit_wait_exits_by_the_outcome_and_prints_the_messages(self):
        self.start()
        lost = {"origin": "Atlantis", "destination": "Site"}
        for orders, status, text in [(shuttle(), 0, "done: 2 loads on 1 vehicle, cost 260.00"),
                                     (shuttle() + [lost], 3, "1 left out"), ([lost], 4, "failed")]:
            batch = self.insert("batches", reference=f"case {status}")
            self.insert("orders", *orders, batch_id=batch)
            output = self.haulplan("submit", "--wait", f"case {status}", expect=status).stdout
            self.assertIn(text, output)
            self.assertEqual("Atlantis" in output, status != 0)

    def test_submit_wait_shows_progress_and_notices_a_withdrawal(self):
        self.start()
        for sql in "DELETE FROM batches", "UPDATE batches SET status = 'cancelled'":
            process = self.waiting("held")
            self.assertTrue(any(re.match(r"solving: solving, [\d.]+ s of 30 s\n", line)
                                for line in process.stderr))
            self.db.execute(sql)
            self.assertEqual(process.wait(60), 5)

    def test_on_a_terminal_progress_is_one_line_that_is_erased(self):
        self.start()
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.waiting("held", stdout=terminal, stderr=terminal)
        os.close(terminal)
        shown = b""
        while b"optimal" not in shown:
            shown += os.read(screen, 4096)
            if b"s of 30 s" in shown:
                self.open_gate()
        self.assertEqual(process.wait(60), 0)
        self.assertRegex(shown, rb"^[^\n]*\r\x1b\[KBatch 1 \(held\) done")

    def test_submit_wait_says_when_no_daemon_is_running_and_gives_up(self):
        process = self.waiting("alone")
        self.assertIn("no daemon is running", process.stderr.readline())
        self.assertEqual((process.wait(60), self.status(1)), (6, "ready"))
        self.assertIn("no daemon is running", self.haulplan("submit", "alone").stderr)

    def test_the_exit_status_of_status_tells_whether_a_daemon_is_at_work(self):
        self.assertIn("not running", self.haulplan("status", expect=6).stdout)
        daemon = self.start()
        self.assertIn(f"running as process {daemon.pid}", self.haulplan("status").stdout)
        self.db.execute("UPDATE daemon_heartbeat SET beat_at = datetime('now', '-4 minutes')")
        self.assertIn("heartbeat is overdue", self.haulplan("status", expect=6).stdout)
        self.db.execute("UPDATE daemon_heartbeat SET pid = 1")  # as an earlier daemon left it
        self.assertIn("and starting", self.haulplan("status", expect=6).stdout)
        self.db.execute("UPDATE daemon_heartbeat SET beat_at = datetime('now')")
        daemon.stop(signal.SIGKILL)
        self.assertIn("not running; last seen", self.haulplan("status", expect=6).stdout)

    def test_status_lists_the_queue_in_order_and_keeps_control_characters_off_the_terminal(self):
        self.plan([{"origin": "\x1b]0;x\x07", "destination": "Site"}], "bad\x9b2J")
        self.submit(shuttle(), "low")
        self.submit(shuttle(), "high", priority=5, not_before="2999-01-01")
        overview = self.haulplan("status", expect=6).stdout
        self.assertIn("2 ready, 1 failed", overview)
        self.assertRegex(overview, r"(?s)high +5  ready: not before 2999.*low.*bad\\u009b2J")
        one = self.haulplan("status", "--id", 1).stdout
        self.assertRegex(one, r"(?m)^  error: .*\\x1b\]0;x\\x07")
        self.assertNotRegex(overview + one, "[\x1b\x07\x9b]")

    def test_cancel_takes_a_batch_out_of_the_queue_but_not_away_from_its_plan(self):
        done, queued = self.plan(shuttle(), "done"), self.submit(shuttle(), "queued")
        self.haulplan("cancel", "queued")
        self.haulplan("cancel", "queued")
        self.assertIn("already done", self.haulplan("cancel", "done", expect=1).stderr)
        self.drain()
        self.assertEqual((self.status(done), self.status(queued)), ("done", "cancelled"))

    def test_a_command_gives_up_on_a_lock_after_lock_wait_s(self):
        self.insert("batches", reference="test")
        self.configure(lock_wait_s=0.1)
        self.db.execute("BEGIN IMMEDIATE")
        error = self.haulplan("submit", "test", "--config", self.config, expect=1).stderr
        self.assertIn("locked by another program", error)


class Maintenance(DaemonTest):
    def test_a_backup_taken_during_a_solve_and_a_write_stands_alone_and_can_be_planned(self):
        daemon = self.start()
        self.outcome(self.submit(shuttle()))
        self.hold()
        self.db.executescript("BEGIN IMMEDIATE; INSERT INTO batches (reference) VALUES ('unsure')")
        self.path.chmod(0o600)
        copy = self.folder / "copies/backup.db"
        copy.parent.mkdir()
        self.haulplan("backup", copy)
        self.assertEqual(os.listdir(copy.parent), ["backup.db"])
        self.assertEqual(copy.stat().st_mode & 0o777, 0o600)
        self.db.execute("ROLLBACK")
        daemon.stop()

        self.path = copy
        self.db = self.connect()
        self.assertEqual(self.value("PRAGMA journal_mode"), "delete")
        self.assertEqual(self.value("SELECT group_concat(status) FROM batches"), "done,solving")
        self.haulplan("daemon", "--once")
        self.assert_all_planned()

    def test_a_backup_never_harms_the_database_or_an_earlier_backup(self):
        copy = self.folder / "backup.db"
        copy.write_text("earlier")
        self.assertIn("--replace", self.haulplan("backup", copy, expect=1).stderr)
        for own in self.path, f"{self.path}-wal", self.folder:
            self.haulplan("backup", own, "--replace", expect=1)
        self.haulplan("backup", copy, "--replace", expect=1, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (40000, 40000)))
        self.assertEqual([path.read_text() for path in self.folder.glob("backup*")], ["earlier"])
        self.haulplan("backup", copy, "--replace")
        self.assertEqual(copy.read_bytes()[:6], b"SQLite")

    def age_batches(self):
        """One batch of each status that finished 40 days ago, and one that finished 20 days ago."""
        statuses = ["done", "partial", "failed", "cancelled", "stale", "draft", "ready"]
        for reference in statuses + ["recent"]:
            self.submit(shuttle(), reference)
        self.drain()
        self.db.executescript("""
            UPDATE batches SET status = reference, not_before = '2999-01-01'
                WHERE reference <> 'recent';
            UPDATE batches SET finished_at = strftime('%Y-%m-%dT%H:%M:%SZ', 'now',
                CASE reference WHEN 'recent' THEN '-20 days' ELSE '-40 days' END)""")

    def assert_pruned(self):
        self.assertEqual(self.value("SELECT group_concat(reference) FROM batches WHERE id > 0"),
                         "stale,draft,ready,recent")
        for table in "orders", "plans", "routes", "route_loads":
            self.assertEqual(self.value(f"SELECT min(batch_id) FROM {table}"), 5)

    def test_prune_deletes_only_old_finished_batches(self):
        self.age_batches()
        trial = self.haulplan("prune", "--older-than=30", "--dry-run")
        self.assertIn("Would delete 4 batches", trial.stdout)
        self.assertIn("Deleted 4 batches", self.haulplan("prune", "--older-than", 30).stdout)
        self.assert_pruned()
        self.haulplan("cancel", "draft")
        self.assertIn("Deleted 1 batch ", self.haulplan("prune", "--older-than", 10).stdout)
        self.assertIn("Deleted 1 batch ", self.haulplan("prune", "--older-than", 0).stdout)

    def test_prune_takes_a_batchs_own_fleet_and_costs_unless_another_uses_them(self):
        self.insert("vehicles", code="mine", location="A", fleet="batch-2")
        for reference in "alone", "name taken", "lent", "unfinished":
            self.haulplan("generate", "--batch", reference)
        self.insert("batches", reference="borrower", cost_table="batch-3")
        self.insert("cost_tables", name="batch-6-north")
        self.insert("batches", reference="lookalike", fleet="batch-6-north",
                    cost_table="batch-6-north")
        self.assertEqual(self.value("SELECT fleet FROM batches WHERE id = 2"), "batch-2-2")
        self.db.execute("UPDATE batches SET status = 'cancelled' WHERE id IN (1, 2, 3, 6)")
        self.assertIn("Deleted 4 batches", self.haulplan("prune", "--older-than", 0).stdout)
        kept = {"default", "batch-3", "batch-4"}
        for column, table, more in (("fleet", "vehicles", {"batch-2"}),
                                    ("cost_table", "costs", set()),
                                    ("name", "cost_tables", {"batch-6-north"})):
            names = {row[column] for row in self.rows(f"SELECT {column} FROM {table}")}
            self.assertEqual(names, kept | more)

    def test_the_daemon_prunes_only_when_it_is_configured_to(self):
        self.age_batches()
        self.drain()
        self.assertEqual(self.value("SELECT count(*) FROM batches"), 8)
        self.configure(prune_after_days=30)
        self.assertIn("deleted 4 batches", self.drain())
        self.assert_pruned()
