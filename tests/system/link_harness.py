"""Runs tests that were written for SQLite, and the link's own, on a PostgreSQL database."""

import atexit
import functools
import itertools
import os
import re
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from unittest import mock

from daemon_harness import NETWORK, Daemon, DaemonTest, shuttle
from harness import BINARY, DatabaseTest, wait_until
from postgresql import OWNER, Client, Cluster

# The finished batches whose results are not exactly the one truck's shuttle for their orders.
WRONG_PLANS = """
    SELECT id FROM batches b,
    LATERAL (SELECT coalesce(sum(quantity), 0) / 25 AS n FROM orders WHERE batch_id = b.id) o
    WHERE status = 'done' AND (n, n, n, n, 160 * n - 60) IS DISTINCT FROM (
        (SELECT loads FROM plans WHERE batch_id = b.id),
        (SELECT sum(loads) FROM routes WHERE batch_id = b.id),
        (SELECT count(*) FROM route_loads WHERE batch_id = b.id),
        (SELECT count(DISTINCT (order_id, load_no)) FROM route_loads WHERE batch_id = b.id),
        (SELECT total_cost FROM plans WHERE batch_id = b.id))
"""

database_numbers = itertools.count(1)


@functools.cache
def cluster():
    """One for the whole suite, with a database to copy and a user in each of the three roles."""
    server = Cluster()
    atexit.register(server.close)
    server.run("CREATE DATABASE pattern")
    subprocess.run([BINARY, "link", server.conninfo("pattern"), "--init"], check=True,
                   stdout=subprocess.DEVNULL)
    for role in ("erp", "report", "link"):
        server.run(f"CREATE USER {role} IN ROLE haulplan_{role}")
    return server


def to_end_of_day(column, value):
    """To PostgreSQL a date alone is midnight, so a client that means the whole day says so."""
    is_date = column.endswith("_until") and re.fullmatch(r"\d{4}-\d\d-\d\d", str(value))
    return f"{value} 23:59:59" if is_date else value


def has_opened(pid, prefix):
    with suppress(FileNotFoundError):
        return any(os.readlink(fd).startswith(prefix) for fd in Path(f"/proc/{pid}/fd").iterdir())


class OnPostgreSQL(DatabaseTest):
    """self.db is a PostgreSQL database, and `daemon` runs a link with only the link's role."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "link.db"
        self.database = self.create_database("TEMPLATE pattern")
        self.db = self.connect()

    def create_database(self, options=""):
        name = f"test_{next(database_numbers)}"
        cluster().run(f"CREATE DATABASE {name} {options}")
        return name

    def conninfo(self, user="link"):
        return cluster().conninfo(self.database, user)

    def connect(self, user=OWNER):
        client = Client(self.conninfo(user))
        self.addCleanup(client.close)
        return client

    def haulplan(self, *arguments, **options):
        if arguments[0] == "daemon":
            arguments = ("link", self.conninfo(), *arguments[1:])
        return super().haulplan(*arguments, **options)

    def insert(self, table, *rows, **common):
        last = None
        for row in rows or [{}]:
            row = {name: to_end_of_day(name, value) for name, value in (common | row).items()}
            last = self.db.execute(f"INSERT INTO {table} ({', '.join(row)}) VALUES "
                                   f"({', '.join('?' * len(row))}) RETURNING *", list(row.values()))
        return last.lastrowid


class LinkTest(DaemonTest, OnPostgreSQL):
    """DaemonTest's network, settings and special references, with links in place of daemons."""

    def setUp(self):
        with mock.patch("daemon_harness.NETWORK", NETWORK.replace("REPLACE", "INSERT")):
            super().setUp()

    def launch(self, *arguments, conninfo=None, **options):
        self.daemons += 1
        command = [self.binary, "link", conninfo or self.conninfo(), "--db", self.path,
                   "--config", self.config, *arguments]
        link = Daemon(command, self.folder / f"link-{self.daemons}.log",
                      **{"env": self.environment()} | options)
        self.addCleanup(link.close)
        return link

    def start(self, **options):
        link = self.launch(**options)
        link.wait_for_log("is starting")
        return link

    def hold(self, link, reference="held", **options):
        """Submit a batch, and return it and its worker once its snapshot has been taken."""
        batch = self.submit(shuttle(), reference, **options)
        return batch, self.worker_of(link, batch)

    def worker_of(self, link, batch, start=1):
        """A worker that is held, once it has begun its job."""
        def workers():
            return re.findall(rf"batch {batch} .*by process (\d+)", link.log())[start - 1:]
        worker = int(wait_until(workers, f"a worker for batch {batch}")[0])
        wait_until(lambda: has_opened(worker, f"{self.path}-link-"), "the worker to begin")
        return worker

    def stall_deliveries(self):
        """Deliveries stop part of the way, until the connection that this returns is closed."""
        self.db.execute("CREATE FUNCTION public.stall() RETURNS trigger LANGUAGE plpgsql AS"
                        " 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NULL; END';"
                        "CREATE TRIGGER stall AFTER INSERT ON routes EXECUTE FUNCTION stall()")
        gate = self.connect()
        gate.execute("SELECT pg_advisory_lock(1)")
        return gate

    def wait_for_stall(self):
        """Returns the server's process."""
        return wait_until(lambda: self.value(
            "SELECT pid FROM pg_stat_activity WHERE wait_event = 'advisory' AND datname = ?",
            self.database), "a delivery to stall")

    def assert_all_planned(self):
        self.assertEqual(self.rows("SELECT * FROM batches WHERE status <> 'done'"), [])
        self.assertEqual(self.rows(WRONG_PLANS), [])

    def wait_for_status(self, batch, status):
        wait_until(lambda: self.status(batch) == status, f"batch {batch} to be {status}")
