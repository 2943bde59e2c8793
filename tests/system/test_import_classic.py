"""The thesis's two text files, and the generator of such cases."""

import csv

from harness import SHARED, needs_shared
from spreadsheets import ImportTest

COSTS = "2 3\n10 20 30\n40 50 60\n1 2\n3 4\n5 6.5\n"
ORDERS = "2\n0 2\n1 0\n2\n1 2\n"


class ClassicTest(ImportTest):
    def classic(self, costs, orders, *options, batch="test", expect=0):
        return self.haulplan("import", "classic", self.file(costs, "custos.txt"),
                             self.file(orders, "pedidos.txt"), "--batch", batch, *options,
                             expect=expect)

    def data(self, batch):
        return [self.tuples(f"SELECT {columns} FROM batches b JOIN {table} t ON {link} "
                            "WHERE b.reference = ? ORDER BY 1, 2", batch)
                for columns, table, link in [
                    ("origin, destination, loaded_cost, empty_cost", "costs",
                     "t.cost_table = b.cost_table"),
                    ("t.reference, origin, destination", "orders", "t.batch_id = b.id"),
                    ("code, location", "vehicles", "t.fleet = b.fleet")]]


class ClassicFiles(ClassicTest):
    def test_places_orders_and_vehicles_get_the_thesiss_numbers(self):
        self.classic(COSTS, ORDERS)
        costs, orders, vehicles = self.data("test")
        self.assertEqual(len(costs), 12)
        self.assertLessEqual({("O1", "D0", 40, None), ("D2", "O1", None, 6.5)}, set(costs))
        self.assertEqual(orders, [("P0", "O0", "D2"), ("P1", "O1", "D0")])
        self.assertEqual(vehicles, [("T1", "D1"), ("T2", "D2")])

    def test_any_white_space_line_ending_or_mark_gives_the_same_batch(self):
        self.classic(COSTS, ORDERS)
        forms = [lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
                 lambda text: text.replace("\n", "\r").replace(" ", "\t").encode("utf-16"),
                 lambda text: text.strip().replace("\n", " \u00a0\f")]
        for number, form in enumerate(forms):
            self.classic(form(COSTS), form(ORDERS), batch=number)
            self.assertEqual(self.data(str(number)), self.data("test"))

    def test_a_fault_is_named_with_its_line_and_nothing_is_imported(self):
        for costs, orders, message in [
                (COSTS[:-5], ORDERS, "custos.txt: line 6: the file ends after 13 numbers"),
                (COSTS + "\r\n7", ORDERS, "custos.txt: line 8: '7' is surplus"),
                (COSTS.replace("50", "-5"), ORDERS, "line 3: a loaded cost is '-5'"),
                ("50000 50000", ORDERS, "line 1: the number of destinations"),
                (COSTS, "2\n0 2\n2 0\n1 0", "pedidos.txt: line 3: an order's origin is '2'"),
                (COSTS, "1\n0 2\n1\n3", "line 4: a vehicle's position is '3'")]:
            self.assertIn(message, self.classic(costs, orders, expect=1).stderr)
        self.assertEqual(self.value("SELECT count(*) FROM batches"), 0)
        self.assertEqual(self.value("SELECT count(*) FROM costs"), 0)

    def test_an_import_never_changes_another_batchs_costs_or_fleet(self):
        self.insert("vehicles", fleet="batch-1", code="mine", location="A")
        self.classic(COSTS, ORDERS)
        self.db.execute("INSERT INTO batches (reference, fleet, cost_table) "
                        "SELECT 'borrower', fleet, cost_table FROM batches")
        before = self.data("borrower")
        self.assertIn("--replace", self.classic("1 1 9 8", "1 0 0 1 0", expect=1).stderr)
        self.classic("1 1 9 8", "1 0 0 1 0", "--replace")
        self.assertEqual(self.data("borrower"), before)
        self.assertEqual([len(rows) for rows in self.data("test")], [2, 1, 1])
        self.assertEqual(self.value("SELECT code FROM vehicles WHERE fleet = 'batch-1'"), "mine")

    @needs_shared
    def test_a_thesis_folder_is_imported_planned_and_shown_with_its_published_figure(self):
        thesis = SHARED / "data/thesis"
        with open(thesis / "published.tsv", encoding="utf-8") as file:
            published = next(csv.DictReader(file, delimiter="\t"))
        self.haulplan("import", "classic", thesis / "00/custos.txt", thesis / "00/pedidos.txt",
                      "--batch", "test")
        self.solve()
        self.assertIn(f"Ciclo do hungaro: {published['assignment_cost']}\n",
                      self.haulplan("show", "test", "--format", "classic").stdout)


def splitmix64(state):
    while True:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        value = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        value = (value ^ value >> 27) * 0x94D049BB133111EB % 2**64
        yield value ^ value >> 31


class Generate(ClassicTest):
    SMALL = ["--origins", 2, "--destinations", 3, "--orders", 3, "--vehicles", 2, "--max-cost", 99]

    def files(self, *options):
        self.haulplan("generate", *self.SMALL, *options, "--output", self.folder / "out")
        return [(self.folder / "out" / name).read_text() for name in ("custos.txt", "pedidos.txt")]

    def test_a_seed_always_gives_the_same_files(self):
        self.assertEqual(self.files("--seed", 7),
                         ["2 3\n39 2 90\n58 45 25\n27 41\n1 32\n63 18\n",
                          "3\n0 0\n0 1\n0 2\n2\n2 2\n"])

    def test_costs_follow_splitmix64_and_the_empty_ratio(self):
        numbers = list(map(int, self.files("--seed", 12345, "--empty-ratio", 0.5)[0].split()))
        stream = splitmix64(12345)
        loaded = [1 + ((next(stream) >> 32) * 99 >> 32) for _ in range(6)]
        empty = [(loaded[o * 3 + d] + 1) // 2 for d in range(3) for o in range(2)]
        self.assertEqual(numbers, [2, 3, *loaded, *empty])

    def test_a_generated_batch_equals_its_imported_files(self):
        self.classic(*self.files("--batch", "made"))
        self.assertEqual(self.data("made"), self.data("test"))
        self.assertEqual(self.solve("made")["loads"], 3)

    def test_files_are_not_written_over_unasked(self):
        first = self.files()
        self.haulplan("generate", "--output", self.folder / "out", expect=1)
        self.assertEqual((self.folder / "out/custos.txt").read_text(), first[0])
        self.assertNotEqual(self.files("--seed", 2, "--replace"), first)
