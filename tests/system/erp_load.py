"""Work for a daemon, shared by tests and benchmarks: a hard batch, and a crowd of clients."""

import multiprocessing
import random
import sqlite3
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

BUSY_TIMEOUT_S = 5
GIVE_UP_S = 280


@dataclass
class Report:
    errors: list[str]
    reads: int = 0
    longest_commit_s: float = 0


def connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=BUSY_TIMEOUT_S, isolation_level=None)


def insert_hard_batch(db: sqlite3.Connection) -> int | None:
    """A draft with windows and shifts, far too large to be proven optimal in seconds."""
    rng = random.Random(1)
    places = [f"P{n}" for n in range(300)]
    db.execute("BEGIN IMMEDIATE")
    db.execute("INSERT INTO cost_tables (name, loaded_per_km, empty_per_km, speed_kmh) "
               "VALUES ('hard', 2, 1, 60)")
    db.executemany("INSERT INTO locations (code, latitude, longitude) VALUES (?, ?, ?)",
                   [(code, rng.random(), rng.random()) for code in places])
    db.executemany("INSERT INTO vehicles (fleet, code, location, max_minutes, fixed_cost) "
                   "VALUES ('hard', ?, ?, 700, 100)", enumerate(rng.choices(places, k=150)))
    batch = db.execute("INSERT INTO batches (reference, fleet, cost_table, plan_start) "
                       "VALUES ('hard', 'hard', 'hard', '2030-03-04')").lastrowid
    db.executemany("INSERT INTO orders (batch_id, origin, destination, pickup_from, pickup_until) "
                   "VALUES (?, ?, ?, ?, ?)",
                   [(batch, *rng.sample(places, 2), f"2030-03-04 {hour:02}:00",
                     f"2030-03-04 {hour + 5:02}:00") for hour in rng.choices(range(4, 16), k=500)])
    db.execute("COMMIT")
    return batch


def commit_batch(db: sqlite3.Connection, reference: str, loads: int) -> None:
    db.execute("BEGIN IMMEDIATE")
    batch = db.execute("INSERT INTO batches (reference) VALUES (?)", (reference,)).lastrowid
    db.execute("INSERT INTO orders (batch_id, origin, destination, quantity) "
               "VALUES (?, 'Quarry', 'Site', ?)", (batch, 25 * loads))
    db.execute("UPDATE batches SET status = 'ready' WHERE id = ?", (batch,))
    db.execute("COMMIT")


def write(path: Path, numbers: range) -> Report:
    report = Report([])
    with closing(connect(path)) as db:
        for number in numbers:
            began = time.monotonic()
            try:
                commit_batch(db, f"load-{number}", 1 + number % 5)
            except sqlite3.OperationalError as error:
                report.errors.append(f"writer: {error}")
                db.rollback()
            report.longest_commit_s = max(report.longest_commit_s, time.monotonic() - began)
    return report


def read(path: Path, until_plans: int) -> Report:
    report = Report([])
    deadline = time.monotonic() + GIVE_UP_S
    plans = 0
    with closing(connect(path)) as db:
        while plans < until_plans and time.monotonic() < deadline:
            try:
                [(plans, _)] = db.execute(
                    "SELECT count(*), sum(total_cost) FROM batches JOIN plans ON batch_id = id")
                report.reads += 1
            except sqlite3.OperationalError as error:
                report.errors.append(f"reader: {error}")
            time.sleep(0.01)
    return report


def run_clients(path: Path, writers: int, readers: int, batches: int) -> Report:
    """Commit the batches with no pause. The readers query until every batch has a plan."""
    # Not forked, since the caller may have a connection open.
    with ProcessPoolExecutor(writers + readers, multiprocessing.get_context("forkserver")) as pool:
        jobs = [pool.submit(read, path, batches) for _ in range(readers)]
        jobs += [pool.submit(write, path, range(n, batches, writers)) for n in range(writers)]
        reports = [job.result() for job in jobs]
    return Report([error for report in reports for error in report.errors],
                  sum(report.reads for report in reports),
                  max(report.longest_commit_s for report in reports))
