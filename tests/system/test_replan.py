"""Planning again: one rule to a test, on a shuttle between A and B."""

import sqlite3

from day_audit import at
from planning import PlanningTest, order


class Shuttle(PlanningTest):
    """A load takes an hour and the way back 45 minutes. T1 loads at 06:00, 07:45 and 09:30."""

    def begin(self, orders=3, spare=True, batch=None, **truck):
        self.shuttle()
        self.truck("T1", **{"end_location": "A", "fixed_cost": 50} | truck)
        if spare:
            self.truck("T2", end_location="A", fixed_cost=70)
        in_turn = isinstance(orders, int)
        if in_turn:
            orders = [order(f"SO-{k + 1}", pickup_from=at(360 + 105 * k),
                            pickup_until=at(460 + 105 * k)) for k in range(orders)]
        self.batch = self.plan(orders, plan_start=at(360), **batch or {})
        if in_turn:
            self.db.execute("UPDATE orders SET pickup_until = NULL")

    def replan(self, now, **options):
        settings = {"replan_at": at(now), "status": "ready"} | options
        self.db.execute(f"UPDATE batches SET {', '.join(f'{name} = ?' for name in settings)}",
                        list(settings.values()))
        self.haulplan("daemon", "--once")

    def add(self, reference, **more):
        return self.insert("orders", order(reference, **more), batch_id=self.batch)

    def report(self, **values):
        self.insert("vehicle_reports", batch_id=self.batch, vehicle="T1", **values)

    def lock(self, vehicle, *references):
        for seq, reference in enumerate(references, 1):
            self.insert("locked_loads", batch_id=self.batch, vehicle=vehicle, seq=seq, order_id=(
                self.value("SELECT id FROM orders WHERE reference = ?", reference)))

    def board(self):
        return [tuple(row) for row in self.db.execute(
            "SELECT vehicle, order_reference, substr(load_at, 12, 5), mark FROM route_loads"
            " ORDER BY vehicle, seq")]

    def changes(self):
        return sorted(tuple(row) for row in self.db.execute(
            "SELECT order_reference, change, old_vehicle, new_vehicle FROM plan_changes"))

    def stored(self):
        return [self.results(table, self.batch) for table in
                ("plans", "routes", "route_loads", "route_steps", "unassigned", "plan_changes")]

    def summary(self, *columns):
        return tuple(self.db.execute(f"SELECT {', '.join(columns)} FROM plans").fetchone())


class History(Shuttle):
    def test_kept_loads_keep_their_costs_and_outlive_their_orders(self):
        self.begin()
        self.replan(300)
        self.db.execute("UPDATE costs SET loaded_cost = 200 WHERE origin = 'A'")
        self.db.execute("DELETE FROM orders WHERE reference = 'SO-1'")
        self.db.execute("UPDATE orders SET priority = 3 WHERE reference = 'SO-2'")
        self.replan(480)
        self.assertEqual(self.column("route_loads", "loaded_cost", self.batch), [100, 100, 200])
        self.assertEqual(self.summary("quality", "lower_bound", "total_cost", "previous_cost"),
                         ("optimal", 630, 630, 530))
        self.assert_message(self.batch, "kept_order_gone", "SO-1", "T1")
        self.assert_message(self.batch, "kept_order_changed", "SO-2", "T1")

    def test_an_order_that_grows_gets_loads_for_what_is_not_carried_yet(self):
        self.begin([order(quantity=30)], capacity=20, spare=False)
        self.db.execute("UPDATE orders SET quantity = 55")
        self.replan(600)
        self.assertEqual(self.quantities(self.batch), [20, 10, 20, 5])

    def test_loads_that_were_sized_by_vehicle_keep_their_sizes(self):
        self.begin([order(quantity=50)], capacity=20, spare=False,
                   batch=dict(load_sizing="by_vehicle"))
        sizes = self.quantities(self.batch)
        self.add("RUSH")
        self.replan(400)
        self.assertEqual((sorted(self.quantities(self.batch)), sum(sizes)), (sorted(sizes), 50))
        self.assertEqual(self.summary("loads", "lower_bound", "quality"), (4, 150, "feasible"))

    def test_a_vehicle_goes_out_again_at_no_second_fixed_cost(self):
        self.begin(1)
        self.add("RUSH")
        self.replan(430)
        self.assertEqual(self.board(),
                         [("T1", "SO-1", "06:00", "done"), ("T1", "RUSH", "07:45", "new")])
        self.assertEqual(self.column("route_loads", "shift_no", self.batch), [1, 2])
        self.assertEqual(self.summary("vehicle_cost", "return_cost", "quality"),
                         (50, 120, "optimal"))

    def test_loads_and_minutes_that_are_used_count_against_the_rest(self):
        self.begin(2, max_loads=2)
        self.add("RUSH")
        self.replan(500)
        self.assertEqual(self.changes(), [("RUSH", "added", None, "T2")])
        for limit, vehicle in (314, "T2"), (315, "T1"):
            self.db.execute("UPDATE vehicles SET max_loads = NULL, max_minutes = ?", (limit,))
            self.replan(500)
            self.assertEqual(self.board()[-1][:2], (vehicle, "RUSH"))

    def test_a_kept_load_holds_its_bay(self):
        self.insert("locations", code="A", load_minutes=30, bays=1)
        self.begin(1)
        self.add("RUSH", pickup_until=at(400))
        self.replan(370)
        self.assertEqual(self.board()[-1], ("T2", "RUSH", "06:30", "new"))

    def test_a_batch_without_minutes_is_planned_again_by_its_reports(self):
        self.leg("A", "B", loaded_cost=100)
        self.leg("B", "A", empty_cost=60)
        self.truck("T1", fixed_cost=10)
        self.truck("T2", fixed_cost=100)
        self.batch = self.plan([order("SO-1"), order("SO-2")])
        self.report(loads_done=1, out_of_service=1)
        self.replan(400)
        self.assertEqual([(row[0], *row[2:]) for row in self.board()],
                         [("T1", None, "done"), ("T2", None, "moved")])
        self.assertEqual(self.summary("total_cost", "quality"), (310, "optimal"))

    def test_without_a_stored_plan_replan_at_is_the_earliest_departure(self):
        self.begin(1, batch=dict(replan_at=at(400)))
        self.assertEqual(self.board(), [("T1", "SO-1", "06:40", None)])


class Changes(Shuttle):
    def test_no_news_keeps_even_a_poor_plan_and_follows_rewritten_orders(self):
        self.begin()
        self.db.execute("UPDATE vehicles SET fixed_cost = 10 WHERE code = 'T2'")
        self.replan(300, change_cost=1000)
        orders = self.rows("SELECT reference, origin, destination, pickup_from FROM orders")
        self.db.execute("UPDATE plans SET quality = 'feasible', lower_bound = 1")
        self.db.execute("DELETE FROM orders")
        self.insert("orders", *reversed(orders), batch_id=self.batch)
        self.replan(400)
        self.assertEqual((self.status(self.batch), self.changes()), ("done", []))
        self.assertEqual(self.summary("total_cost", "lower_bound"), (530, 1))
        self.assertEqual(self.column("route_loads", "order_id", self.batch), [6, 5, 4])
        self.assertEqual(self.column("route_loads", "mark", self.batch), ["done", None, None])

    def test_loads_move_only_to_save_more_than_the_change_cost(self):
        self.begin()
        self.db.execute("UPDATE vehicles SET fixed_cost = 20 WHERE code = 'T2'")
        self.replan(300, change_cost=10)
        self.assertEqual(self.changes(), [])
        self.replan(300, change_cost=9)
        self.assertEqual(
            self.summary("moved_loads", "total_cost", "objective_value", "lower_bound"),
            (3, 500, 527, 527))

    def test_a_cancellation_leaves_the_other_times_as_they_were(self):
        self.begin([order(f"SO-{k}", pickup_until=at(360 + 105 * k)) for k in range(3)])
        self.db.execute("DELETE FROM orders WHERE reference = 'SO-1'")
        self.replan(370)
        self.assertEqual(self.changes(), [("SO-1", "removed", "T1", None)])
        self.assertEqual(self.board()[-1], ("T1", "SO-2", "09:30", None))

    def test_a_failure_leaves_the_stored_plan_whole(self):
        self.begin()
        before = self.stored()
        for bad, words in [(dict(change_cost=-1), "change_cost"),
                           (dict(replan_at="soon"), "replan_at"),
                           (dict(method="classic"), "classic")]:
            self.replan(400, **dict(change_cost=0, method="auto") | bad)
            self.assertEqual((self.status(self.batch), self.stored()), ("failed", before))
            self.assertIn(words, self.value("SELECT error FROM batches"))
        self.db.execute("UPDATE vehicles SET available = 0")
        self.replan(300, method="auto")
        self.assertEqual((self.status(self.batch), self.stored()), ("failed", before))

    def test_rows_of_a_plan_that_no_longer_fit_refuse_the_batch(self):
        self.begin()
        self.db.execute("DELETE FROM route_loads WHERE seq = 2")
        self.replan(400)
        self.assertIn("no longer fit", self.value("SELECT error FROM batches"))

    def test_an_edit_of_reports_or_locks_restarts_a_solve(self):
        self.begin()
        for edit in (lambda: self.report(loads_done=0), lambda: self.lock("T2", "SO-3"),
                     lambda: self.db.execute("UPDATE vehicle_reports SET loads_done = 1"),
                     lambda: self.db.execute("DELETE FROM locked_loads")):
            self.db.execute("UPDATE batches SET status = 'solving'")
            edit()
            self.assertEqual(self.status(self.batch), "ready")

    def test_a_dry_run_shows_the_changes_and_stores_nothing(self):
        self.begin()
        self.report(out_of_service=1)
        before = list(sqlite3.connect(self.path).iterdump())
        shown = self.haulplan("replan", "test", "--at", at(500), "--dry-run").stdout
        self.assertEqual(list(sqlite3.connect(self.path).iterdump()), before)
        self.assertIn("T1\n  gives SO-2 to T2\n  gives SO-3 to T2\nT2\n  takes SO-", shown)
        self.assertIn("530.00 before, 540.00 now (+10.00)", shown)
        self.assertIn("--at", self.haulplan("replan", "test", "--at", "noon", expect=2).stderr)


class Reports(Shuttle):
    def test_a_load_on_a_broken_truck_is_planned_again_from_its_origin(self):
        self.begin()
        self.report(loads_done=1, location="Lay-by", out_of_service=1)
        self.replan(500)
        self.assertEqual(self.board()[0], ("T1", "SO-1", "06:00", "done"))
        self.assertEqual(self.changes(),
                         [("SO-2", "moved", "T1", "T2"), ("SO-3", "moved", "T1", "T2")])
        self.assert_message(self.batch, "load_planned_again", "T1", "SO-2", "origin")
        self.assertEqual(self.column("routes", "return_cost", self.batch), [0, 60])
        self.assertEqual(
            self.rows("SELECT location, out_of_service FROM vehicle_ends ORDER BY vehicle"),
            [dict(location="Lay-by", out_of_service=1), dict(location="A", out_of_service=0)])

    def test_a_report_is_history_until_it_is_written_anew(self):
        self.begin(spare=False)
        self.report(loads_done=1, location="A", free_at=at(500))
        self.replan(480)
        self.assertEqual([row[2] for row in self.board()], ["06:00", "08:20", "10:05"])
        self.add("SO-4", pickup_from=at(800))
        self.replan(490)
        self.assertEqual(self.changes(), [("SO-4", "added", None, "T1")])
        self.replan(520)
        self.assertEqual([row[3] for row in self.board()], ["done", "done", None, None])
        self.db.execute("UPDATE vehicle_reports SET loads_done = 1")
        self.replan(530)
        self.assertEqual(self.board()[1], ("T1", "SO-2", "08:50", None))

    def test_a_vehicle_that_is_too_late_still_goes_home(self):
        self.begin(available_until=at(680))
        self.report(loads_done=1, free_at=at(670))
        self.replan(480)
        self.assert_message(self.batch, "ends_late", "T1", "late")
        self.assertEqual(self.column("routes", "end_at", self.batch)[0], at(715))

    def test_a_bad_report_gives_its_vehicle_no_further_load(self):
        self.begin()
        self.report(free_at="later")
        self.replan(400)
        self.assert_message(self.batch, "invalid_report", "T1", "free_at")
        self.assertEqual([row[0] for row in self.board()], ["T1", "T2", "T2"])


class Locks(Shuttle):
    def test_locks_come_first_in_their_order_and_lapse_once_driven(self):
        self.begin()
        self.lock("T1", "SO-1")
        self.lock("T2", "SO-3", "SO-2")
        self.replan(400)
        self.assertEqual(self.board(), [("T1", "SO-1", "06:00", "done"),
                                        ("T2", "SO-3", "09:30", "locked"),
                                        ("T2", "SO-2", "11:15", "locked")])

    def test_locks_may_span_shifts(self):
        self.begin(shifts="06:00-12:00", max_loads=1, available_until=at(3 * 1440))
        self.lock("T1", "SO-3", "SO-2", "SO-1")
        self.replan(300)
        self.assertEqual(self.rows("SELECT group_concat(order_reference || ':' || shift_no) AS x"
                                   " FROM route_loads"), [dict(x="SO-3:1,SO-2:2,SO-1:3")])

    def test_a_lock_that_breaks_a_limit_is_refused_by_name(self):
        self.begin()
        before = self.stored()
        self.add("RUSH", pickup_until=at(420))
        self.lock("T2", "SO-3", "RUSH")
        self.replan(400)
        self.assertEqual((self.status(self.batch), self.stored()), ("failed", before))
        self.assert_message(self.batch, "lock_breaks_limit", "T2", "RUSH", "pickup_until")
