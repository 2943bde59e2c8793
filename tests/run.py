#!/usr/bin/env python3
"""Run the unit and system test suites side by side: run.py [PART OF A NAME...]."""

import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UNIT_TESTS = str(ROOT / "build/asan/unit-tests")
SYSTEM_TESTS = ROOT / "tests/system"
HUNG_AFTER_S = 3600 if os.environ.get("HAULPLAN_FULL_SIZE") else 600

# Thousands of short processes would spend most of their time on a large quarantine's page faults.
os.environ.setdefault("ASAN_OPTIONS", "quarantine_size_mb=8:malloc_context_size=8")


@dataclass
class Tally:
    passed: int = 0
    failed: int = 0
    skipped: int = 0

    def __str__(self) -> str:
        return f"{self.passed} passed, {self.failed} failed, {self.skipped} skipped"


def suites() -> dict[str, list[str]]:
    units = subprocess.run([UNIT_TESTS, "--list"], capture_output=True, text=True, check=True)
    found = {f"system/{path.stem.removeprefix('test_')}":
             [sys.executable, "-B", "-m", "unittest", "-v", path.stem]
             for path in sorted(SYSTEM_TESTS.glob("test_*.py"))}
    return found | {f"unit/{name}": [UNIT_TESTS, name] for name in units.stdout.split()}


def count(output: str, succeeded: bool) -> Tally:
    """Read the closing lines of CUnit or unittest. A crash counts as a failure."""
    if cunit := re.search(r"^ +tests +\d+ +\d+ +(\d+) +(\d+)", output, re.M):
        tally = Tally(int(cunit[1]), int(cunit[2]))
    elif unittest := re.search(r"^Ran (\d+) tests? in .*\n\n(.*)", output, re.M):
        counts = {word: int(n) for word, n in re.findall(r"(\w+)=(\d+)", unittest[2])}
        failed = counts.get("failures", 0) + counts.get("errors", 0)
        skipped = counts.get("skipped", 0)
        tally = Tally(max(int(unittest[1]) - failed - skipped, 0), failed, skipped)
    else:
        tally = Tally(failed=1)
    tally.failed = max(tally.failed, int(not succeeded))
    return tally


def run(name: str, command: list[str]) -> Tally:
    began = time.monotonic()
    done = subprocess.run(["timeout", "-k", "5", str(HUNG_AFTER_S), *command], cwd=SYSTEM_TESTS,
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, errors="replace")
    tally = count(done.stdout, done.returncode == 0)
    reasons = sorted(set(re.findall(r"skipped ['\"](.*)['\"]$", done.stdout, re.M)))
    lines = [f"{name:28} {time.monotonic() - began:5.1f} s  {tally}"]
    lines += [done.stdout] if tally.failed else [f"    skipped: {reason}" for reason in reasons]
    print("\n".join(lines), flush=True)
    return tally


def main() -> int:
    chosen = {name: command for name, command in suites().items()
              if any(part in name for part in sys.argv[1:] or [""])}
    # One more than the cores, since system tests spend much of their time waiting.
    with ThreadPoolExecutor((os.cpu_count() or 1) + 1) as pool:
        tallies = list(pool.map(run, chosen, chosen.values()))
    total = Tally(sum(t.passed for t in tallies), sum(t.failed for t in tallies),
                  sum(t.skipped for t in tallies))
    print(total)
    return int(total.failed > 0 or not tallies)


if __name__ == "__main__":
    sys.exit(main())
