"""What tests of a running daemon need: the process, small batches of known cost, other users."""

import os
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from erp_load import insert_hard_batch
from harness import ROOT, DatabaseTest, assert_sanitizers_silent, wait_until

FULL_SIZE = bool(os.environ.get("HAULPLAN_FULL_SIZE"))
FINAL = ("done", "partial", "failed")

# Numeric ids that no account needs to have.
DAEMON_USER, ERP_USER, REPORT_USER, WRITERS = 61001, 61002, 61003, 61000

LOADED_COST, EMPTY_COST = 100, 60
NETWORK = f"""
    REPLACE INTO costs (origin, destination, loaded_cost, empty_cost) VALUES
        ('Quarry', 'Site', {LOADED_COST}, {EMPTY_COST}),
        ('Site', 'Quarry', {LOADED_COST}, {EMPTY_COST});
    REPLACE INTO vehicles (code, location, capacity) VALUES ('T1', 'Quarry', 25);
"""

# The finished batches whose results are not exactly the one truck's shuttle for their orders.
WRONG_PLANS = f"""
    SELECT id FROM (
        SELECT id, (SELECT sum(quantity) / 25 FROM orders WHERE batch_id = b.id) AS n
        FROM batches b WHERE status IN {FINAL}) b
    WHERE (SELECT count(*) FROM plans WHERE batch_id = b.id AND loads = n
           AND total_cost = n * {LOADED_COST} + (n - 1) * {EMPTY_COST}) <> 1
       OR (SELECT count(*) || ' ' || sum(loads) FROM routes WHERE batch_id = b.id)
           IS NOT '1 ' || CAST(n AS INTEGER)
       OR (SELECT count(*) FROM route_loads WHERE batch_id = b.id) <> n
       OR (SELECT count(DISTINCT order_id || '/' || load_no) FROM route_loads
           WHERE batch_id = b.id) <> n
"""


def shuttle(loads=2):
    """The orders of a batch that WRONG_PLANS can check."""
    return [{"origin": "Quarry", "destination": "Site", "quantity": 25 * loads}]


def as_user(user, *groups):
    """Options for subprocess. Every user is a group of its own too."""
    return {"user": user, "group": user, "extra_groups": groups, "umask": 0o027, "cwd": "/"}


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def private_tmpfs(folder, size):
    """A command prefix that gives what follows a private mount on the folder; or skips the test."""
    prefix = ["unshare", "--mount", "--propagation", "private", "sh", "-c",
              f'mount -t tmpfs -o size={size} none "$0" && exec "$@"', str(folder)]
    if subprocess.run([*prefix, "true"], capture_output=True).returncode:
        raise unittest.SkipTest("a private mount namespace is not permitted here")
    return prefix


class Daemon:
    def __init__(self, command, log_path, **options):
        self.log_path = log_path
        with open(log_path, "wb") as log:
            self.process = subprocess.Popen(command, **{"stderr": log} | options)
        self.pid = self.process.pid

    def log(self):
        return self.log_path.read_bytes().decode()

    def wait_for_log(self, text, times=1):
        try:
            wait_until(lambda: self.log().count(text) >= times, f"'{text}'")
        except AssertionError as error:
            raise AssertionError(f"{error} in:\n{self.log()}") from None

    def workers(self):
        found = subprocess.run(["pgrep", "-P", str(self.pid)], capture_output=True, text=True)
        return [int(pid) for pid in found.stdout.split()]

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(60)

    def close(self):
        self.process.send_signal(signal.SIGCONT)
        try:
            self.stop()
        finally:
            self.process.kill()
        assert_sanitizers_silent(self.log())


class DaemonTest(DatabaseTest):
    """The database has one truck and two places. See tests/faults for the special references."""

    def setUp(self):
        super().setUp()
        self.db.executescript(NETWORK)
        self.config = self.folder / "haulplan.conf"
        self.faults = self.folder / "faults"
        self.faults.mkdir()
        self.daemons = 0
        self.configure()

    def configure(self, **settings):
        settings = {"poll_interval_ms": 10} | settings
        self.config.write_text("".join(
            f'{name} = "{value}";\n' if isinstance(value, str) else f"{name} = {value};\n"
            for name, value in settings.items()))
        self.config.chmod(0o644)

    def environment(self, library="gate", **more):
        preload = self.faults / f"{library}.so"
        if not preload.exists():
            shutil.copy(ROOT / f"build/faults/{library}.so", preload)
        sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        return os.environ | {"LD_PRELOAD": str(preload), "FAULT_FOLDER": str(self.faults),
                             "ASAN_OPTIONS": sanitizer} | more

    def launch(self, *arguments, prefix=(), **options):
        self.daemons += 1
        command = [*prefix, self.binary, "daemon", "--db", self.path, "--config", self.config,
                   *arguments]
        daemon = Daemon(command, self.folder / f"daemon-{self.daemons}.log",
                        **{"env": self.environment()} | options)
        self.addCleanup(daemon.close)
        return daemon

    def start(self, **options):
        """Start a daemon, and wait until it is at work."""
        daemon = self.launch(**options)
        wait_until(lambda: daemon.process.poll() is not None or self.value(
            "SELECT pid FROM daemon_heartbeat") == daemon.pid, "the first heartbeat")
        self.assertIsNone(daemon.process.poll(), daemon.log())
        return daemon

    def drain(self, expect=0, **options):
        """Run `daemon --once`, and return its log."""
        daemon = self.launch("--once", **options)
        self.assertEqual(daemon.process.wait(300), expect, daemon.log())
        return daemon.log()

    def batch(self, batch):
        return self.rows("SELECT * FROM batches WHERE id = ?", batch)[0]

    def outcome(self, batch):
        wait_until(lambda: self.status(batch) in FINAL, f"batch {batch} to finish")
        return self.status(batch)

    def wait_for_progress(self, batch, text):
        def shown():
            line = self.haulplan("status", "--id", batch).stdout.partition("\n")[0]
            return text in line and line
        return wait_until(shown, f"'{text}' in the status of batch {batch}")

    def hold(self, reference="held", loads=2, **options):
        """Submit a batch, and wait until its worker has read it and stands at the gate."""
        batch = self.submit(shuttle(loads), reference, **options)
        self.wait_for_progress(batch, "solving: solving")
        return batch

    def open_gate(self):
        (self.faults / "open").touch()

    def submit_hard(self, time_limit_s=None):
        batch = insert_hard_batch(self.db)
        self.db.execute("UPDATE batches SET status = 'ready', time_limit_s = ? WHERE id = ?",
                        (time_limit_s, batch))
        return batch

    def share(self):
        """Move to a database in a folder that WRITERS share and all may read, as the package's."""
        self.binary = shutil.copy(self.binary, self.folder)
        for folder in self.folder, self.faults:
            folder.chmod(0o755)
        state = self.folder / "state"
        state.mkdir()
        os.chown(state, DAEMON_USER, WRITERS)
        state.chmod(0o2775)
        self.path = state / "haulplan.db"
        self.service = as_user(DAEMON_USER, WRITERS) | {"umask": 0o022}
        self.haulplan("init", **self.service)
        self.db = self.connect()

    def assert_all_planned(self):
        self.assertEqual(self.rows("SELECT * FROM batches WHERE status <> 'done'"), [])
        self.assertEqual(self.rows(WRONG_PLANS), [])
        self.assertEqual(self.value("SELECT count(*) FROM plans"),
                         self.value("SELECT count(*) FROM batches"))
        self.assertEqual(self.value("PRAGMA integrity_check"), "ok")
