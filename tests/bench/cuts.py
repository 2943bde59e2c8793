"""Branch and cut beside HiGHS with connectivity cuts, on hauls in regions far apart."""

import math
import random
import sqlite3
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

from table import Row

HAULPLAN = str(Path(__file__).resolve().parents[2] / "build/haulplan")
SEEDS = range(1, 9)
REGIONS, PITS, SITES, LOADS_A_REGION, TRUCKS = 25, 2, 4, 80, 4
COUNTRY_KM, REGION_KM = 900, 40

Pair = tuple[str, str]


@dataclass
class Islands:
    costs: dict[Pair, float]  # of driving empty; driving loaded is free
    lanes: Counter[Pair]
    starts: list[str]


def draw_islands(seed: int) -> Islands:
    draw = random.Random(seed)
    spots: dict[str, complex] = {}
    lanes: Counter[Pair] = Counter()
    for region in range(REGIONS):
        corner = COUNTRY_KM * complex(draw.random(), draw.random())
        names = [f"{region}.{place}" for place in range(PITS + SITES)]
        for name in names:
            spots[name] = corner + REGION_KM * complex(draw.random(), draw.random())
        lanes.update(draw.choices(list(product(names[:PITS], names[PITS:])), k=LOADS_A_REGION))
    costs = {(a, b): round(abs(spots[a] - spots[b]) * draw.uniform(1.6, 1.8), 2)
             for a, b in product(spots, spots)}
    return Islands(costs, lanes, draw.sample(list(spots), TRUCKS))


def with_haulplan(case: Islands) -> tuple[float, float]:
    """The optimum and the milliseconds that the solver took."""
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/bench.db"
        subprocess.run([HAULPLAN, "init", "--db", path], check=True, capture_output=True)
        with closing(sqlite3.connect(path)) as db:
            db.executemany("INSERT INTO costs (origin, destination, empty_cost, loaded_cost)"
                           " VALUES (?, ?, ?, 0)", [(*leg, c) for leg, c in case.costs.items()])
            db.executemany("INSERT INTO vehicles (code, location) VALUES (?, ?)",
                           enumerate(case.starts))
            db.execute("INSERT INTO batches (id) VALUES (1)")
            db.executemany("INSERT INTO orders (batch_id, origin, destination) VALUES (1, ?, ?)",
                           case.lanes.elements())
            db.execute("UPDATE batches SET status = 'ready'")
            db.commit()
            subprocess.run([HAULPLAN, "daemon", "--once", "--db", path], check=True,
                           capture_output=True)
            quality, cost, ms = db.execute(
                "SELECT quality, total_cost, solve_ms FROM plans").fetchone()
    if quality != "optimal":
        raise RuntimeError(f"the plan is only {quality}")
    return cost, ms


def with_highs(case: Islands) -> tuple[float, float]:
    """Solves the flow in integers, cuts off the parts that no truck reaches, and repeats."""
    trucks: Counter[Pair] = Counter({("start", place): 1 for place in case.starts})
    for (origin, destination), loads in case.lanes.items():
        trucks.update({("pickup", origin): loads, ("delivery", destination): loads})
    number = {node: i for i, node in enumerate(trucks)}
    arcs = [(a, b) for a, b in product(trucks, trucks) if a[0] != "pickup" and b[0] == "pickup"]
    tails, heads = (np.array([number[arc[side]] for arc in arcs]) for side in (0, 1))
    costs = [case.costs[a[1], b[1]] for a, b in arcs]
    lanes = [(number["pickup", a], number["delivery", b]) for a, b in case.lanes]
    starts = [number["start", place] for place in case.starts]
    nodes = np.arange(len(trucks))[:, None]
    # A delivery may keep trucks, whose routes end there.
    least = [0 if role == "delivery" else count for (role, _), count in trucks.items()]
    rows = [optimize.LinearConstraint(sparse.csr_matrix((tails == nodes) | (heads == nodes)),
                                      least, list(trucks.values()))]
    began = time.perf_counter()
    while True:
        result = optimize.milp(costs, constraints=rows, integrality=np.ones(len(arcs)),
                               options={"mip_rel_gap": 0})
        driven = result.x > 0.5
        links = np.array([*lanes, *zip(tails[driven], heads[driven])]).T
        joined = sparse.coo_matrix((np.ones(links.shape[1]), links), shape=(len(trucks),) * 2)
        _, part = sparse.csgraph.connected_components(joined, directed=False)
        unreached = sorted(set(part) - set(part[starts]))
        if not unreached:
            return result.fun, (time.perf_counter() - began) * 1000
        entering = [(part[tails] != p) & (part[heads] == p) for p in unreached]
        rows.append(optimize.LinearConstraint(sparse.csr_matrix(np.array(entering)), 1, np.inf))


def measure() -> list[Row]:
    ours, theirs = [], []
    for seed in SEEDS:
        case = draw_islands(seed)
        (cost, our_ms), (highs_cost, highs_ms) = with_haulplan(case), with_highs(case)
        if not math.isclose(cost, highs_cost, abs_tol=0.005):
            raise RuntimeError(f"HiGHS gives {highs_cost} where haulplan gives {cost}")
        ours.append(our_ms)
        theirs.append(highs_ms)
    our_ms, highs_ms = statistics.mean(ours), statistics.mean(theirs)
    return [Row(f"{REGIONS * LOADS_A_REGION:,} loads in {REGIONS} regions, proven,"
                f" mean solve_ms of {len(SEEDS)}", f"{our_ms:.1f} ms",
                f"SciPy HiGHS with connectivity cuts: {highs_ms:.0f} ms",
                f"{highs_ms / our_ms:.0f} times as fast")]
