"""method = 'classic' through the database: the thesis's figures, and what it refuses."""

import csv
import sys
import unittest

from harness import BINARY, ROOT, SHARED, DatabaseTest, needs_shared


class Mining(DatabaseTest):
    def setUp(self):
        super().setUp()
        self.db.executescript((ROOT / "sql/examples/mining.sql").read_text())
        self.db.execute("UPDATE batches SET method = 'classic', max_vehicles = 1")

    def stages(self):
        self.haulplan("daemon", "--once")
        return self.results("classic_stages", 1)[0]

    def test_one_truck_gives_the_figures_that_the_thesis_prints(self):
        stages = self.stages()
        self.assertEqual([stages[column] for column in (
            "assignment_cost", "cycles_cost", "cycles_proven", "method1_positioning",
            "method1_empty", "method2_positioning", "method2_empty")],
            [13143, 13143, 1, 289, 12761, 122, 12783])
        self.assertEqual(self.rows("SELECT method, total_cost, lower_bound, quality FROM plans"), [
            {"method": "classic", "total_cost": 33129, "lower_bound": 33129, "quality": "optimal"}])

    def test_for_time_the_matrix_holds_unloading_and_loading_too(self):
        self.db.executescript("""
            UPDATE costs SET loaded_minutes = loaded_cost, empty_minutes = empty_cost;
            INSERT INTO locations (code, load_minutes, unload_minutes)
              VALUES ('Mina 1', 10, 0), ('Cliente 2', 0, 5);
            UPDATE batches SET objective = 'time';""")
        self.assertEqual(self.stages()["assignment_cost"], 13143 + 9 * 10 + 22 * 5)

    def test_a_limit_that_it_cannot_keep_is_refused_by_name(self):
        self.db.execute("UPDATE costs SET loaded_minutes = 1, empty_minutes = 1")
        self.db.execute("UPDATE vehicles SET equipment = 'crane' WHERE code = 'T1'")
        for table, field, value in (
                ("vehicles", "available_until", "2099-01-01"), ("vehicles", "max_minutes", 600),
                ("vehicles", "max_loads", 20), ("vehicles", "capacity", 0.5),
                ("orders", "pickup_from", "2030-01-01"), ("orders", "pickup_until", "2099-01-01"),
                ("orders", "deliver_from", "2030-01-01"), ("orders", "deliver_until", "2099-01-01"),
                ("orders", "equipment", "crane"), ("orders", "vehicle", "T1")):
            with self.subTest(field):
                self.db.execute(f"UPDATE {table} SET {field} = ? WHERE rowid = 2", (value,))
                self.db.execute("UPDATE batches SET status = 'ready'")
                self.haulplan("daemon", "--once")
                self.db.execute(f"UPDATE {table} SET {field} = NULL WHERE rowid = 2")
                self.assertRegex(self.value("SELECT error FROM batches WHERE status = 'failed'"),
                                 f"(T2|SO-.): method 'classic' cannot keep its .*{field}")

    def test_a_batch_past_its_size_is_refused(self):
        self.db.execute("UPDATE orders SET quantity = 2000")
        self.haulplan("daemon", "--once")
        self.assertIn("at most 5000 loads", self.value("SELECT error FROM batches"))


@needs_shared
class Published(unittest.TestCase):
    def test_the_stages_match_or_beat_the_thesis(self):
        sys.path.insert(0, str(SHARED / "tools"))
        import score
        with (SHARED / "data/thesis/published.tsv").open() as file:
            tests = list(csv.DictReader(file, delimiter="\t"))
        proven = 0
        for test in tests:
            with self.subTest(test["test"]):
                result = score.run(f"thesis/{test['test']}", BINARY, method="classic",
                                   work_limit=100 if test["test"] == "09" else 2000)
                self.assertEqual(result.faults, [])
                self.assertEqual(result.stages["assignment_cost"], float(test["assignment_cost"]))
                self.assertLessEqual(result.stages["cycles_cost"], float(test["cycles_cost"]))
                proven += result.stages["cycles_proven"]
        self.assertGreaterEqual(proven, 24)
