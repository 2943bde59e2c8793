"""The flow solver beside LEMON's network simplex, and SciPy's assignment solver and HiGHS."""

import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import numpy as np
from scipy import optimize, sparse

from table import Row

ROOT = Path(__file__).resolve().parents[2]
THESIS_CASE = ROOT.parent / "shared/data/thesis/22"
HAULPLAN = str(ROOT / "build/haulplan")
PEERS = str(ROOT / "build/bench/flow_peers")
COST_KINDS = {"random": "random costs", "plane": "distances"}
DENSE_RUNS = [(100, 20, 10), (1000, 3, 2)]  # size, seeds, repeats
HIGHS_SIZE = 500
REPEATS = 5


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def compared(what: str, our_ms: float, peer: str, peer_ms: float) -> Row:
    ratio = peer_ms / our_ms
    return Row(what, f"{our_ms:.2f} ms", f"{peer}: {peer_ms:.2f} ms",
               f"{ratio:.{1 if ratio < 10 else 0}f} times as fast")


def beside_lemon(kind: str, size: int, seeds: int, repeats: int) -> Row:
    our_ms, lemon_ms = map(float, output_of(PEERS, kind, size, seeds, repeats).split())
    return compared(f"flow, {size} x {size}, {COST_KINDS[kind]}", our_ms / seeds,
                    "LEMON network simplex", lemon_ms / seeds)


def beside_highs() -> Row:
    our_ms, optimum, *rest = map(float, output_of(PEERS, "plane", HIGHS_SIZE).split())
    amounts, costs = rest[:2 * HIGHS_SIZE], np.array(rest[2 * HIGHS_SIZE:])
    each, every = sparse.identity(HIGHS_SIZE), np.ones((1, HIGHS_SIZE))
    balances = sparse.vstack([sparse.kron(each, every), sparse.kron(every, each)]).tocsr()
    began = time.perf_counter()
    result = optimize.linprog(costs, A_eq=balances, b_eq=amounts, method="highs")
    highs_ms = (time.perf_counter() - began) * 1000
    if not result.success or abs(result.fun - optimum) > 0.5:
        raise RuntimeError(f"HiGHS gives {result.fun} where haulplan gives {optimum}")
    return compared(f"flow, {HIGHS_SIZE} x {HIGHS_SIZE}, distances", our_ms, "SciPy HiGHS",
                    highs_ms)


def load_by_load_matrix() -> np.ndarray:
    """The empty cost from each load's destination to each other load's origin."""
    origins, destinations, *costs = map(int, (THESIS_CASE / "custos.txt").read_text().split())
    empty = np.array(costs[origins * destinations:], dtype=float).reshape(destinations, origins)
    count, *numbers = map(int, (THESIS_CASE / "pedidos.txt").read_text().split())
    matrix = empty[np.ix_(numbers[1:2 * count:2], numbers[0:2 * count:2])]
    np.fill_diagonal(matrix, np.inf)
    return matrix


def assignment_ms(matrix: np.ndarray) -> float:
    began = time.perf_counter()
    optimize.linear_sum_assignment(matrix)
    return (time.perf_counter() - began) * 1000


def solve_ms() -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bench.db"
        files = THESIS_CASE / "custos.txt", THESIS_CASE / "pedidos.txt"
        output_of(HAULPLAN, "init", "--db", path)
        output_of(HAULPLAN, "import", "classic", *files, "--batch", "thesis", "--db", path)
        with closing(sqlite3.connect(path, isolation_level=None)) as db:
            db.execute("UPDATE batches SET method = 'auto', status = 'ready'")
            output_of(HAULPLAN, "daemon", "--once", "--db", path)
            quality, ms = db.execute("SELECT quality, solve_ms FROM plans").fetchone()
    if quality != "optimal":
        raise RuntimeError(f"the plan is only {quality}")
    return float(ms)


def beside_assignment() -> Row:
    matrix = load_by_load_matrix()
    return compared("thesis/22 (1,000 loads), solve_ms", min(solve_ms() for _ in range(REPEATS)),
                    "SciPy linear_sum_assignment",
                    min(assignment_ms(matrix) for _ in range(REPEATS)))


def measure() -> list[Row]:
    rows = [beside_lemon(kind, *run) for run in DENSE_RUNS for kind in COST_KINDS]
    rows.append(beside_highs())
    if THESIS_CASE.is_dir():
        rows.append(beside_assignment())
    else:
        print(f"flow: the thesis row is skipped, for lack of {THESIS_CASE}", file=sys.stderr)
    return rows
