"""Workbooks are read as a spreadsheet program shows them."""

import io
import random
import subprocess
import zipfile

from spreadsheets import ImportTest, as_workbook, sheet_xml

# Debian's libraries for these formats belong to its own Python.
WRITE_XLS = """
import datetime, sys, xlwt
book = xlwt.Workbook(encoding="utf-8")
book.add_sheet("Cover").write(0, 0, "Week 12")
sheet = book.add_sheet("Monday")
for column, heading in enumerate(["ref", "from", "to", "qty", "Pickup date", "Pickup time"]):
    sheet.write(0, column, heading)
sheet.write_merge(1, 400, 1, 1, "São João")
for row in range(1, 401):
    sheet.write(row, 0, row, xlwt.easyxf(num_format_str="000"))
    sheet.write(row, 2, f"Dock {row}")
    sheet.write(row, 3, xlwt.Formula("1+1") if sys.argv[1:] else row / 8 + 0.001)
    sheet.write(row, 4, datetime.date(2030, 3, 14), xlwt.easyxf(num_format_str="DD.MM.YYYY"))
    sheet.write(row, 5, datetime.time(7, 10), xlwt.easyxf(num_format_str="h:mm"))
book.save(sys.stdout.buffer)
"""

WRITE_ODS = """
import sys
from odf import office, opendocument, table, text
def cell(shown="", **attributes):
    made = table.TableCell(**attributes)
    made.addElement(text.P(text=shown))
    return made
noted = cell("A", numberrowsspanned=3)
noted.addElement(note := office.Annotation())
note.addElement(text.P(text="a comment"))
rest = lambda: [cell("B"), cell(numbercolumnsrepeated=2), cell("007", valuetype="float", value=7),
                cell("14.03.30", valuetype="date", datevalue="2030-03-14"),
                cell("07:10", valuetype="time", timevalue="PT07H10M00S"),
                table.TableCell(numbercolumnsrepeated=16000)]
book = opendocument.OpenDocumentSpreadsheet()
for name, rows in [("Cover", [(1, [cell("Week 12")])]), ("Monday", [
        (1, [cell(h) for h in ["from", "to", "", "", "cargo", "Pickup date", "Pickup time"]]),
        (1, [noted, *rest()]), (2, [table.CoveredTableCell(), *rest()]), (1000000, [cell()])])]:
    book.spreadsheet.addElement(sheet := table.Table(name=name))
    for repeats, cells in rows:
        sheet.addElement(row := table.TableRow(numberrowsrepeated=repeats))
        for each in cells:
            row.addElement(each)
book.save(sys.argv[1])
"""


def written_by(script, *arguments):
    return subprocess.run(["/usr/bin/python3", "-c", script, *arguments], check=True,
                          stdout=subprocess.PIPE).stdout


def book(rows, merges=(), **options):
    return as_workbook({"a": sheet_xml(rows, merges)}, **options)


class Xlsx(ImportTest):
    def test_a_formula_counts_only_if_its_result_was_worked_out(self):
        def costs(result, calculation):
            return book([["from", "to", "cost"], ["A", "B", f"<c><f>1</f><v>{result}</v></c>"]],
                        calculation=calculation)
        for calculation in ('fullCalcOnLoad="1"', 'calcCompleted="0"'):
            self.refuses("costs", costs(0, calculation), "row 2, column C", "formula")
        for result, calculation in [(0, 'calcId="191029"'), (210, 'fullCalcOnLoad="1"')]:
            self.load("costs", costs(result, calculation))
            self.assertEqual(self.value("SELECT loaded_cost FROM costs"), result)

    def test_every_cell_of_a_merge_has_the_value_that_it_shows(self):
        rows = [["Rates", "", "", ""], ["from", "to", "loaded", "empty"], ["A", "B", 5, 99],
                ["unseen", "C", 7, 6], ["", "D", "", 8], ["", "E", 1, ""]]
        self.load("costs", book(rows, ["A1:D1", "C3:D3", "A3:A6", "C5:D5", "C6:D6"]))
        self.assertEqual(self.tuples("SELECT origin, loaded_cost, empty_cost FROM costs"),
                         [("A", 5, 5), ("A", 7, 6), ("A", None, None), ("A", 1, 1)])

    def test_a_merge_makes_no_order_of_a_banner_and_no_two_of_one_quantity(self):
        rows = [["from", "to", "qty"], ["Monday", "", ""], ["A", "B", 50], ["A", "C", ""]]
        self.refuses("orders", book(rows, ["A2:C2", "C3:C4"]), "row 2, column B", "row 4, column C")
        self.refuses("orders", book(rows, ["A2:C3", "B3:B4"]), "overlap")

    def test_strict_dates_and_times_are_read_as_they_are_shown(self):
        for style, stored, read in [(1, "2030-03-14T00:00:00", "2030-03-14"),
                                    (2, "2030-03-14T00:00:00Z", "2030-03-14T00:00:00"),
                                    (2, "2030-03-14T07:59:59.9999998", "2030-03-14T08:00:00"),
                                    (0, "2030-03-14", "2030-03-14")]:
            rows = [["from", "to", "deadline"],
                    ["A", "B", f'<c t="d" s="{style}"><v>{stored}</v></c>']]
            self.assertEqual(self.orders("deliver_until", book(rows)), [(read,)])
        for stored in ("01:30:00.000", "T01:30:00", "1899-12-31T01:30:00", "1899-12-30T01:30:00",
                       "PT1H30M"):
            self.load(
                "costs",
                book([["from", "to", "minutes"], ["A", "B",
                                                  f'<c t="d" s="3"><v>{stored}</v></c>']]))
            self.assertEqual(self.value("SELECT loaded_minutes FROM costs"), 90, stored)

    def test_paths_and_text_may_be_spelt_in_any_lawful_way(self):
        rows = [["from", "to"], ['<c t="inlineStr"><v>A</v><is><t>A</t></is></c>',
                                 "_xD83D__xDEA2_ _x005F_x0041_ _xD83D_"]]
        for link in ("./{}", "../xl/{}", "/xl//{}", "..\\XL\\{}", "a/%2e.x/../../{}"):
            self.assertEqual(self.orders("origin, destination", book(rows, link=link)),
                             [("A", "\U0001F6A2 _x0041_ _xD83D_")])
        renamed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(book(rows))) as old, zipfile.ZipFile(renamed, "w") as new:
            for name in old.namelist():
                new.writestr(name.replace("workbook", "my book").replace("/", "\\"),
                             old.read(name).replace(b"workbook.xml", b"my%20book.xml"))
        self.assertEqual(self.orders("origin", renamed.getvalue()), [("A",)])

    def test_the_last_letter_is_kept_in_encodings_that_wait_for_an_accent(self):
        for encoding, place in [("CP1255", "חיפה"), ("CP1258", "Long An")]:
            self.assertEqual(self.orders("destination", f"from,to\nA,{place}".encode(encoding),
                                         "--encoding", encoding), [(place,)])


class OlderAndOpenFormats(ImportTest):
    def test_an_xls_workbook_keeps_its_dates_padding_and_merges(self):
        self.assertEqual(
            self.orders("reference, origin, destination, quantity, pickup_from",
                        written_by(WRITE_XLS)),
            [(f"{row:03}", "São João", f"Dock {row}", row / 8 + 0.001, "2030-03-14T07:10:00")
             for row in range(1, 401)])

    def test_an_xls_formula_without_a_result_is_not_blank(self):
        self.refuses("orders", written_by(WRITE_XLS, "formulas"), "row 2, column D", "formula")

    def test_a_damaged_xls_workbook_is_read_or_refused(self):
        whole, rng = written_by(WRITE_XLS), random.Random(1)
        for size in [8, 600, 5000] + [rng.randrange(len(whole)) for _ in range(5)]:
            self.assertIn(
                self.load("orders", whole[:size], "--dry-run", expect=None).returncode, (0, 1))

    def test_an_ods_workbook_keeps_its_dates_repeats_and_merges(self):
        written_by(WRITE_ODS, path := self.folder / "week.ods")
        self.haulplan("import", "orders", f"{path}#Monday", "--dry-run")
        self.assertEqual(self.orders("origin, destination, cargo, pickup_from", path.read_bytes()),
                         [("A", "B", "007", "2030-03-14T07:10:00")] * 3)
