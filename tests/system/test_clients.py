"""Runs the examples of the page on clients, and the commands, as other users than the daemon's."""

import os
import re
import shutil
import subprocess
import unittest

from daemon_harness import ERP_USER, NETWORK, REPORT_USER, WRITERS, DaemonTest, as_user, shuttle
from harness import ROOT, needs_root

ERP = as_user(ERP_USER, WRITERS)
REPORTER = as_user(REPORT_USER)


@needs_root
class OtherUsers(DaemonTest):
    def setUp(self):
        super().setUp()
        self.share()
        self.daemon = self.start(**self.service)

    def run_as(self, user, *command, **variables):
        env = {"PATH": os.defpath, "HOME": str(self.folder)} | variables
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=env, **user)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def blocks(self, heading):
        """The code blocks of one section of the page, by language."""
        page = (ROOT / "docs/manual/clients.md").read_text()
        section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
        section = section.replace("/var/lib/haulplan/haulplan.db", str(self.path))
        return dict(re.findall(r"```(\w+)\n(.*?)```", section, re.S))

    def test_the_shell_example_works(self):
        example = self.blocks("The sqlite3 shell")
        self.assertEqual(self.run_as(ERP, "sh", "-ec", example["sh"]), example["text"])

    def test_the_python_example_works(self):
        self.db.executescript(NETWORK)
        example = self.blocks("Python")
        self.assertEqual(self.run_as(ERP, "python3", "-c", example["python"]), example["text"])

    @unittest.skipUnless(shutil.which("isql"), "isql is not installed")
    def test_the_odbc_example_works(self):
        self.db.executescript(NETWORK)
        example = self.blocks("ODBC")
        sources = self.folder / "odbc.ini"
        sources.write_text(example["ini"])
        os.chown(sources, ERP_USER, ERP_USER)
        self.assertEqual(self.run_as(ERP, "sh", "-ec", example["sh"], ODBCINI=str(sources)),
                         example["text"])
        self.assertEqual(self.value("PRAGMA journal_mode"), "wal")

    def test_the_heartbeat_example_tells_a_live_daemon_from_an_old_or_stopped_one(self):
        example = self.blocks("Is the daemon alive?")

        def alive():
            return self.run_as(REPORTER, "sqlite3", self.path, example["sql"])
        self.assertEqual(alive(), example["text"])
        self.db.execute("UPDATE daemon_heartbeat SET beat_at = datetime('now', '-4 minutes')")
        self.assertEqual(alive(), "0\n")
        self.daemon.stop()
        self.assertEqual(alive(), "0\n")

    def test_a_reader_follows_a_solve_and_cannot_write(self):
        self.db.executescript(NETWORK)
        self.hold()
        self.assertRegex(self.haulplan("status", **REPORTER).stdout,
                         rf"(?s)process {self.daemon.pid} .*held .* solving: solving, .* s of 30 s")
        self.assertIn("read-only", self.haulplan("cancel", "held", expect=1, **REPORTER).stderr)
        self.open_gate()
        self.assertIn("done: 2 loads", self.haulplan("submit", "held", "--wait", **ERP).stdout)

    def test_the_group_sees_progress_on_a_database_that_others_may_not_read(self):
        self.daemon.stop()
        self.path.chmod(0o660)
        self.start(**self.service)
        self.db.executescript(NETWORK)
        self.hold()
        self.assertIn("s of 30 s", self.haulplan("status", "held", **ERP).stdout)
        self.assertEqual(os.stat(f"{self.path}-daemon").st_mode & 0o777, 0o660)

    def test_a_reader_still_gets_in_after_the_daemon_and_every_writer_have_gone(self):
        self.db.executescript(NETWORK)
        self.outcome(self.submit(shuttle()))
        self.db.close()
        self.daemon.stop()
        self.haulplan("submit", "test", **ERP)
        self.assertIn("1 ready", self.haulplan("status", expect=6, **REPORTER).stdout)

    def test_a_run_by_root_leaves_nothing_that_locks_the_service_out(self):
        self.daemon.stop()
        self.db.close()
        os.unlink(f"{self.path}-daemon")
        self.drain()
        self.drain(**self.service)
