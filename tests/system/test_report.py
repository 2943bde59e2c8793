"""`haulplan report`: the file, and its verdict, costs and map as a browser shows them."""

import os
import unittest
from pathlib import Path

from browser import PHONE
from report_page import PageTest, ReportTest
from sample_plans import IGNORED, OWN, TWO_TRUCK_BASELINE

SCRIPT, IMAGE = "<script>alert(1)</script>", '"><img src=x>'
needs_outlines = unittest.skipUnless(Path("/usr/share/magics/10m").is_dir(),
                                     "libmagics++-data is not installed")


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
        self.insert("plan_order_fields", batch_id=1, order_id=1, name="Notes", value="<" * 1000)
        self.assertLess(self.write_report().stat().st_size, 5_000_000)

    def test_a_viewer_without_scripts_gets_the_answer(self):
        self.plan_shuttle(4)
        page = self.haulplan("report", "shuttle", "--output", "-").stdout
        self.assertRegex(page, r"(?s)<noscript>.*total cost 1\.00, proven optimal.*</noscript>")


class VerdictTest(PageTest):
    def test_the_totals_are_those_of_the_tables(self):
        self.plan_mining()
        self.open_report()
        self.assertEqual(self.text("#verdict"),
                         "65 loads on 4 of 4 vehicles cost 32,560 ✓ Proven optimal 37.9% empty")
        self.assertEqual(self.texts("#tabs a"), ["Board", "Orders", "Sites", "Drivers", "Costs"])
        self.go("Costs")
        self.assertEqual(self.texts(".tile"), [
            "Total cost 32,560 ✓ Proven optimal", "Running empty 37.9% of the driving cost",
            "Vehicles used 4 of 4 available", "Loads carried 65 none left out"])
        plan = self.results("plans", 1)[0]
        self.assertEqual(self.texts("#costs td:last-child"),
                         [f"{plan[part + '_cost']:,.0f}"
                          for part in ("loaded", "positioning", "empty", "total")])
        self.assertEqual(self.texts("#vehicle-costs td:last-child"),
                         [f"{route['total_cost']:,.0f}" for route in self.results("routes", 1)])

    def test_a_day_shows_its_saving_the_ignored_columns_and_the_curve(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE, fleet_sweep=1)
        self.note_ignored_columns()
        self.open_report()
        self.assertIn("10.20 EUR less and 1 vehicle fewer than the baseline 1 left out",
                      self.text("#verdict"))
        self.assertEqual(self.text(".notice"), IGNORED)
        self.go("Costs")
        self.assertEqual(self.text("#saving"),
                         "Saving over baseline 10.20 EUR 1.9% less, 1 vehicle fewer")
        self.assertEqual(self.text("#costs tfoot"), "Total 100.0% 521.10 531.30 −10.20")
        self.assertEqual(self.texts(".point"), ["1 vehicle: 521.10 EUR", "2 vehicles: 531.30 EUR"])

    def test_a_plan_without_prices_speaks_of_distance_and_vehicles(self):
        self.plan_day()
        self.count_in_km()
        self.open_report()
        self.assertIn("on 1 vehicle, the fewest possible 171 km empty (50.0%) 521 km in all",
                      self.text("#verdict"))
        self.go("Totals")
        self.assertEqual(self.text("#total dt"), "Total distance")

    def test_an_unproven_stale_plan_says_so_and_claims_no_saving_over_other_loads(self):
        self.plan_day(baseline=TWO_TRUCK_BASELINE[:2])
        self.db.execute("UPDATE plans SET quality = 'feasible', lower_bound = 500.0975, gap = 0.04")
        self.db.execute("UPDATE plans SET changeable_gap = 0.2, unassigned_loads = 9, "
                        "loads_bound = 5")
        self.db.execute("DELETE FROM orders")
        self.open_report("Costs")
        self.assertIn("could save at most 21.01 EUR (4.0%, or 20.0% of what planning can change)",
                      self.text("#proof"))
        self.assertIn("no plan serves more than 5", self.text("#verdict"))
        self.assertIn("no saving is claimed", self.text("#proof"))
        self.assertNotRegex(self.text("body"), "optimal|than the baseline|Saving")
        self.assertIn("stale", self.text(".notice"))

    def test_markup_is_shown_as_text_in_every_view_and_each_fits_a_phone(self):
        self.plan_day(pit=SCRIPT, site=IMAGE, truck="<!--<script>" + "W" * 60, order="{{data}}",
                      reference="</title>" + IMAGE + SCRIPT, fleet_sweep=1,
                      baseline=TWO_TRUCK_BASELINE, own=[*OWN, (1, IMAGE, SCRIPT + "W" * 90)])
        self.open_report(width=PHONE)
        self.assertEqual(self.text("h1"), "</title>" + IMAGE + SCRIPT)
        self.browser.click(".bar")
        self.assertIn(f"{IMAGE} {SCRIPT}W", self.text("#details"))
        for tab in self.texts("#tabs a")[:-1]:
            self.go(tab)
            self.assertIn(SCRIPT[:20], self.text("main"), tab)
            self.assertNotRegex(self.text("body"), r"undefined|NaN|\[object|null", tab)
            self.assertEqual(self.browser.evaluate(
                "[document.images.length, document.scripts.length,"
                f" document.documentElement.scrollWidth <= {PHONE}]"), [0, 2, True], tab)

    def test_a_large_plan_is_summarised_and_says_so(self):
        self.plan_shuttle(16000, trucks=4)
        self.open_report()
        self.assertIn("first 10,000 of 16,000 loads", self.text(".notice"))
        self.assertIn("4,799.20", self.text("#verdict"))
        self.assertLess(len(self.texts(".bar")), 500)
        self.browser.click("#spans button", "All")
        self.assertEqual(self.texts(".unlisted"),
                         ["2,000 more loads, ending at B", "4,000 loads, ending at B"])
        self.go("Sites")
        self.assertIn("Sends 16,000 loads", self.text("#site > .quiet"))

    def test_a_failed_batch_and_an_empty_one_have_pages(self):
        self.insert("costs", origin="A", destination="B", loaded_cost=1)
        self.plan([dict(origin="A", destination="B")])
        self.open_report()
        self.assertIn("There is no plan.", self.text(".notice"))
        self.assertEqual(self.texts(".reasons li"), ["1 load: no vehicle is available"])
        self.assertEqual(self.browser.complaints(), [])
        self.db.executescript("DELETE FROM orders; UPDATE batches SET status = 'ready'")
        self.haulplan("daemon", "--once")
        self.open_report()
        self.assertEqual(self.text("#verdict"), "The batch has no orders.")

    def test_a_plan_from_format_1_has_every_view(self):
        self.plan_day()
        self.db.executescript("DELETE FROM plan_vehicles; DELETE FROM plan_orders")
        self.open_report()
        self.assertEqual(self.texts(".row .name"), ["T1 3 loads"])
        self.browser.click(".row .name")
        for tab in self.texts("#tabs a"):
            self.go(tab)


class MapTest(PageTest):
    def move_places(self, **positions):
        for code, position in positions.items():
            self.db.execute("UPDATE plan_places SET latitude = ?, longitude = ? WHERE code = ?",
                            (*position, code))

    def places_on_land(self):
        return self.browser.evaluate("""[...document.querySelectorAll('#map .spot')].filter(s => {
            const land = document.querySelector('#map .land');
            const box = s.getBoundingClientRect();
            const at = new DOMPoint(box.x + box.width / 2, box.y + box.height / 2);
            return land.isPointInFill(at.matrixTransform(land.getScreenCTM().inverse()));
        }).map(spot => spot.textContent).sort()""")

    def test_it_shows_flows_with_empty_running_apart_or_one_route(self):
        self.plan_day()
        self.open_report("Map")
        self.assertCountEqual(self.texts("#map .label"), ["Yard", "Pit", "Site"])
        self.assertEqual(self.texts(".flow.loaded"), ["Pit → Site: 3 loaded trips"])
        self.assertEqual(len(self.texts(".flow.empty")), 3)
        self.browser.click("#map-empty")
        self.assertEqual([width for _, width in self.browser.boxes(".flow.empty")], [0] * 3)
        self.browser.select("#map-subject", "Route of T1")
        self.assertEqual(self.texts(".flow .label"), ["1, 2, 3"])

    @needs_outlines
    def test_coasts_and_borders_lie_where_they_do_on_earth(self):
        self.plan_day()
        # London, the middle of the North Sea, and Cologne.
        self.move_places(Yard=(51.5, -0.2), Pit=(54, 3), Site=(50.9, 6.9))
        self.open_report("Map")
        self.assertEqual(self.places_on_land(), ["Site", "Yard"])
        self.assertIn("Amsterdam", self.browser.evaluate("frame.towns.map(town => town[0])"))
        self.assertGreater(self.browser.evaluate(
            "document.querySelector('#map .borders').getTotalLength()"), 0)

    @needs_outlines
    def test_a_plan_across_the_date_line_goes_the_short_way(self):
        self.plan_day()
        # Viti Levu in Fiji, Savai'i in Samoa, and the sea between.
        self.move_places(Yard=(-17.8, 178), Site=(-13.6, -172.4), Pit=(-16, -177))
        self.open_report("Map")
        self.assertEqual(self.places_on_land(), ["Site", "Yard"])
        self.assertLess(self.browser.evaluate("places.get('Yard').x - places.get('Site').x"), 0)

    def test_without_the_outlines_it_names_their_package(self):
        self.plan_day()
        self.open_report("Map", env=os.environ | {"HAULPLAN_NATURAL_EARTH": str(self.folder)})
        self.assertIn("install libmagics++-data", self.text("#map-note"))
        self.assertEqual(len(self.texts(".flow")), 4)
