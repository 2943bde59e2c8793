"""The thesis's cases, planned through SQL and audited by tools that share no code with haulplan."""

import math
import sys
import unittest

from harness import BINARY, SHARED, needs_shared


@needs_shared
class PublishedCases(unittest.TestCase):
    def test_all_27_cases_are_proven_optimal_and_the_thesis_routes_are_even(self):
        sys.path.insert(0, str(SHARED / "tools"))
        import score

        names = score.expand(["thesis/*", "mining/*"])
        self.assertEqual(len(names), 27)
        for name in names:
            with self.subTest(name):
                result = score.run(name, BINARY, time_limit_s=3600)
                self.assertEqual(result.faults, [])
                self.assertEqual((result.plan["quality"], result.excess), ("optimal", 0))
                if name.startswith("thesis"):
                    self.assertLessEqual(result.longest, math.ceil(
                        result.plan["loads"] / result.plan["vehicles_available"]))
