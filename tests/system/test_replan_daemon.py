"""Planning again beside a running daemon."""

import os
import signal

from daemon_harness import DaemonTest, shuttle
from harness import wait_until


class RunningReplan(DaemonTest):
    def setUp(self):
        super().setUp()
        self.db.execute("UPDATE costs SET loaded_minutes = 60, empty_minutes = 45")
        self.daemon = self.start()
        self.day = self.submit(shuttle(), "day", plan_start="2030-03-04 06:00")
        self.outcome(self.day)
        self.earlier = self.stored()
        self.insert("orders", shuttle(1)[0], batch_id=self.day, reference="urgent")

    def stored(self):
        return [self.results(table, self.day) for table in
                ("plans", "routes", "route_loads", "route_steps", "plan_changes")]

    def hold_replan(self):
        self.db.execute("UPDATE batches SET reference = 'held', replan_at = '2030-03-04 06:30',"
                        " status = 'ready'")
        self.wait_for_progress(self.day, "solving: solving")

    def assert_only_the_urgent_load_is_new(self):
        self.assertEqual(self.outcome(self.day), "done")
        self.assertEqual([(row["order_reference"], row["change"])
                          for row in self.results("plan_changes", self.day)], [("urgent", "added")])

    def test_a_cancelled_replan_leaves_the_old_plan_whole(self):
        self.hold_replan()
        self.haulplan("cancel", "held")
        wait_until(lambda: not self.daemon.workers(), "the worker to end")
        self.assertEqual(self.status(self.day), "cancelled")
        self.assertEqual(self.stored(), self.earlier)

    def test_a_killed_replan_leaves_the_old_plan_whole_and_starts_from_it_again(self):
        self.hold_replan()
        os.kill(self.daemon.workers()[0], signal.SIGKILL)
        self.daemon.wait_for_log("attempt 1 of 3")
        self.assertEqual(self.stored(), self.earlier)
        self.open_gate()
        self.assert_only_the_urgent_load_is_new()

    def test_the_command_waits_for_the_daemon_and_prints_the_changes(self):
        shown = self.haulplan("replan", "day", "--at", "2030-03-04 06:30", "--wait").stdout
        self.assertIn("urgent", shown)
        self.assert_only_the_urgent_load_is_new()
