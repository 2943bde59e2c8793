"""Cases that the flow cannot settle, planned through SQL and audited by independent tools."""

import sys
import unittest

from harness import BINARY, SHARED, needs_shared


@needs_shared
class HardCases(unittest.TestCase):
    def assert_proven(self, *names):
        sys.path.insert(0, str(SHARED / "tools"))
        import score

        for name in names:
            with self.subTest(name):
                result = score.run(name, BINARY, time_limit_s=3600)
                self.assertEqual(result.faults, [])
                self.assertEqual((result.plan["quality"], result.excess), ("optimal", 0))

    def test_published_tours_are_proven_optimal(self):
        self.assert_proven("atsp/br17", "atsp/p43", "atsp/ftv47", "atsp/ry48p", "atsp/PK66_10")

    def test_separate_regions_are_joined_at_the_cost_that_highs_proves(self):
        self.assert_proven("islands/1", "islands/2")
