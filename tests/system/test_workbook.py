"""`haulplan show --format xlsx`, read back by openpyxl."""

import os
import pty
import subprocess
import sys
import unittest
from datetime import datetime

from sample_plans import IGNORED, OWN, TWO_TRUCK_BASELINE, SamplePlanTest

# Debian's packages are not on the path of a Python that was installed by other means.
sys.path.append("/usr/lib/python3/dist-packages")
try:
    import openpyxl
    from openpyxl.utils.escape import unescape
except ImportError:
    openpyxl = None


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row)) for row in rows]


@unittest.skipUnless(openpyxl, "python3-openpyxl is not installed")
class WorkbookTest(SamplePlanTest):
    def workbook(self):
        self.file = self.folder / "plan.xlsx"
        self.haulplan("show", "--id", 1, "--format", "xlsx", "--output", self.file)
        return openpyxl.load_workbook(self.file)

    def stored(self, table):
        """Its rows, with timestamps as the local times that they show."""
        return [{name: datetime.fromisoformat(value[:19]) if value and name[-3:] == "_at" else value
                 for name, value in row.items() if name not in ("batch_id", "vehicle_no")}
                for row in self.results(table, 1)]

    def test_its_lists_are_the_result_tables_with_real_dates_and_numbers(self):
        self.plan_day()
        book = self.workbook()
        self.assertEqual(book.sheetnames, ["Summary", "Loads", "Vehicles", "Sites", "Left out",
                                           "Gate list", "Steps", "Messages"])
        self.assertEqual(records(book["Loads"]), self.stored("route_loads"))
        self.assertEqual(records(book["Loads"])[2]["load_at"], datetime(2030, 3, 4, 14))
        self.assertEqual(records(book["Left out"]), self.stored("unassigned"))
        self.assertEqual(records(book["Messages"]), self.stored("batch_messages"))
        working, idle = records(book["Vehicles"])
        self.assertLessEqual(self.stored("routes")[0].items(), working.items())
        self.assertEqual([idle[name] for name in ("vehicle", "loads", "total_cost", "capacity")],
                         ["T2", 0, None, 25])
        self.assertEqual([(site["code"], site["loads_out"], site["loads_in"], site["quantity_in"])
                          for site in records(book["Sites"])],
                         [("Pit", 3, 0, None), ("Site", 0, 3, 60.5), ("Yard", 0, 0, None)])
        self.assertEqual([(row["site"], row["start_at"]) for row in records(book["Gate list"])],
                         [(load[site], load[time]) for site, time in
                          (("origin", "load_at"), ("destination", "unload_at"))
                          for load in self.stored("route_loads")])
        for sheet in book.worksheets[1:]:
            self.assertEqual((sheet.freeze_panes, sheet.auto_filter.ref), ("B2", sheet.dimensions))

    def test_the_summary_has_the_verdict_and_the_figures_beside_the_baselines(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE)
        self.note_ignored_columns()
        rows = {row[0]: row[1:] for row in self.workbook()["Summary"].values}
        self.assertLessEqual({"day: total cost 521.10 EUR, proven optimal.", IGNORED}, set(rows))
        self.assertEqual([rows[label] for label in ("Total cost", "Vehicles used", "Time zone")],
                         [(521.1, 531.3), (1, 2), ("America/Sao_Paulo", None)])

    def test_shifts_and_steps_have_sheets_and_a_gate_goes_by_its_own_clock(self):
        self.plan_shifts()
        book = self.workbook()
        self.assertEqual(records(book["Shifts"]), self.stored("route_shifts"))
        self.assertEqual(records(book["Steps"]), self.stored("route_steps"))
        self.assertEqual([(row["site"], f"{row['start_at']:%H:%M}-{row['end_at']:%H:%M}",
                           row["time_zone"]) for row in records(book["Gate list"])[::2]],
                         [("Pit", "06:00-06:30", "Europe/London"),
                          ("Site", "13:15-13:45", "Europe/Berlin")])

    def test_own_columns_come_last_and_stay_text(self):
        self.plan_day(own=OWN)
        book = self.workbook()
        self.assertEqual([row[-3:] for row in book["Loads"].values], [
            ("Customer", "Notes", "Vehicle (order)"), ("Acme", "=1+1", None),
            ("Acme", "=1+1", None), ("007", None, "a low one")])
        self.assertEqual({cell.data_type for cell in book["Loads"][2][-3:-1]}, {"s"})
        self.assertEqual(records(book["Left out"])[0]["Customer"], "Zeta")

    def test_any_text_comes_back_as_it_was(self):
        texts = ["=A1", " padded ", "a\x1bb\r\nc", "_x0041_", "<r>&amp;</r>", "\uffff", "🚚 São"]
        self.plan_shuttle(len(texts) + 2)
        self.db.executemany("UPDATE route_loads SET cargo = ?2 WHERE seq = ?1",
                            enumerate([*texts, "🚚" * 20000], 1))
        self.db.execute("UPDATE route_loads SET cargo = CAST(x'61ff' AS TEXT) WHERE cargo IS NULL")
        self.assertEqual([unescape(load["cargo"]) for load in records(self.workbook()["Loads"])],
                         [*texts, "🚚" * 16383 + "…", r"a\xff"])

    def test_the_loads_sheet_can_be_edited_and_priced_as_a_baseline(self):
        self.plan_day(own=OWN, truck="=T")
        book = self.workbook()
        for expected in (521.1, 531.3):
            self.haulplan("import", "baseline", self.file, "--batch", "day", "--replace",
                          "--sheet", "Loads")
            self.haulplan("submit", "day")
            self.haulplan("daemon", "--once")
            self.assertEqual(self.value("SELECT baseline_cost FROM plans"), expected)
            book["Loads"]["A4"] = "=T2"
            book["Loads"]["A4"].data_type = "s"
            book.save(self.file)

    def test_a_failed_batch_says_why(self):
        self.insert("costs", origin="A", destination="B", loaded_cost=1)
        self.plan([dict(origin="A", destination="B")])
        book = self.workbook()
        self.assertEqual(book["Summary"]["A3"].value, self.value("SELECT error FROM batches"))
        self.assertEqual([row["reason"] for row in records(book["Left out"])], ["no_vehicles"])

    def test_it_goes_down_a_pipe_but_not_to_a_terminal(self):
        self.plan_shuttle(2)
        command = [self.binary, "show", "shuttle", "--format", "xlsx", "--db", self.path]
        file = self.folder / "piped.xlsx"
        file.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
        self.assertEqual(openpyxl.load_workbook(file)["Loads"].max_row, 3)
        ends = pty.openpty()
        done = subprocess.run(command, stdout=ends[1], stderr=subprocess.PIPE, text=True)
        for end in ends:
            os.close(end)
        self.assertEqual(done.returncode, 1)
        self.assertIn("give --output", done.stderr)

    def test_no_temporary_file_stays_and_a_failure_leaves_the_old_workbook(self):
        self.plan_shuttle(1)
        file, scratch = self.folder / "plan.xlsx", self.folder / "scratch"
        file.write_text("old")
        show = ("show", "shuttle", "--output", file)
        environment = os.environ | {"TMPDIR": str(scratch)}
        self.assertIn("temporary file", self.haulplan(*show, env=environment, expect=1).stderr)
        self.assertEqual(file.read_text(), "old")
        scratch.mkdir()
        self.haulplan(*show, env=environment)
        self.assertEqual((file.read_bytes()[:2], list(scratch.iterdir())), (b"PK", []))
