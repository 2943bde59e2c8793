"""Each load that is left out has a stable code and a sentence with the figures."""

from harness import DatabaseTest

START = "2030-03-04T06:00:00Z"


class Reasons(DatabaseTest):
    """The yard is 30 minutes from the pit, and the pit an hour from the site, either way."""

    def setUp(self):
        super().setUp()
        self.db.execute("UPDATE cost_tables SET symmetric = 1")
        for origin, destination, minutes in (("yard", "pit", 30), ("pit", "site", 60),
                                             ("site", "yard", 45), ("isle", "reef", 5)):
            self.insert("costs", origin=origin, destination=destination, loaded_cost=minutes,
                        empty_cost=minutes, loaded_minutes=minutes, empty_minutes=minutes)

    def assert_left_out(self, reason, figures, order, **vehicle):
        self.insert("vehicles", {"code": "T1", "location": "yard"} | vehicle)
        orders = [{"reference": "easy", "origin": "yard", "destination": "pit", "priority": 1},
                  {"reference": "hard", "origin": "pit", "destination": "site"} | order]
        batch = self.plan(orders, plan_start=START)
        self.assertEqual(self.status(batch), "partial")
        (left_out,) = self.results("unassigned", batch)
        self.assertEqual((left_out["order_reference"], left_out["reason"]), ("hard", reason))
        for figure in figures:
            self.assertIn(figure, left_out["detail"])
        self.assertIn("hard", [row["source_key"] for row in self.results("batch_messages", batch)])
        self.assertEqual(self.results("plans", batch)[0]["quality"], "optimal")

    def test_unknown_place(self):
        self.assert_left_out("unknown_place", ["moon"], {"destination": "moon"})

    def test_missing_loaded_leg(self):
        self.assert_left_out("missing_leg", ["from pit to isle", "loaded_cost"],
                             {"destination": "isle"})

    def test_missing_leg_to_the_pickup(self):
        self.assert_left_out("missing_leg", ["from yard to isle", "empty_cost"],
                             {"origin": "isle", "destination": "reef"})

    def test_missing_leg_home(self):
        self.insert("costs", origin="pit", destination="isle", loaded_cost=9)
        self.assert_left_out("missing_leg", ["from isle to yard"], {"destination": "isle"},
                             end_location="yard")

    def test_too_heavy(self):
        self.assert_left_out("too_heavy", ["31.5", "25"], {"quantity": 31.5, "load_size": 40},
                             capacity=25)

    def test_equipment(self):
        self.assert_left_out("equipment", ["crane"], {"equipment": "crane, tarp"}, equipment="tarp")

    def test_pinned_vehicle_unavailable(self):
        self.insert("vehicles", code="T2", location="yard", available=0)
        self.assert_left_out("pinned_vehicle_unavailable", ["T2"], {"vehicle": "T2"})

    def test_pickup_window_names_the_earliest_arrival_of_any_vehicle(self):
        self.insert("vehicles", code="T0", location="site")
        self.assert_left_out("window_impossible", ["T06:30:00", "T1", "T06:20:00"],
                             {"pickup_until": "2030-03-04T06:20Z"})

    def test_delivery_window(self):
        self.assert_left_out("window_impossible", ["T07:30:00", "T07:00:00"],
                             {"deliver_until": "2030-03-04T07:00Z"})

    def test_windows_too_close_for_the_haul(self):
        self.assert_left_out("window_impossible", ["T10:00:00", "T09:30:00"],
                             {"pickup_from": "2030-03-04T09:00Z",
                              "deliver_until": "2030-03-04T09:30Z"})

    def test_end_of_shift(self):
        self.assert_left_out("shift_impossible", ["T08:15:00", "T08:00:00"], {},
                             end_location="yard", available_until="2030-03-04T08:00Z")

    def test_max_minutes(self):
        self.assert_left_out("shift_impossible", ["90 minutes", "is 80"], {}, max_minutes=80)

    def test_feasible_alone_but_the_fleet_is_full(self):
        self.assert_left_out("fleet_full", ["T1", "1 of 1"], {}, max_loads=1)

    def test_a_load_that_only_another_load_leads_to_is_served(self):
        self.insert("costs", origin="pit", destination="isle", loaded_cost=9)
        self.insert("vehicles", code="T1", location="yard")
        batch = self.plan([{"origin": "isle", "destination": "reef"},
                           {"origin": "pit", "destination": "isle"}])
        self.assertEqual(self.status(batch), "done")
        self.assertEqual(self.results("plans", batch)[0]["total_cost"], 30 + 9 + 5)
