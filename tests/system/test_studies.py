"""The fleet sweep, the baseline and the warning about uneven work."""

from harness import ROOT, DatabaseTest

MINING = (ROOT / "sql/examples/mining.sql").read_text()


class MiningTest(DatabaseTest):
    def setUp(self):
        super().setUp()
        self.db.executescript(MINING)
        self.batch = self.value("SELECT id FROM batches")

    def replan(self, **options):
        changes = "".join(f", {column} = ?" for column in options)
        self.db.execute(f"UPDATE batches SET status = 'ready'{changes}", list(options.values()))
        self.haulplan("daemon", "--once")
        self.assertEqual(self.status(self.batch), "done")
        return self.results("plans", self.batch)[0]

    def messages(self, code):
        return [row["message"] for row in self.results("batch_messages", self.batch)
                if row["code"] == code]


class Sweep(MiningTest):
    def test_each_size_equals_a_separate_solve_and_the_thesis(self):
        self.replan(fleet_sweep=1)
        options = self.results("fleet_options", self.batch)
        self.assertEqual([option["vehicles"] for option in options], [1, 2, 3, 4])
        self.assertEqual([options[0]["total_cost"], options[3]["total_cost"]], [33129, 32560])
        for option in options:
            plan = self.replan(fleet_sweep=0, vehicle_use="all", max_vehicles=option["vehicles"])
            self.assertEqual((option["total_cost"], option["quality"], option["unassigned_loads"]),
                             (plan["total_cost"], "optimal", 0))
        self.assertEqual(self.results("fleet_options", self.batch), [])

    def test_it_chooses_which_vehicles_to_use(self):
        self.db.execute("UPDATE vehicles SET fixed_cost = 1000 WHERE code <> 'T3'")
        self.replan(fleet_sweep=1)
        self.assertEqual(self.results("fleet_options", self.batch)[0]["total_cost"], 33129)

    def test_a_large_fleet_is_sampled_and_says_so(self):
        self.insert("vehicles", *({"code": f"X{n}"} for n in range(56)), location="Cliente 2")
        self.replan(fleet_sweep=1, max_vehicles=33)
        sizes = [option["vehicles"] for option in self.results("fleet_options", self.batch)]
        self.assertEqual(len(set(sizes)), 50)
        self.assertLessEqual({1, 33, 60}, set(sizes))
        self.assertEqual(self.messages("sweep_sampled"),
                         ["The fleet sweep samples 50 of the 60 sizes."])


class Baseline(MiningTest):
    def setUp(self):
        super().setUp()
        self.replan()
        self.db.execute("INSERT INTO baseline_loads (batch_id, vehicle, seq, order_id, load_no)"
                        " SELECT batch_id, vehicle, seq, order_id, load_no FROM route_loads")

    def test_a_copied_plan_is_priced_at_its_own_cost(self):
        plan = self.replan()
        self.assertEqual((plan["baseline_cost"], plan["baseline_saving"]), (32560, 0))
        (baseline,) = self.results("baseline_plans", self.batch)
        for part in ("loaded_cost", "positioning_cost", "empty_cost", "total_cost"):
            self.assertEqual(baseline[part], plan[part])
        self.assertEqual(self.results("batch_messages", self.batch), [])

    def test_one_truck_taking_the_orders_in_turn_is_dearer(self):
        self.db.execute("DELETE FROM baseline_loads")
        self.db.execute("INSERT INTO baseline_loads (batch_id, vehicle, seq, order_id)"
                        " SELECT batch_id, ' t1', 100 * order_id + load_no, order_id"
                        " FROM route_loads")
        cost = 20224 + 9 * 413 + 25 * 122 + 21 * 360 + 382 + 9 * 289
        plan = self.replan()
        self.assertEqual((plan["baseline_cost"], plan["baseline_saving"]), (cost, cost - 32560))
        self.assertIn("13.", self.haulplan("show", "mining").stdout.split("aseline", 1)[1])

    def test_each_missed_load_is_named_and_no_saving_is_claimed(self):
        self.db.execute("DELETE FROM baseline_loads WHERE order_id = 1 AND load_no IN (2, 5)")
        self.assertIsNone(self.replan()["baseline_saving"])
        self.assertEqual(self.messages("baseline_missing_load"),
                         [f"Baseline: it misses load {n} of order SO-1." for n in (2, 5)])

    def test_a_repeated_load_is_named_even_when_the_counts_match(self):
        self.db.execute("UPDATE baseline_loads SET load_no = 1 WHERE order_id = 1 AND load_no = 2")
        self.assertIsNone(self.replan()["baseline_saving"])
        (message,) = self.messages("baseline_repeated_load")
        self.assertIn("repeats load 1 of order SO-1", message)

    def test_another_order_on_the_same_lane_is_not_the_same_load(self):
        self.db.executescript("""
            DELETE FROM baseline_loads;
            DELETE FROM vehicles WHERE code <> 'T1';
            UPDATE vehicles SET max_loads = 1;
            UPDATE orders SET origin = 'Mina 1', destination = 'Cliente 1', quantity = 1;""")
        savings = []
        for order in (1, 2, 3, 4):
            self.db.execute("REPLACE INTO baseline_loads VALUES (?, 'T1', 1, ?, 1)",
                            (self.batch, order))
            self.db.execute("UPDATE batches SET status = 'ready'")
            self.haulplan("daemon", "--once")
            savings.append(self.value("SELECT baseline_saving FROM plans"))
        served = self.value("SELECT order_id FROM route_loads")
        self.assertEqual(savings, [0 if order == served else None for order in (1, 2, 3, 4)])

    def test_unknown_vehicles_and_orders_are_named(self):
        self.insert("baseline_loads", {"vehicle": "T1", "order_id": 77},
                    {"vehicle": "T2", "order_id": 1, "load_no": 10},
                    batch_id=self.batch, seq=99)
        self.db.execute("UPDATE baseline_loads SET vehicle = 'T9' WHERE vehicle = 'T4'")
        self.assertIsNone(self.replan()["baseline_saving"])
        self.assertIn("vehicle T9", self.messages("baseline_unknown_vehicle")[0])
        self.assertEqual(sorted(self.messages("baseline_unknown_load")), [
            "Baseline, vehicle T1, seq 99: order_id 77 is not a valid order of this batch.",
            "Baseline, vehicle T2, seq 99: load_no is 10, but order SO-1 has loads 1 to 9."])

    def test_each_broken_limit_is_named(self):
        self.db.execute("UPDATE vehicles SET max_loads = 5 WHERE code = 'T1'")
        self.db.execute("UPDATE orders SET vehicle = 'T3' WHERE id = 4")
        elsewhere = self.value("SELECT count(*) FROM baseline_loads"
                               " WHERE order_id = 4 AND vehicle <> 'T3'")
        self.replan(work_limit=20)
        broken = self.messages("baseline_breaks_limit")
        self.assertEqual(sum("max_loads" in message for message in broken), 1)
        self.assertEqual(sum("pinned" in message for message in broken), elsewhere)
        self.assertEqual(self.results("baseline_plans", self.batch)[0]["keeps_limits"], 0)


class UnevenWork(MiningTest):
    def test_an_even_plan_has_no_warning(self):
        self.replan()
        self.assertEqual(self.messages("uneven_work"), [])

    def test_one_truck_with_all_the_work_points_to_the_limits(self):
        self.db.execute("UPDATE vehicles SET fixed_cost = 1000")
        self.assertEqual(self.replan()["vehicles_used"], 1)
        (message,) = self.messages("uneven_work")
        self.assertRegex(message, "65 of the 65 loads.*max_loads or max_minutes")

    def test_a_route_over_twice_the_mean_of_the_others_is_named(self):
        self.db.execute("UPDATE vehicles SET max_loads = 4 WHERE code <> 'T2'")
        self.replan(vehicle_use="all", work_limit=50)
        (message,) = self.messages("uneven_work")
        self.assertRegex(message, "route of T2 has .*max_loads or max_minutes")
