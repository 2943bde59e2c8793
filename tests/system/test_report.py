"""`haulplan report`: the file, and the page as a browser shows it."""

import re
import unittest

from browser import CHROMIUM, DESKTOP, PHONE, Browser
from harness import wait_until
from sample_plans import TWO_TRUCK_BASELINE, SamplePlanTest

SCRIPT, IMAGE = "<script>alert(1)</script>", '"><img src=x>'


class ReportTest(SamplePlanTest):
    def write_report(self, expect=0):
        page = self.folder / "report.html"
        self.haulplan("report", "--id", 1, "--output", page, expect=expect)
        return page


class FileTest(ReportTest):
    def test_a_report_that_cannot_be_made_leaves_the_old_one(self):
        self.plan_shuttle(1)
        before = self.write_report().read_bytes()
        self.db.execute("DELETE FROM plans")
        self.assertEqual(self.write_report(expect=7).read_bytes(), before)
        self.assertEqual(len(list(self.folder.glob("report*"))), 1)

    def test_the_database_is_never_overwritten(self):
        self.plan_shuttle(1)
        done = self.haulplan("report", "shuttle", "--output", self.path, expect=1)
        self.assertIn("is the database", done.stderr)
        self.haulplan("show", "shuttle")

    def test_long_names_do_not_make_the_page_large(self):
        self.plan_shuttle(3000, trucks=3, place="<" * 250)
        self.assertLess(self.write_report().stat().st_size, 5_000_000)

    def test_a_viewer_without_scripts_gets_the_answer(self):
        self.plan_shuttle(4)
        page = self.haulplan("report", "shuttle", "--output", "-").stdout
        self.assertRegex(page, r"(?s)<noscript>.*total cost 1\.00, proven optimal.*</noscript>")


@unittest.skipUnless(CHROMIUM, "chromium is not installed")
class PageTest(ReportTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def open_report(self, width=DESKTOP):
        self.page = self.write_report()
        self.browser.open(self.page, width)

    def tearDown(self):
        """Whatever a test did, the page made no complaint and asked for nothing but itself."""
        self.assertEqual(self.browser.complaints(), [])
        self.assertEqual(self.browser.requests(), [self.page.as_uri()])

    def texts(self, selector):
        return self.browser.texts(selector)

    def search(self, query):
        self.browser.evaluate("document.getElementById('search').select()")
        self.browser.call("Input.insertText", text=query)
        return self.texts("#found")[0]

    def printed_pages(self):
        return len(re.findall(rb"/Type\s*/Page\b", self.browser.pdf()))

    def test_the_totals_are_those_of_the_tables(self):
        self.plan_mining()
        self.open_report()
        self.assertEqual(self.texts(".tile"), [
            "Total cost 32,560 ✓ Proven optimal", "Running empty 37.9% of the driving cost",
            "Vehicles used 4 of 4 available", "Loads carried 65 none left out"])
        plan = self.results("plans", 1)[0]
        self.assertEqual(self.texts("#costs td:last-child"),
                         [f"{plan[part + '_cost']:,.0f}"
                          for part in ("loaded", "positioning", "empty", "total")])
        self.assertEqual(self.texts(".route summary > :last-child"),
                         [f"{route['total_cost']:,.0f}" for route in self.results("routes", 1)])
        self.assertEqual(len(self.texts(".track .loaded")), 65)
        self.assertEqual(self.texts("nav a"), ["Costs", "Vehicles", "Empty lanes"])

    def test_a_day_shows_its_saving_what_was_left_out_the_map_and_the_curve(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE, fleet_sweep=1)
        self.open_report()
        self.assertEqual(self.texts("#saving"), ["Saving over baseline 10.20 EUR 1.9% less"])
        self.assertEqual(self.texts("#costs tfoot"), ["Total 100.0% 521.10 531.30 −10.20"])
        self.assertEqual(self.texts("#left-out tbody tr"), [
            "SO-3 1 load Pit → Nowhere " + self.value("SELECT detail FROM unassigned")])
        self.assertCountEqual(self.texts("#map .label"), ["Yard", "Pit", "Site"])
        self.assertEqual([len(self.texts(f".flow.{kind}")) for kind in ("loaded", "empty")], [1, 3])
        self.assertEqual(self.texts(".point"), ["1 vehicle: 521.10 EUR", "2 vehicles: 531.30 EUR"])

    def test_the_timeline_is_to_scale_and_its_kinds_differ_by_more_than_colour(self):
        self.plan_day()
        self.open_report()
        drawn = self.browser.evaluate("""[...document.querySelectorAll('.track i')].map(e => {
            const style = getComputedStyle(e);
            return [e.className, parseFloat(e.style.width),
                    style.height + style.backgroundImage.split('(')[0]];})""")
        haul = [("handling", 10), ("loaded", 60), ("handling", 5)]
        self.assertEqual([(kind, round(width / 100 * 475)) for kind, width, _ in drawn],
                         [("empty", 30), *haul, ("empty", 45), *haul, ("empty", 45),
                          ("waiting", 90), *haul, ("empty", 40)])
        self.assertEqual(len({shape for _, _, shape in drawn}), 4)
        self.assertEqual(self.texts("#axis span"), [f"{hour:02}:00" for hour in range(8, 16)])

    def test_an_unproven_stale_plan_says_so_and_claims_no_saving_over_other_loads(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE[:2])
        self.db.execute("UPDATE plans SET quality = 'feasible', lower_bound = 500.0975, gap = 0.04")
        self.db.execute("DELETE FROM orders")
        self.open_report()
        self.assertIn("could save at most 21.01 EUR (4.0%)", self.texts("#verdict")[0])
        self.assertIn("no saving is claimed", self.texts("#verdict")[0])
        self.assertEqual(self.texts("#saving"), [])
        self.assertNotIn("optimal", self.texts("#answer")[0])
        self.assertIn("stale", self.texts(".notice")[0])

    def test_the_search_finds_vehicles_orders_and_places(self):
        self.plan_mining()
        self.open_report()
        self.assertEqual(self.search("t3"), "Found 1 vehicle.")
        self.assertEqual(self.texts(".route summary strong"), ["T3"])
        self.assertEqual(self.search("P17"), "Found 1 load on 1 vehicle.")
        load = self.rows("SELECT * FROM route_loads WHERE order_reference = 'P17'")[0]
        self.assertEqual(self.texts(".route summary strong"), [load["vehicle"]])
        self.assertRegex(self.texts(".match")[0], f"^{load['seq']} P17 ")
        count = self.value("SELECT count(*) FROM orders WHERE origin = 'Mina 2'")
        self.assertIn(f"Found {count} loads on", self.search("mina 2"))
        self.assertEqual(self.search("atlantis"), "Found nothing.")
        self.assertEqual(self.texts(".route"), [])

    def test_the_search_ignores_accents_and_finds_what_was_left_out(self):
        self.plan_day()
        self.open_report()
        self.assertEqual(self.search("so-3"), "Found 1 order left out.")
        self.assertEqual(self.search("tres"), "Found 3 loads on 1 vehicle and 1 order left out.")

    def test_a_route_opens_by_keyboard(self):
        self.plan_day()
        self.open_report()
        for _ in range(20):
            if self.browser.evaluate("document.activeElement.matches('.route summary')"):
                break
            self.browser.press("Tab")
        self.browser.press("Enter")
        self.assertEqual(wait_until(lambda: self.texts(".stops tbody tr"))[-2:], [
            "3 SO-2 qty 10.5 11:45 Site 14:00 Pit Três Pedras 15:10 Site 170.30",
            "Return 15:15 Site 15:55 Yard 20.30"])

    def test_markup_in_names_is_shown_as_text_and_fits_a_phone(self):
        self.plan_day(pit=SCRIPT, site=IMAGE, truck="<!--<script>" + "W" * 60, order="{{data}}",
                      reference="</title>" + IMAGE + SCRIPT, fleet_sweep=1,
                      baseline=TWO_TRUCK_BASELINE)
        self.open_report(PHONE)
        self.assertEqual(self.search(SCRIPT), "Found 3 loads on 1 vehicle and 1 order left out.")
        self.assertLessEqual({SCRIPT, IMAGE}, set(self.texts(".stops .place")))
        self.assertEqual(self.texts("h1"), ["</title>" + IMAGE + SCRIPT])
        self.assertEqual(self.browser.evaluate("[document.images.length, document.scripts.length]"),
                         [0, 2])
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), PHONE)

    def test_each_driver_gets_one_page(self):
        self.plan_mining()
        self.open_report()
        self.assertEqual(self.printed_pages(), 1 + 4)
        for query, pages in (("T", 4), ("T3", 1)):
            self.search(query)
            self.browser.evaluate("print = () => {};"
                                  "document.getElementById('print-sheets').click()")
            self.assertEqual(self.printed_pages(), pages)

    def test_a_large_plan_is_summarised_and_says_so(self):
        self.plan_shuttle(6000, trucks=4)
        self.open_report()
        self.assertIn("first 5,000 of 6,000 loads", self.texts(".notice")[0])
        self.assertEqual(self.texts("#total .figure"), ["1,799.20"])

    def test_a_failed_batch_and_an_empty_one_have_pages(self):
        self.insert("costs", origin="A", destination="B", loaded_cost=1)
        self.plan([dict(origin="A", destination="B")])
        self.open_report()
        self.assertIn("There is no plan.", self.texts(".notice")[0])
        self.assertEqual(self.texts(".reasons li"), ["1 load: no vehicle is available"])
        self.assertEqual(self.browser.complaints(), [])
        self.db.executescript("DELETE FROM orders; UPDATE batches SET status = 'ready'")
        self.haulplan("daemon", "--once")
        self.open_report()
        self.assertEqual(self.texts("#verdict"), ["The batch has no orders."])
