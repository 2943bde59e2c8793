"""Road distances from an OSRM server, against a local stand-in."""

import os
import subprocess
from unittest.mock import patch

from osrm_stand_in import OsrmStandIn, metres
from spreadsheets import ImportTest

POINTS = {f"P{i}": (8 + i / 10, 50 + i % 3 / 10) for i in range(9)}


class Roads(ImportTest):
    def setUp(self):
        super().setUp()
        self.enterContext(patch.dict(os.environ, no_proxy="127.0.0.1"))
        self.server = OsrmStandIn()
        self.addCleanup(self.server.close)
        self.insert(
            "locations",
            *(dict(code=code, longitude=east, latitude=north)
              for code, (east, north) in POINTS.items()))

    def fetch(self, *options, expect=0):
        self.server.answered.clear()
        return self.haulplan("import", "roads", "--osrm", self.server.url, *options, expect=expect)

    def assert_whole(self):
        self.assertEqual(
            self.tuples(
                "SELECT origin, destination, round(distance_km, 3), round(empty_minutes, 3) "
                "FROM costs"
            ), [(a, b, round(metres(POINTS[a], POINTS[b]) / 1000,
                             3), round(metres(POINTS[a], POINTS[b]) / 1200, 3)) for a in POINTS
                for b in POINTS if a != b])

    def test_it_finds_the_servers_limit_and_asks_for_each_leg_once(self):
        self.server.max_table_size = 3
        self.fetch()
        self.assert_whole()
        self.assertEqual(len(self.server.answered), 72)

    def test_only_missing_legs_are_asked_for_and_stored_figures_stay(self):
        self.fetch()
        self.db.execute(
            "DELETE FROM costs WHERE 'P4' IN (origin, destination) "
            "OR origin = 'P0' AND destination = 'P1'"
        )
        self.insert("costs", origin="p0", destination="P1 ", loaded_cost=9, distance_km=1)
        self.insert("closed_legs", origin="p4", destination="P0")
        self.assertIn("Would ask for 16 ", self.fetch("--dry-run").stdout)
        self.fetch()
        self.assertEqual(len(self.server.answered), 16)
        self.assertEqual(
            self.tuples(
                "SELECT loaded_cost, distance_km, loaded_minutes > 0 FROM costs WHERE origin = 'p0'"
            ), [(9, 1, 1)])
        self.assertEqual(self.value("SELECT count(*) FROM costs"), 71)

    def test_a_null_closes_the_leg_and_a_place_off_the_map_gets_no_roads(self):
        self.server.islands, self.server.off_map = {POINTS["P1"]}, {POINTS["P2"]}
        self.assertIn("'P2'", self.fetch().stderr)
        self.assertEqual(
            self.tuples("SELECT count(*), total('P1' IN (origin, destination)) FROM closed_legs"),
            [(14, 14)])
        self.assertEqual(self.value("SELECT count(*) FROM costs"), 42)

    def test_passing_failures_are_tried_again(self):
        self.server.mishaps = [(503, "busy"), "stall", None, "hang up", (429, "")]
        self.fetch("--osrm-timeout", 0.5, "--osrm-table-size", 10)
        self.assert_whole()

    def test_an_interrupted_run_goes_on_where_it_stopped(self):
        self.server.mishaps = [None, (400, '{"code": "NoTable", "message": "No route found"}')]
        self.assertIn("20 of the 72", self.fetch("--osrm-table-size", 10, expect=1).stderr)
        self.fetch()
        self.assertEqual(len(self.server.answered), 52)
        self.assert_whole()

    def test_a_bad_reply_is_explained_and_nothing_of_it_is_stored(self):
        cases = [((404, "<html>"), "HTTP status 404"),
                 ((200, '{"code": "Ok", "durations": [[1]], "distances": [[1]]}'), "no full table"),
                 ((400, '{"code": "NoTable", "message": "\\u001b"}'), r"NoTable: \x1b")]
        for reply, words in cases:
            self.server.mishaps = [reply]
            self.assertIn(words, self.fetch(expect=1).stderr)
        self.server.unsnappable = {POINTS["P3"]}
        self.assertIn("'P3'", self.fetch(expect=1).stderr)
        self.assertEqual(self.value("SELECT count(*) FROM costs"), 0)

    def test_plan_asks_only_for_the_legs_that_it_could_drive(self):
        self.plan_files("--osrm", self.server.url, orders="from,to\nP0,P1\nP2,P3\n",
                        vehicles="code,location\nT,P0\n")
        self.assertEqual(len(self.server.answered), 7)
        route = [POINTS[f"P{i}"] for i in range(4)]
        self.assertAlmostEqual(self.value("SELECT total_cost FROM plans"),
                               sum(map(metres, route, route[1:])) / 1000, 3)

    def test_there_is_no_default_server_and_no_start_pays_for_libcurl(self):
        self.assertIn("--osrm URL", self.haulplan("import", "roads", expect=2).stderr)
        self.assertIn("URL",
                      self.haulplan("import", "roads", "--osrm", "localhost", expect=1).stderr)
        self.assertNotIn(
            b"libcurl",
            subprocess.run(["ldd", self.binary], capture_output=True, check=True).stdout)
