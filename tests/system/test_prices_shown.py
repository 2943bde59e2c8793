"""Pay, lateness and carriers in the text, the exports and the report."""

import json

from report_page import PageTest, ReportTest


class Printed(ReportTest):
    def test_the_text_adds_up_and_lists_late_loads_and_carriers(self):
        self.plan_prices()
        text = self.haulplan("show", "prices").stdout
        self.assertIn("1 load on 1 of 1 vehicle, and 2 with carriers", text)
        self.assertRegex(text, r"Pay +Late +Carriers +Total")
        self.assertRegex(text, r"\nTotal +3 .* 30\.50 +6\.00 +240\.50 +377\.00")
        self.assertRegex(text, r"\ngiven +2 +50 +Pit +Site +240\.50")
        self.assertRegex(text, r"(?s)Late by +Late fee.* own .* 0h30 +6\.00")

    def test_the_exports_have_or_mention_the_carriers_loads(self):
        self.plan_prices()
        document = json.loads(self.haulplan("show", "prices", "--format", "json").stdout)
        self.assertEqual([(row["load_no"], row["cost"]) for row in document["carrier_loads"]],
                         [(1, 120.25), (2, 120.25)])
        self.assertIn("given to carriers, and not listed here: 2",
                      self.haulplan("show", "prices", "--format", "csv").stderr)


class Page(PageTest):
    def test_the_report_says_what_is_late_and_what_went_to_carriers(self):
        self.plan_prices()
        self.open_report()
        self.assertIn("2 with carriers", self.text("#verdict"))
        self.go("Orders")
        self.assertRegex(self.text("#orders .carriers"), r"given 2 loads .*240\.50")
        self.assertRegex(self.text("#orders .planned"), r"own .*30.min.*6")
        self.go("Costs")
        self.assertRegex(self.text("#costs"), r"Pay by the hour.* 30\.50 Being late.* 6\.00"
                                              r" Carriers’ charges.* 240\.50 Total.* 377\.00")

    def test_a_plan_of_carriers_alone_has_its_orders_and_costs(self):
        self.insert("locations", dict(code="Pit"), dict(code="Site"))
        self.plan([dict(origin="Pit", destination="Site", carrier_cost=9)])
        self.open_report()
        self.assertIn("1 with carriers", self.text("#verdict"))
        self.go("Costs")
        self.assertIn("Carriers’ charges", self.text("#costs"))
