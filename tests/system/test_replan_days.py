"""Seeded days of urgent orders, cancellations, delays and breakdowns, each planned again and again.

HAULPLAN_DAYS=FIRST:END runs other seeds."""

import itertools
import math
import os
import random
import sqlite3
from contextlib import closing

from day_audit import Snapshot, at, audit_replan, minutes
from planning import PlanningTest

PLACES = ["Yard", "A", "B", "C", "D"]
SEEDS = range(*map(int, os.environ.get("HAULPLAN_DAYS", "0:10").split(":")))


class Day(PlanningTest):
    def begin(self, seed, vehicles, orders):
        """Each seed has its own mix of rules."""
        self.rng = rng = random.Random(seed)
        self.numbers, self.reports, self.excused, self.broken = itertools.count(1), {}, set(), set()
        self.uses = {rule for rule in ("hours", "shifts", "pay", "bays", "limits", "open_end",
                                       "carriers", "opening", "chains", "late")
                     if rng.random() < 0.3}
        for table in "batches", "vehicles", "costs", "locations":
            self.db.execute(f"DELETE FROM {table}")
        spots = {place: (rng.uniform(0, 90), rng.uniform(0, 90)) for place in PLACES}
        for a, b in itertools.permutations(PLACES, 2):
            far = round(math.dist(spots[a], spots[b])) + rng.randrange(5, 15)
            self.leg(a, b, loaded_cost=1.5 * far, empty_cost=far, loaded_minutes=far + 10,
                     empty_minutes=far)
        for place in PLACES[1:]:
            self.insert("locations", code=place, load_minutes=20, unload_minutes=15,
                        bays=self.using("bays", 1),
                        opening_hours=self.using("opening", "06:00-12:00,13:00-20:00"))
        for k in range(vehicles):
            self.truck(f"T{k}", "Yard", fixed_cost=rng.choice([0, 80]), capacity=20,
                       end_location=None if "open_end" in self.uses else "Yard",
                       available_until=at(2 * 1440 if "shifts" in self.uses else 1260),
                       hours_rule=self.using("hours", rng.choice(["eu", "us"])),
                       shifts=self.using("shifts", "06:00-18:00"),
                       hourly_cost=self.using("pay", 30), max_loads=self.using("limits", 4),
                       max_minutes=self.using("limits", 600))
        self.batch = self.plan([self.order(360) for _ in range(orders)], plan_start=at(360),
                               vehicle_use="as_needed", work_limit=15, time_limit_s=200,
                               change_cost=rng.choice([0, 25]))

    def using(self, rule, value):
        return value if rule in self.uses else None

    def order(self, now):
        rng = self.rng
        origin, destination = rng.sample(PLACES[1:], 2)
        opens = now + rng.randrange(0, 420, 30)
        return dict(reference=f"SO-{next(self.numbers)}", origin=origin, destination=destination,
                    quantity=rng.choice([None, None, None, 30, 40]), pickup_from=at(opens),
                    pickup_until=rng.choice([None, at(opens + 180)]), priority=rng.randrange(2),
                    carrier_cost=self.using("carriers", rng.choice([None, 250])),
                    due_at=self.using("late", at(opens + 120)), late_cost_per_hour=20)

    def add_order(self, now):
        order = self.order(now)
        if "chains" in self.uses:
            order["quantity"] = None
            self.insert("orders", self.order(now), batch_id=self.batch)
            self.db.execute("UPDATE orders SET quantity = NULL, follows = ?, pickup_from = NULL,"
                            " pickup_until = NULL WHERE id = last_insert_rowid()",
                            (order["reference"],))
        self.insert("orders", order, batch_id=self.batch)

    def report(self, old, now, breaks_down):
        vehicle = self.rng.choice(sorted(set(old.routes) - self.broken) or ["T0"])
        done = sum(minutes(load["finish_at"]) <= now for load in old.by_vehicle[vehicle])
        row = dict(loads_done=done, free_at=at(now + self.rng.randrange(0, 240, 20)),
                   out_of_service=int(breaks_down or vehicle in self.broken))
        if self.rng.random() < 0.5:
            row["location"] = self.rng.choice(PLACES[1:])
        self.db.execute("DELETE FROM vehicle_reports WHERE vehicle = ?", (vehicle,))
        self.insert("vehicle_reports", row, batch_id=self.batch, vehicle=vehicle)
        self.reports[vehicle] = row
        self.excused.add(vehicle)
        self.broken |= {vehicle} if row["out_of_service"] else set()

    def happen(self, old, now):
        event = self.rng.choice(["order", "order", "cancel", "delay", "breakdown", "nothing"])
        free = [ref for ref, order in old.orders.items() if not order["follows"]
                and all(other["follows"] != ref for other in old.orders.values())]
        if event == "order":
            self.add_order(now)
        elif event == "cancel" and free:
            self.db.execute("DELETE FROM orders WHERE reference = ?", (self.rng.choice(free),))
        elif event in ("delay", "breakdown"):
            self.report(old, now, event == "breakdown")
        return event

    def replan(self, now):
        self.db.execute("UPDATE batches SET replan_at = ?, status = 'ready'", (at(now),))
        self.haulplan("daemon", "--once")
        return self.value("SELECT error FROM batches")

    def live_through(self, times):
        old = Snapshot(self, self.batch)
        for now in times:
            self.reports = {}
            event = self.happen(old, now)
            if error := self.replan(now):
                self.assertIn("No load can be served", error)
                return None
            new = Snapshot(self, self.batch)
            audit_replan(self, old, new, now, self.reports, self.excused)
            self.assertLessEqual(new.late, self.excused)
            self.assertFalse([load for load in new.loads
                              if load["vehicle"] in self.broken and load["mark"] != "done"])
            if event == "nothing":
                self.assertEqual((new.changes, new.routes), ([], old.routes))
            old = new
        return old

    def test_no_load_is_lost_done_twice_or_moved_into_the_past(self):
        for seed in SEEDS:
            with self.subTest(seed=seed):
                self.begin(seed, vehicles=4, orders=9)
                end = 2000 if "shifts" in self.uses else 1100
                self.live_through(sorted(self.rng.sample(range(370, end, 10), 6)))

    def rival(self, saved, now, open_loads):
        """What a dispatcher gets by locking the open loads somewhere else, if it is valid."""
        saved.backup(self.db)
        for seq, load in enumerate(self.rng.sample(open_loads, len(open_loads))):
            vehicle = load["vehicle"] if self.rng.random() < 0.5 else f"T{self.rng.randrange(3)}"
            self.insert("locked_loads", batch_id=self.batch, vehicle=vehicle, seq=seq,
                        order_id=load["order_id"])
        error = self.replan(now)
        self.assertTrue(not error or error.startswith("The lock of"), error)
        return None if error else Snapshot(self, self.batch)

    def test_no_plan_that_a_dispatcher_locks_beats_the_bound(self):
        compared = 0
        for seed in SEEDS[:len(SEEDS) // 2]:
            with self.subTest(seed=seed):
                self.begin(-seed, vehicles=3, orders=4)
                now = self.rng.randrange(500, 800, 10)
                if not (old := self.live_through([now - 60])):
                    continue
                self.add_order(now)
                saved = self.enterContext(self.scratch_copy())
                self.assertIsNone(self.replan(now))
                best = Snapshot(self, self.batch)
                open_loads = [load for load in best.loads if load["mark"] != "done"]
                for _ in range(0 if best.left_out else 6):
                    if (rival := self.rival(saved, now, open_loads)) and not rival.left_out:
                        audit_replan(self, old, rival, now, {}, self.excused)
                        self.assertGreaterEqual(rival.plan["objective_value"] + 1e-3,
                                                best.plan["lower_bound"])
                        compared += 1
        self.assertGreater(compared, len(SEEDS) // 4)

    def scratch_copy(self):
        copy = sqlite3.connect(":memory:")
        self.db.backup(copy)
        return closing(copy)
