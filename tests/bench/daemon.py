"""A running daemon as an ERP feels it: latency, throughput, idle cost, and how soon it stops."""

import csv
import itertools
import os
import random
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from table import Row

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/system"))
import erp_load  # noqa: E402

HAULPLAN = str(ROOT / "build/haulplan")
MINING = ROOT / "sql/examples/mining"
LATENCY_LOADS = 50
LATENCY_ROUNDS = 60
LATENCY_GOAL_MS = 250
IDLE_S = 10
CROWD_BATCHES = 1000
TIME_LIMITS_S = (1, 5)
GIVE_UP_S = 60


@dataclass
class Site:
    path: Path
    db: sqlite3.Connection
    daemon: subprocess.Popen[bytes]

    def seconds_until(self, query: str) -> float:
        return seconds_until(lambda: self.db.execute(query).fetchall())

    def has_worker(self) -> bool:
        pid = self.daemon.pid
        return bool(Path(f"/proc/{pid}/task/{pid}/children").read_text())


def seconds_until(condition: Callable[[], object]) -> float:
    began = time.perf_counter()
    while not condition():
        if time.perf_counter() > began + GIVE_UP_S:
            raise TimeoutError("the daemon did not get there")
        time.sleep(0.001)
    return time.perf_counter() - began


@contextmanager
def running_site() -> Iterator[Site]:
    """A daemon with the default settings. It is under build/, since /tmp may not be a disk."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        path = Path(folder) / "bench.db"
        common = ["--db", str(path), "--config", os.devnull]
        subprocess.run([HAULPLAN, "init", *common], check=True, stdout=subprocess.DEVNULL)
        with (closing(erp_load.connect(path)) as db,
              subprocess.Popen([HAULPLAN, "daemon", *common], stderr=subprocess.DEVNULL) as daemon):
            try:
                site = Site(path, db, daemon)
                site.seconds_until("SELECT 1 FROM daemon_heartbeat")
                yield site
            finally:
                daemon.terminate()


def insert_csv(db: sqlite3.Connection, table: str, most: int | None = None,
               **common: object) -> None:
    with open(MINING / f"{table}.csv", encoding="utf-8") as file:
        for row in itertools.islice(csv.DictReader(file), most):
            values = {name: value or None for name, value in row.items()} | common
            db.execute(f"INSERT INTO {table} ({', '.join(values)}) "
                       f"VALUES ({', '.join('?' * len(values))})", list(values.values()))


def latency(site: Site) -> Row:
    insert_csv(site.db, "costs")
    insert_csv(site.db, "vehicles")
    rng = random.Random(1)
    waits_ms = []
    for _ in range(LATENCY_ROUNDS):
        time.sleep(rng.uniform(0.05, 0.15))  # so that commits fall anywhere between two polls
        site.db.execute("BEGIN IMMEDIATE")
        batch = site.db.execute("INSERT INTO batches (status) VALUES ('ready')").lastrowid
        insert_csv(site.db, "orders", LATENCY_LOADS, batch_id=batch)
        began = time.perf_counter()
        site.db.execute("COMMIT")
        site.seconds_until(f"SELECT 1 FROM plans WHERE batch_id = {batch} AND quality = 'optimal'")
        waits_ms.append((time.perf_counter() - began) * 1000)
    [(loads,)] = site.db.execute("SELECT DISTINCT loads FROM plans")
    median = statistics.median(waits_ms)
    return Row(f"COMMIT to a readable plan, {loads} loads",
               f"median {median:.0f} ms, worst {max(waits_ms):.0f} ms",
               f"goal: {LATENCY_GOAL_MS} ms", f"{median / LATENCY_GOAL_MS:.2f} of the goal")


def idle_cost(site: Site) -> Row:
    def cpu_s() -> float:
        return int(Path(f"/proc/{site.daemon.pid}/schedstat").read_text().split()[0]) * 1e-9

    before = cpu_s()
    time.sleep(IDLE_S)
    percent = (cpu_s() - before) / IDLE_S * 100
    return Row("idle daemon", f"{percent:.2f}% of a core", "goal: 1%", f"{percent:.2f} of the goal")


def throughput(site: Site) -> Row:
    site.db.executescript("""
        INSERT INTO costs (origin, destination, loaded_cost, empty_cost)
            VALUES ('Quarry', 'Site', 100, 60), ('Site', 'Quarry', 100, 60);
        INSERT INTO vehicles (code, location, capacity) VALUES ('T1', 'Quarry', 25);
        CREATE TABLE bare (n)""")
    began = time.perf_counter()
    for number in range(CROWD_BATCHES):
        site.db.execute("INSERT INTO bare VALUES (?)", (number,))
    bare_rate = CROWD_BATCHES / (time.perf_counter() - began)

    began = time.perf_counter()
    report = erp_load.run_clients(site.path, writers=8, readers=2, batches=CROWD_BATCHES)
    rate = CROWD_BATCHES / (time.perf_counter() - began)
    [(done,)] = site.db.execute("SELECT count(*) FROM batches WHERE status = 'done'")
    return Row(f"{CROWD_BATCHES:,} small batches, 8 writers and 2 readers",
               f"{rate:.0f} batches/s; {done:,} done, {len(report.errors)} lock errors, "
               f"longest commit {report.longest_commit_s:.2f} s",
               f"bare commits: {bare_rate:.0f}/s", f"{bare_rate / rate:.1f} commits a batch")


def start_hard_batch(site: Site, time_limit_s: float) -> None:
    site.db.execute("UPDATE batches SET status = 'ready', time_limit_s = ?", (time_limit_s,))
    site.seconds_until("SELECT 1 FROM batches WHERE status = 'solving'")


def time_limit(site: Site, limit_s: float) -> Row:
    start_hard_batch(site, limit_s)
    took_s = site.seconds_until("SELECT 1 FROM batches WHERE status IN ('done', 'partial')")
    allowed_s = limit_s + max(0.05 * limit_s, 0.2)
    return Row(f"claim to stored plan, time_limit_s = {limit_s}", f"{took_s:.2f} s",
               f"goal: {allowed_s:.2f} s", f"{took_s / allowed_s:.2f} of the goal")


def stopping(site: Site) -> list[Row]:
    start_hard_batch(site, GIVE_UP_S)
    time.sleep(1)
    site.db.execute("UPDATE batches SET status = 'cancelled'")
    cancel_s = seconds_until(lambda: not site.has_worker())
    start_hard_batch(site, GIVE_UP_S)
    time.sleep(1)
    site.daemon.terminate()
    exit_s = seconds_until(lambda: site.daemon.poll() is not None)
    return [Row(what, f"{seconds * 1000:.0f} ms", "goal: 1 s", f"{seconds:.2f} of the goal")
            for what, seconds in [("cancelling a solve", cancel_s), ("SIGTERM in a solve", exit_s)]]


def measure() -> list[Row]:
    with running_site() as site:
        rows = [latency(site), idle_cost(site)]
    with running_site() as site:
        rows.append(throughput(site))
    with running_site() as site:
        erp_load.insert_hard_batch(site.db)
        return rows + [time_limit(site, limit) for limit in TIME_LIMITS_S] + stopping(site)
