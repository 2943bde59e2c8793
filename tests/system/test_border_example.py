"""The example that uses opening hours, bays, handling times, a ride limit, shifts and hours."""

import subprocess
import sys
from datetime import datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from harness import RELEASE_BINARY, ROOT, SHARED, DatabaseTest, needs_shared

HEADLINE = "border: total cost 3727.50 EUR, proven optimal."


def minutes(start, end):
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)) / timedelta(minutes=1)


def clock(stamp, zone):
    return datetime.fromisoformat(stamp).astimezone(ZoneInfo(zone)).strftime("%H:%M")


class Border(DatabaseTest):
    def setUp(self):
        super().setUp()
        self.db.executescript((ROOT / "sql/examples/border.sql").read_text())
        self.haulplan("daemon", "--once")

    def handling(self, kind, column, place):
        """The start and the end of each loading or unloading at a place, in order."""
        return [tuple(row) for row in self.db.execute(
            "SELECT start_at, end_at FROM route_steps JOIN route_loads USING (vehicle, seq)"
            f" WHERE kind = ? AND route_loads.{column} = ? ORDER BY start_at", (kind, place))]

    def test_every_load_is_served_and_each_rule_shows_in_the_plan(self):
        self.assertEqual(self.status(1), "done")
        self.assertIn(HEADLINE, self.haulplan("show", "border").stdout)

        quarry = self.handling("load", "origin", "Estremoz quarry")
        self.assertEqual(sorted(minutes(*visit) for visit in quarry), [40] * 3 + [60] * 3)
        for (_, end), (start, _) in pairwise(quarry):
            self.assertLessEqual(end, start, "the quarry has one loader")

        site = self.handling("unload", "destination", "Mérida site")
        self.assertEqual(len(site), 3)
        for visit in site:
            start, end = (clock(stamp, "Europe/Madrid") for stamp in visit)
            self.assertTrue("08:00" <= start < end <= "14:00" or "15:30" <= start < end <= "18:00")

        rides = self.db.execute("SELECT load_at, unload_at FROM route_loads WHERE cargo = ?",
                                ["concrete"])
        self.assertEqual([minutes(*ride) <= 90 for ride in rides], [True, True])

        self.assertEqual(self.value("SELECT max(shift_no) FROM route_shifts"), 2)
        for shift in self.rows("SELECT start_at, end_at FROM route_shifts"):
            self.assertLessEqual(minutes(*shift.values()), 12 * 60)

        # B3's driver has 90 of the 270 minutes left.
        driven = 0
        for step in self.rows("SELECT * FROM route_steps WHERE vehicle = 'B3' ORDER BY step_no"):
            if step["kind"] in ("break", "rest"):
                break
            if step["kind"] in ("empty", "loaded"):
                driven += minutes(step["start_at"], step["end_at"])
        self.assertTrue(0 < driven <= 90, driven)

    @needs_shared
    def test_the_plan_passes_an_independent_audit(self):
        audit = subprocess.run([sys.executable, "-B", SHARED / "tools/check_plan.py", self.path,
                                "1"], capture_output=True, text=True)
        self.assertEqual(audit.returncode, 0, audit.stdout + audit.stderr)

    def test_the_demo_shows_it_and_leaves_its_report(self):
        demo = subprocess.run(["packaging/demo.sh", RELEASE_BINARY, self.folder / "demo"], cwd=ROOT,
                              capture_output=True, encoding="utf-8", check=True)
        self.assertIn(HEADLINE, demo.stdout)
        self.assertIn("Estremoz quarry", (self.folder / "demo/border.html").read_text())
