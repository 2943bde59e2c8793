"""What the import tests share: writing CSV files and workbooks, and importing them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

from harness import ROOT, DatabaseTest

MINING = ROOT / "sql/examples/mining"
WORKBOOK = ROOT / "tests/system/fixtures/mining-libreoffice.xlsx"
MINING_OPTIMUM = 32560
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def mining_rows(kind):
    with open(MINING / f"{kind}.csv", encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def as_csv(rows, delimiter=",", lineterminator="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=lineterminator, **dialect).writerows(rows)
    return text.getvalue()


def sheet_xml(rows, merges=()):
    """Text is written inline; a cell that opens with `<c` is taken as its own XML."""
    def cell(value):
        if not isinstance(value, str):
            return f"<c><v>{value}</v></c>"
        if value.startswith("<c"):
            return value
        return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    merged = "".join(f'<mergeCell ref="{cells}"/>' for cells in merges)
    return f"<worksheet><sheetData>{body}</sheetData>{merged}</worksheet>"


def as_workbook(sheets, strings=(), properties="", calculation="", link="{}"):
    """`sheets` maps names to XML. The styles 1, 2 and 3 are a date, both and a time."""
    def spelt(kind, target):
        return link.format(target) if kind == "worksheet" else target

    def links(*pairs):
        return "<Relationships>" + "".join(
            f'<Relationship Id="{target}" Type="{LINKS}/{kind}" Target="{spelt(kind, target)}"/>'
            for kind, target in pairs) + "</Relationships>"
    files = {name: f"sheet{i}.xml" for i, name in enumerate(sheets)}
    listed = "".join(f'<sheet name="{name}" r:id="{file}"/>' for name, file in files.items())
    parts = {
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook xmlns:r="{LINKS}"><workbookPr {properties}/>'
                           f"<sheets>{listed}</sheets><calcPr {calculation}/></workbook>",
        "xl/_rels/workbook.xml.rels": links(("styles", "styles.xml"), ("sharedStrings", "sst.xml"),
                                            *(("worksheet", file) for file in files.values())),
        "xl/styles.xml": '<styleSheet><cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="22"/>'
                         '<xf numFmtId="21"/></cellXfs></styleSheet>',
        "xl/sst.xml": "<sst>" + "".join(f"<si>{xml}</si>" for xml in strings) + "</sst>",
    } | {f"xl/{files[name]}": xml for name, xml in sheets.items()}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return packed.getvalue()


class ImportTest(DatabaseTest):
    def file(self, content, name="input.csv"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, kind, content, *options, expect=0):
        """Import text or bytes; orders and a baseline go to the batch 'test'."""
        batch = ["--batch", "test"] if kind in ("orders", "baseline") else []
        return self.haulplan("import", kind, self.file(content), *batch, *options, expect=expect)

    def refuses(self, kind, content, *phrases, options=()):
        """The import fails, says each phrase, and changes nothing."""
        before = self.value("PRAGMA data_version")
        done = self.load(kind, content, *options, expect=1)
        for phrase in phrases:
            self.assertIn(phrase, done.stderr)
        self.assertEqual(self.value("PRAGMA data_version"), before)

    def plan_files(self, *options, expect=0, **files):
        """Run `plan` on texts, in this test's database, and return the finished process."""
        named = [f"--{kind}={self.file(text, f'{kind}.csv')}" for kind, text in files.items()]
        return self.haulplan("plan", *named, "--batch", "test", "--replace", *options,
                             expect=expect)

    def orders(self, columns, content, *options):
        """Import orders anew, and return these columns of them."""
        self.load("orders", content, "--replace", *options)
        return self.tuples(f"SELECT {columns} FROM orders ORDER BY id")

    def tuples(self, sql, *parameters):
        return [tuple(row) for row in self.db.execute(sql, parameters)]

    def solve(self, reference="test"):
        """Plan a batch through the daemon, and return its row of `plans`."""
        self.db.execute("UPDATE batches SET status = 'ready' WHERE reference = ?", (reference,))
        self.haulplan("daemon", "--once")
        return self.rows("SELECT p.* FROM plans p JOIN batches b ON b.id = p.batch_id "
                         "WHERE b.reference = ?", reference)[0]
