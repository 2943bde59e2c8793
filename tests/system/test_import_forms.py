"""Files as people save them give the same result as clean ones, or a message that says why not."""

import csv
import json
import struct

from spreadsheets import (MINING_OPTIMUM, WORKBOOK, ImportTest, as_csv, as_workbook, mining_rows,
                          sheet_xml)

PORTUGUESE = {"orders": ["Nº do Pedido", "ORIGEM", " Destino "],
              "vehicles": ["Caminhão", "Posição inicial"],
              "costs": ["De", "Para", "Custo carregado (R$)", "Custo Vazio"]}
ENGLISH = {"orders": ["Order #", "From", "To"], "vehicles": ["Truck", "Start Location"],
           "costs": ["FROM", "TO", "Loaded Cost", "empty-cost"]}


def with_money(rows, spell):
    return rows[:1] + [row[:2] + [cell and spell(int(cell)) for cell in row[2:]]
                       for row in rows[1:]]


def as_matrix(rows):
    legs = {(origin, to): loaded or empty for origin, to, loaded, empty in rows[1:]}
    places = sorted({origin for origin, _ in legs})
    return [["", *places]] + [[a, *(legs.get((a, b), "-") for b in places)] for a in places]


def brazilian(kind, rows):
    rows = with_money(rows, lambda n: f"R$ {n},00") if kind == "costs" else rows
    return ("sep=;\r\n" + as_csv([PORTUGUESE[kind], *rows[1:]], ";", "\r\n")).encode("cp1252")


def dressed_up(kind, rows):
    body = [[*reversed(row), "note", "", ""] for row in [ENGLISH[kind], *rows[1:]]]
    return as_csv([["Week 12, north"], [], *body[:3], [""] * 6, *body[3:], [], []])


FORMS = {
    "mark and CRLF": lambda kind, rows: as_csv(rows, ",", "\r\n").encode("utf-8-sig"),
    "UTF-16 with tabs": lambda kind, rows: as_csv(rows, "\t", "\r\n").encode("utf-16"),
    "unmarked UTF-16": lambda kind, rows: as_csv(rows, ";").encode("utf-16-be"),
    "CR and quotes": lambda kind, rows: as_csv(rows, ",", "\r", quoting=csv.QUOTE_ALL).rstrip(),
    "Brazilian Excel": brazilian,
    "title and blanks": dressed_up,
    "dollars": lambda kind, rows: as_csv(
        with_money(rows, "${:.2f}".format) if kind == "costs" else rows),
    "matrix": lambda kind, rows: as_csv(as_matrix(rows) if kind == "costs" else rows),
    "workbook": lambda kind, rows: as_workbook({"Sheet1": sheet_xml(rows)}),
}


class MiningForms(ImportTest):
    def total(self, *arguments):
        done = self.haulplan("plan", *arguments, "--format", "json", db=False)
        return json.loads(done.stdout)["plan"]["total_cost"]

    def test_the_mining_files_plan_to_their_optimum_in_every_form(self):
        for name, form in FORMS.items():
            with self.subTest(name):
                self.assertEqual(MINING_OPTIMUM, self.total(*(
                    f"--{kind}={self.file(form(kind, mining_rows(kind)), kind)}"
                    for kind in ("orders", "vehicles", "costs"))))

    def test_a_workbook_saved_by_libreoffice_plans_to_the_optimum(self):
        self.assertEqual(MINING_OPTIMUM, self.total(
            "--orders", WORKBOOK, "--vehicles", WORKBOOK, "--costs", WORKBOOK,
            "--costs", f"{WORKBOOK}#Tempos", "--plan-start", "2030-03-04T06:00"))

    def test_libreoffices_dates_durations_and_padded_codes_keep_their_meaning(self):
        self.load("orders", WORKBOOK.read_bytes())
        self.load("costs", WORKBOOK.read_bytes(), "--sheet", "tempos")
        self.assertEqual(self.tuples("SELECT quantity, pickup_from, deliver_until FROM orders "
                                     "WHERE reference = '007'"),
                         [(27.5, "2030-03-04T08:30:00", "2030-04-03")])
        self.assertEqual(self.tuples("SELECT DISTINCT loaded_minutes, empty_minutes FROM costs"),
                         [(90, 90)])


class Columns(ImportTest):
    def column(self, field, cells, *options):
        self.load("orders", self.sheet(field, cells), "--replace", *options)
        return [row[0] for row in self.tuples(f"SELECT {field} FROM orders ORDER BY id")]

    def sheet(self, field, cells):
        return as_csv([["origin", "destination", field]] + [["A", "B", cell] for cell in cells])

    def test_a_later_cell_settles_an_earlier_ones_form(self):
        self.assertEqual(self.column("quantity", ["1,250", "2,5"]), [1.25, 2.5])
        self.assertEqual(self.column("quantity", ["1,250", "2,000.5"]), [1250, 2000.5])
        self.assertEqual(self.column("pickup_from", ["03/04/2030", "13/04/2030 14:00"]),
                         ["2030-04-03", "2030-04-13T14:00:00"])
        self.assertEqual(self.column("pickup_from", ["3/4/2030 2:00 PM", "4/13/2030"]),
                         ["2030-03-04T14:00:00", "2030-04-13"])

    def test_an_ambiguous_column_names_the_flag_that_settles_it(self):
        self.refuses("orders", self.sheet("quantity", ["30", "1,250"]),
                     "row 3, column C: quantity is '1,250'", "--decimal comma")
        self.refuses("orders", self.sheet("pickup_from", ["03/04/2030"]), "--dates day-first")
        self.assertEqual(self.column("quantity", ["1,250"], "--decimal", "point"), [1250])
        self.assertEqual(self.column("quantity", ["1,250"], "--decimal", "comma"), [1.25])
        self.assertEqual(self.column("pickup_from", ["03/04/2030"], "--dates", "month-first"),
                         ["2030-03-04"])

    def test_a_column_may_not_mix_forms_or_units(self):
        self.refuses("orders", self.sheet("quantity", ["1,5", "2,5", "3.5"]),
                     "row 4", "decimal comma")
        self.refuses("orders", self.sheet("pickup_from", ["13/04/2030", "04/13/2030"]), "row 3")
        self.refuses("orders", self.sheet("quantity", ["3 t", "5 m3"]), "row 3", "are in t")
        self.refuses("orders", self.sheet("quantity", ["3 t", "500 kg", "7"]), "row 4", "its unit")
        self.assertEqual(self.column("quantity", ["3 t", "500 kg"]), [3, 0.5])
        self.refuses("costs", "from,to,cost\nA,B,$5\nB,A,€5\n", "row 3", "are in $")

    def test_codes_stay_text(self):
        self.assertEqual(self.column("reference", ["007", "1e3", '="010"', "1,250", "x'); --"]),
                         ["007", "1e3", "010", "1,250", "x'); --"])

    def test_hours_and_miles_are_converted(self):
        self.load("costs", "from;to;Loaded (h);Empty time;Distance (mi)\nA;B;1,5;1:15;10\n")
        self.assertEqual(self.tuples("SELECT loaded_minutes, empty_minutes, distance_km "
                                     "FROM costs"), [(90, 75, 16.09344)])

    def test_degrees_never_have_thousands(self):
        self.load("locations", "name;lat;long\nSé;-23.550;-46,633\n")
        self.assertEqual(self.tuples("SELECT code, latitude, longitude FROM locations"),
                         [("Sé", -23.55, -46.633)])

    def test_every_bad_cell_is_listed_by_row_and_column(self):
        self.refuses("orders",
                     'ref,from,to,qty,deadline\r\n1,A,,5,\r\n\r\n2,"A\nZ",B,-1,soon\r\n'
                     "3,#N/A,B,1,47546\r\n4,A,B,1,\r\n4,A,B,1,\r\n",
                     "row 2, column C: destination is blank", "row 4, column D: quantity is '-1'",
                     "row 4, column E: deliver_until is 'soon'", "row 5, column B: origin",
                     "row 5, column E", "row 7: reference is '4', as in row 6")


class Layouts(ImportTest):
    def test_map_covers_other_headings_and_ignored_columns_are_listed(self):
        text = "Plant,Customer,Day,Clerk\nA,B,2030-03-04,Ana\n"
        self.refuses("orders", text, "--map origin=HEADING", "'Plant', 'Customer'")
        done = self.load("orders", text, "--map", "origin=plant", "--map", "Customer=destination",
                         "--map", "pickup_from=Day", "--map", "pickup_until=Day")
        self.assertIn("ignored the column 'Clerk'", done.stderr)
        self.assertEqual(self.tuples("SELECT origin, destination, pickup_from, pickup_until "
                                     "FROM orders"), [("A", "B", "2030-03-04", "2030-03-04")])

    def test_two_columns_for_one_field_and_a_mistyped_map_stop_the_import(self):
        self.refuses("orders", "from,to,qty,qtd\nA,B,1,2\n", "could both be quantity")
        self.refuses("orders", "from,to,kilos\nA,B,1\n", "'kilo'",
                     options=["--map", "quantity=kilo"])

    def test_totals_and_repeated_headers_are_no_orders_but_a_place_may_be_called_total(self):
        done = self.load("orders", "from,to,qty\nTotal,B,1\nfrom,to,qty\nA,B,2\nTotal,,3\n")
        self.assertEqual(self.tuples("SELECT origin FROM orders"), [("Total",), ("A",)])
        self.assertIn("skipped 1 row of totals (row 5)", done.stderr)

    def test_shifted_cells_and_open_quotes_never_swallow_orders(self):
        self.refuses("orders", "from,to,qty\nA,B,12,5\n", "row 2 has 4 cells")
        self.refuses("orders", "from,to,qty,cargo\nA,B,12,5,\nA,B,3,\n", "row 2 has more cells")
        self.refuses("orders", 'from,to\nA,"B\nC,D\n', "row 2, column B", "quote")
        self.refuses("orders", 'from,to\nA,"B\nC,"D"\nE,F\n', "row 2, column B", "quote")
        self.load("orders", 'from,to,cargo\nA,B,12" pipe\nC,D,5" rod\n')
        self.assertEqual(self.tuples("SELECT cargo FROM orders"), [('12" pipe',), ('5" rod',)])

    def test_a_matrix_says_what_it_holds_and_which_way_round(self):
        self.load("costs", "km,101,102\n101,0,7\n102,8,\n")
        self.load("costs", "to \\ from,101,102,Remark\n102,5,-,new\n", "--matrix", "empty_cost",
                  "--ignore", "remark")
        self.assertEqual(self.tuples("SELECT origin, destination, loaded_cost, empty_cost, "
                                     "distance_km FROM costs"),
                         [("101", "101", None, None, 0), ("101", "102", None, 5, 7),
                          ("102", "101", None, None, 8)])

    def test_a_matrixs_title_gives_its_field_and_unit(self):
        self.load("costs", "Distance matrix (miles)\n\n,B\nA,10\n")
        self.load("costs", "Matriz de custos - vazio\nCusto,B\nA,4\n")
        self.assertEqual(self.tuples("SELECT loaded_cost, empty_cost, distance_km FROM costs"),
                         [(None, 4, 16.09344)])

    def test_a_matrix_may_lack_its_corner_cell_and_use_the_accounting_format(self):
        self.load("costs", "A,B\nA, $-   ,$5\nB,$7,n/a\n")
        self.assertEqual(self.tuples("SELECT origin, destination, loaded_cost FROM costs"),
                         [("A", "A", 0), ("A", "B", 5), ("B", "A", 7)])

    def test_a_table_that_only_resembles_a_matrix_is_refused(self):
        self.refuses("costs", "A,0,5\nB,7,0\n", "along its top", options=["--matrix", "cost"])
        self.refuses("costs", "A,B,C\n0,5,7\n5,0,9\n", "found no column for origin")
        self.refuses("costs", "origin,site,cost\n1,2,300\n", "found no column for destination")


class Encodings(ImportTest):
    def test_windows_1252_is_assumed_only_for_western_text(self):
        self.load("orders", "from,to\nSão João,Conceição\n".encode("cp1252"))
        russian = "from,to\nМосква,Тверь\n".encode("cp1251")
        self.refuses("orders", russian, "line 2", "--encoding", options=["--append"])
        self.refuses("orders", "from,to\n종렇리,볼골\n".encode("cp949"), "--encoding")
        self.refuses("orders", "from,to\nSé,B\n".encode() + b"S\xe9,B\n", "line 3 is not UTF-8")
        self.load("orders", russian, "--append", "--encoding", "windows-1251")
        self.assertEqual(self.tuples("SELECT origin, destination FROM orders"),
                         [("São João", "Conceição"), ("Москва", "Тверь")])

    def test_characters_survive_the_edges_of_the_read_buffer(self):
        names = [f"{'ã€🚚' * 80}{i}" for i in range(300)]
        for encoding in ("utf-8", "utf-16"):
            text = as_csv([["from", "to"]] + [[name, "B"] for name in names])
            self.load("orders", text.encode(encoding), "--replace")
            self.assertEqual([row[0] for row in self.tuples("SELECT origin FROM orders")], names)


class Workbooks(ImportTest):
    def test_shared_strings_runs_and_both_date_systems_are_read(self):
        names = [f"Terminal {i:04}" for i in range(1500)]
        strings = ["<r><t>A_x000A_</t></r><r><t>B</t></r><rPh><t>guide</t></rPh>",
                   *(f"<t>{name}</t>" for name in names)]
        rows = [["from", "to", "pickup_from", "pickup_until"]] + [
            [f'<c t="s"><v>{len(names) - i}</v></c>', '<c t="s"><v>0</v></c>',
             '<c s="2"><v>46084</v></c>', '<c s="1"><v>46084</v></c>'] for i in range(len(names))]
        self.load("orders", as_workbook({"a": sheet_xml(rows)}, strings, 'date1904="1"'))
        self.assertEqual(self.tuples("SELECT origin, destination, pickup_from, pickup_until "
                                     "FROM orders"),
                         [(name, "A\nB", "2030-03-04T00:00:00", "2030-03-04")
                          for name in reversed(names)])

    def test_a_cell_without_a_usable_value_is_named(self):
        rows = [["from", "to", "qty"], ["A", "B", "<c><f>1+1</f></c>"],
                ["A", '<c t="e"><v>#REF!</v></c>', '<c s="1"><v>47546</v></c>']]
        self.refuses("orders", as_workbook({"a": sheet_xml(rows)}),
                     "row 2, column C: quantity is a formula", "row 3, column B", "row 3, column C")

    def test_sheets_that_both_fit_need_a_choice(self):
        book = as_workbook({day: sheet_xml([["from", "to"], [day, "B"]]) for day in ("Mon", "Tue")})
        self.refuses("orders", book, "--sheet: Mon or Tue")
        self.load("orders", book, "--sheet", "Tue")
        self.assertEqual(self.value("SELECT origin FROM orders"), "Tue")

    def test_a_sheet_of_costs_is_not_taken_for_orders(self):
        book = as_workbook({"Costs": sheet_xml([["from", "to", "cost"], ["A", "B", 1]]),
                            "Sheet2": sheet_xml([["plant", "to"], ["A", "B"]])})
        self.refuses("orders", book, "found no column for origin")

    def test_a_sheets_name_says_what_its_matrix_holds(self):
        self.load("costs", as_workbook({"Vazio": sheet_xml([["", "B"], ["A", 4]])}))
        self.assertEqual(self.tuples("SELECT loaded_cost, empty_cost FROM costs"), [(None, 4)])


class Limits(ImportTest):
    def test_an_oversized_cell_is_refused(self):
        self.refuses("orders", f"from,to\nA,{'x' * 1001}\n", "row 2, column B", "max_text_bytes")
        self.refuses("orders", f"from,to\nA,{'x' * 200_000}\n", "row 2, column B", "128 KiB")
        self.refuses("orders", f"from,to\nA,{'x' * 5_000_000}\n", "line 2", "4 MiB")
        book = as_workbook({"a": sheet_xml([["from", "to"], ["A", "x" * 200_000]])})
        self.refuses("orders", book, "row 2, column B", "128 KiB")

    def test_a_workbook_that_unpacks_to_too_much_is_refused(self):
        def declaring(size):
            book = as_workbook({"a": sheet_xml([["from", "to"]] + [["A", "B"]] * 2000)})
            at = book.rindex(b"PK\x01\x02") + 24
            return book[:at] + struct.pack("<I", size) + book[at + 4:]
        self.refuses("orders", declaring(4_000_000_000), "limit of 1024 MiB")
        self.refuses("orders", declaring(500_000_000), "200 times its size")
        self.refuses("orders", declaring(100), "damaged")

    def test_other_files_are_named_for_what_they_are(self):
        self.refuses("orders", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls")
        self.refuses("orders", WORKBOOK.read_bytes()[:5000], "cut short")
        self.refuses("orders", as_workbook({"a": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}), "DOCTYPE")
        self.refuses("orders", "", "empty")
        self.refuses("orders", "from,to\n", "no rows", options=["--replace"])

    def test_more_orders_than_a_batch_may_hold_are_refused(self):
        config = self.file("max_loads = 2;", "small.conf")
        self.refuses("orders", "from,to\n" + "A,B\n" * 3, "max_loads", options=["--config", config])
