"""Running out of memory gives exit status 71, also inside a library."""

import random
import resource

from harness import RELEASE_BINARY, DatabaseTest

KIB = 1024


class OutOfMemory(DatabaseTest):
    binary = RELEASE_BINARY  # a sanitizer needs far more address space than these limits

    def test_the_lp_solver_never_aborts(self):
        rng = random.Random(1)
        tables = dict(
            locations=[
                "code,lat,lon", *(f"P{i},{rng.random()},{rng.random()}" for i in range(300))
            ],
            orders=["from,to", *("P{},P{}".format(*rng.sample(range(300), 2)) for _ in range(300))],
            vehicles=["truck,location,end_location", *(f"T{i},P{i},P{i}" for i in range(10))])
        for name, lines in tables.items():
            (self.folder / f"{name}.csv").write_text("\n".join(lines))
        words = [f"--{name}={self.folder / name}.csv" for name in tables]
        statuses = []
        for limit in range(16 * KIB * KIB, 512 * KIB * KIB, 512 * KIB):
            statuses.append(
                self.haulplan(
                    "plan", *words, "--loaded-per-km=5", "--empty-per-km=4", "--time-limit=2",
                    db=False, expect=None,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS,
                                                          (limit, limit))).returncode)
            if statuses[-1] == 0:
                break
        # Until the first 71, the system's loader is what fails.
        self.assertEqual(set(statuses[statuses.index(71):]), {0, 71})
