"""A link to a local PostgreSQL with its default, durable settings: latency, bulk and scaling."""

import csv
import os
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import daemon
import scale
from table import Row

sys.path.append(str(scale.ROOT / "tests/system"))
import erp_load  # noqa: E402
from postgresql import Client, Cluster  # noqa: E402

LATENCY_ROUNDS = 40
BULK_GOAL = 3
HARD_BATCHES = 8
HARD_WORK_LIMIT = 600
SCALING_GOAL = 1.7
INPUTS = ["locations", "costs", "vehicles", "batches", "orders"]


@dataclass
class Schema:
    """One database with haulplan's schema."""

    cluster: Cluster
    conninfo: str
    db: Client

    def link(self, *arguments: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen([scale.HAULPLAN, "link", self.conninfo, *arguments],
                                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def drain(self, *arguments: str, links: int = 1) -> float:
        began = time.perf_counter()
        statuses = [link.wait() for link in [self.link("--once", *arguments) for _ in range(links)]]
        seconds = time.perf_counter() - began
        if any(statuses) or self.db.value("SELECT 1 FROM batches WHERE status ~ 'ready|failed'"):
            raise RuntimeError("a batch was not planned")
        return seconds

    def psql(self, commands: list[str]) -> float:
        script = "\n".join(["SET search_path = haulplan; BEGIN;", *commands, "COMMIT;"])
        began = time.perf_counter()
        subprocess.run([self.cluster.programs / "psql", "-qX", "-v", "ON_ERROR_STOP=1",
                        self.conninfo], input=script, text=True, check=True)
        return time.perf_counter() - began

    def load(self, source: Path, tables: list[str]) -> None:
        """Copy an SQLite file's rows, as an ERP would."""
        commands = []
        with scale.connect(source) as db:
            for table in tables:
                path = source.with_name(f"{table}.csv")
                with path.open("w", newline="") as file:
                    csv.writer(file).writerows(db.execute(f"SELECT * FROM {table}"))
                commands += [f"DELETE FROM {table};", f"\\copy {table} FROM '{path}' CSV"]
        self.psql(commands)
        self.db.execute("ANALYZE; CHECKPOINT")


@contextmanager
def new_schema(cluster: Cluster, name: str) -> Iterator[Schema]:
    cluster.run(f"CREATE DATABASE {name}")
    with closing(Client(cluster.conninfo(name))) as db:
        schema = Schema(cluster, cluster.conninfo(name), db)
        schema.link("--init").wait()
        yield schema


def latency(schema: Schema) -> Row:
    schema.db.execute((scale.ROOT / "sql/examples/mining.sql").read_text())
    schema.db.execute(f"UPDATE orders SET quantity = {daemon.LATENCY_LOADS - 41}"
                      " WHERE reference = 'SO-2'")
    link = schema.link()
    times = []
    try:
        for _ in range(LATENCY_ROUNDS):
            time.sleep(0.1)
            batch = schema.db.value(
                "BEGIN; INSERT INTO batches (status) VALUES ('ready') RETURNING id")
            schema.db.execute(
                "INSERT INTO orders (batch_id, origin, destination, quantity, load_size)"
                " SELECT ?, origin, destination, quantity, 1 FROM orders WHERE batch_id = 1",
                [batch])
            began = time.perf_counter()
            schema.db.execute("COMMIT")
            daemon.seconds_until(lambda: schema.db.value(
                "SELECT loads = ? FROM plans WHERE batch_id = ?", daemon.LATENCY_LOADS, batch))
            times.append(1000 * (time.perf_counter() - began))
    finally:
        link.terminate()
        link.wait()
    median = statistics.median(times)
    return Row(f"PostgreSQL, from COMMIT to a plan of {daemon.LATENCY_LOADS} loads",
               f"median {median:.0f} ms, worst {max(times):.0f} ms",
               f"goal: {daemon.LATENCY_GOAL_MS} ms", f"{median / daemon.LATENCY_GOAL_MS:.2f} of it")


def write_meanwhile(conninfo: str, done: threading.Event, waits: list[float]) -> None:
    """Another client's drafts. The lock timeout turns any blocking into an error."""
    with closing(Client(conninfo)) as db:
        db.execute("SET lock_timeout = '50ms'")
        while not done.wait(0.05):
            began = time.perf_counter()
            waits.append(float("inf"))
            db.execute("WITH draft AS (INSERT INTO batches DEFAULT VALUES RETURNING id)"
                       " INSERT INTO orders (batch_id, origin, destination)"
                       " SELECT id, 'A', 'B' FROM draft")
            waits[-1] = time.perf_counter() - began


def copy_floor(schema: Schema, folder: Path) -> float:
    """COPY of the batch's inputs out, and of its results into the same, emptied tables."""
    results = [row[0] for row in schema.db.execute(
        "SELECT table_name FROM information_schema.table_privileges WHERE grantee = 'haulplan_link'"
        " AND privilege_type = 'DELETE' AND table_name <> 'haulplan_leases'")]
    schema.psql([f"\\copy {table} TO '{folder / table}'" for table in results])
    schema.db.execute(f"TRUNCATE {', '.join(results)}; CHECKPOINT")
    return schema.psql([f"\\copy {table} TO '{folder / table}'" for table in INPUTS] +
                       [f"\\copy {table} FROM '{folder / table}'" for table in results])


def bulk(schema: Schema, folder: Path) -> list[Row]:
    schema.load(scale.national(folder), INPUTS)
    schema.db.execute("UPDATE batches SET status = 'ready'")
    done = threading.Event()
    waits: list[float] = []
    writer = threading.Thread(target=write_meanwhile, args=[schema.conninfo, done, waits])
    writer.start()
    try:
        seconds = schema.drain()
    finally:
        done.set()
        writer.join()
    solve_s = schema.db.value("SELECT solve_ms FROM plans") / 1000
    floor = copy_floor(schema, folder)
    return [Row("PostgreSQL, national/1, whole run",
                f"{seconds:.2f} s, {solve_s:.2f} s of it solving",
                f"COPY of the same rows: {floor:.2f} s",
                f"{seconds / floor:.1f} times as long; goal: {BULK_GOAL}"),
            Row("PostgreSQL, another client's commits meanwhile",
                f"worst {1000 * max(waits):.0f} ms",
                f"median {1000 * statistics.median(waits):.1f} ms",
                f"{waits.count(float('inf'))} of {len(waits)} waited 50 ms for a lock")]


def scaling(schema: Schema, folder: Path) -> Row:
    """A limit on work, unlike one on time, makes a solve last longer when it has less CPU."""
    with scale.connect(scale.create(folder / "hard.db")) as db:
        erp_load.insert_hard_batch(db)
    schema.load(folder / "hard.db", ["cost_tables", *INPUTS])
    schema.db.execute(
        "INSERT INTO batches (fleet, cost_table, plan_start) SELECT fleet, cost_table, plan_start"
        f" FROM batches, generate_series(2, {HARD_BATCHES});"
        "INSERT INTO orders (batch_id, origin, destination, pickup_from, pickup_until)"
        " SELECT b.id, origin, destination, pickup_from, pickup_until FROM orders, batches b"
        " WHERE b.id > 1 ORDER BY b.id, orders.id")
    config = folder / "haulplan.conf"
    config.write_text("workers = 1;\nthreads = 1;\ntime_limit_s = 600;\n")
    seconds, cores = [], []
    for links in 1, 2:
        schema.db.execute(f"UPDATE batches SET status = 'ready', work_limit = {HARD_WORK_LIMIT}")
        before = os.times().children_user
        seconds.append(schema.drain("--config", str(config), links=links))
        cores.append((os.times().children_user - before) / seconds[-1])
    return Row(f"PostgreSQL, {HARD_BATCHES} hard batches, two links of one worker",
               f"{seconds[1]:.1f} s on {cores[1]:.2f} cores",
               f"one link: {seconds[0]:.1f} s on {cores[0]:.2f} cores",
               f"{seconds[0] / seconds[1]:.2f} times as fast; goal: {SCALING_GOAL}")


def measure() -> Iterator[Row]:
    with closing(Cluster(fsync="on")) as cluster:
        with new_schema(cluster, "latency") as schema:
            yield latency(schema)
        if scale.TOOLS.is_dir():
            with new_schema(cluster, "bulk") as schema:
                yield from bulk(schema, cluster.folder)
        else:
            yield Row("PostgreSQL, national/1", "skipped", "../shared is absent", "")
        with new_schema(cluster, "scaling") as schema:
            yield scaling(schema, cluster.folder)
