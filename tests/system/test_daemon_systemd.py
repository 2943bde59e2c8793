"""What the daemon says to systemd and to the journal, heard on sockets that the test sets up."""

import os
import signal
import socket
import time

from daemon_harness import DaemonTest, private_tmpfs, shuttle
from harness import needs_root


def fields_of(datagram):
    return dict(line.split("=", 1) for line in datagram.decode().splitlines())


class SocketTest(DaemonTest):
    def listen(self, path):
        listener = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.addCleanup(listener.close)
        listener.bind(str(path))
        listener.settimeout(60)
        self.listener = listener

    def hear(self, **wanted):
        """The messages up to and including the next that has these fields."""
        heard = []
        deadline = time.monotonic() + 60
        while not heard or not wanted.items() <= heard[-1].items():
            self.assertLess(time.monotonic(), deadline, f"never heard {wanted}")
            heard.append(fields_of(self.listener.recv(65536)))
        return heard

    def launch(self, *arguments, **options):
        daemon = super().launch(*arguments, **options)
        self.addCleanup(self.listener.close)  # first, or a full queue would hold the daemon up
        return daemon


class Notifications(SocketTest):
    def notifying(self, **variables):
        self.listen(self.folder / "notify")
        return self.launch(
            env=self.environment(NOTIFY_SOCKET=str(self.folder / "notify"), **variables))

    def test_it_reports_readiness_work_reloads_and_its_stop_in_order(self):
        daemon = self.notifying()
        self.assertEqual(self.hear(READY="1"), [{"READY": "1", "STATUS": "Idle"}])
        self.haulplan("status")
        self.submit(shuttle(), "held")
        self.hear(STATUS="Planning 1 batch")
        self.open_gate()
        self.hear(STATUS="Idle")

        for text in "workers = 3;", "workers = ;":
            self.config.write_text(text)
            before_us = time.monotonic() * 1e6
            daemon.process.send_signal(signal.SIGHUP)
            reloading, _ = self.hear(READY="1")
            self.assertEqual(reloading["RELOADING"], "1")
            self.assertTrue(before_us < int(reloading["MONOTONIC_USEC"]) < time.monotonic() * 1e6)

        daemon.process.terminate()
        self.assertEqual(len(self.hear(STOPPING="1")), 1)
        self.assertEqual(daemon.process.wait(60), 0)

    def test_the_watchdog_is_fed_while_a_solve_runs_and_a_client_holds_the_write_lock(self):
        self.configure(poll_interval_ms=10000)
        held = self.submit(shuttle(), "held")
        self.notifying(WATCHDOG_USEC="400000")
        self.hear(READY="1")
        waiting = self.submit(shuttle(), "waiting", not_before=time.strftime(
            "%FT%TZ", time.gmtime(time.time() + 2)))
        self.db.execute("BEGIN IMMEDIATE")
        for _ in range(30):
            self.hear(WATCHDOG="1")
        self.assertEqual(self.status(held), "solving")
        self.db.execute("COMMIT")
        while self.status(waiting) != "done":
            self.hear(WATCHDOG="1")

    def test_a_fault_is_ready_with_its_cause_in_the_status_and_the_watchdog_fed(self):
        self.path = self.folder / "no\nREADY=0.db"
        self.notifying(WATCHDOG_USEC="200000")
        [ready] = self.hear(READY="1")
        self.assertRegex(ready["STATUS"], r"^Blocked: the database .*no\\nREADY=0.db is missing")
        self.hear(WATCHDOG="1")
        self.hear(WATCHDOG="1")


@needs_root
class Journal(SocketTest):
    def journaling(self, stream_of):
        """Start a daemon that sees the test's socket, and only that, as the journal's."""
        self.listen(self.folder / "journal")
        link = ["sh", "-c", 'mkdir -p /run/systemd/journal && ln -s "$0" '
                '/run/systemd/journal/socket && exec "$@"', self.folder / "journal"]
        self.stream = self.folder / "stream"
        with open(self.stream, "w") as stderr:
            file = os.stat(stream_of)
            return self.launch(
                prefix=private_tmpfs("/run", "1m") + link, stderr=stderr,
                env=self.environment(JOURNAL_STREAM=f"{file.st_dev}:{file.st_ino}"))

    def test_entries_carry_the_batch_as_fields_that_its_text_cannot_forge(self):
        daemon = self.journaling(stream_of=self.folder / "stream")
        self.hear(HAULPLAN_EVENT="started")
        batch = self.submit(shuttle(), "night\nPRIORITY=0")
        self.assertEqual(self.hear(HAULPLAN_EVENT="batch_started")[-1]["BATCH_ID"], str(batch))
        entry = self.hear(HAULPLAN_EVENT="batch_finished")[-1]
        self.assertIn("done: 2 loads on 1 vehicle, cost 260.00", entry["MESSAGE"])
        self.assertLessEqual({"BATCH_ID": str(batch), "BATCH_REFERENCE": r"night\nPRIORITY=0",
                              "BATCH_STATUS": "done", "PRIORITY": "6",
                              "SYSLOG_IDENTIFIER": "haulplan"}.items(), entry.items())

        failed = self.submit(shuttle(), "no fleet", fleet="none")
        entry = self.hear(HAULPLAN_EVENT="batch_finished")[-1]
        self.assertEqual((entry["BATCH_ID"], entry["BATCH_STATUS"], entry["PRIORITY"]),
                         (str(failed), "failed", "3"))
        self.assertEqual(daemon.stop(), 0)
        self.hear(HAULPLAN_EVENT="stopped")
        self.assertEqual(self.stream.read_text(), "")

    def test_a_redirected_stderr_gets_the_log_though_the_variable_is_inherited(self):
        daemon = self.journaling(stream_of=self.config)
        self.outcome(self.submit(shuttle()))
        self.assertEqual(daemon.stop(), 0)
        self.assertIn("info: batch 1 (test) done", self.stream.read_text())
        self.listener.setblocking(False)
        self.assertRaises(BlockingIOError, self.listener.recv, 1)
