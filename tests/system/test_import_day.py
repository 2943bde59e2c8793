"""Vehicles' reports and a dispatcher's locks, from spreadsheets."""

from spreadsheets import ImportTest

ORDERS = "ref,from,to\nP1,A,B\nP2,B,A\nP3,A,B\n"


class Day(ImportTest):
    def setUp(self):
        super().setUp()
        self.load("orders", ORDERS)

    def into_batch(self, kind, text, *options, expect=0):
        return self.load(kind, text, "--batch", "test", *options, expect=expect)

    def reports(self):
        return self.tuples("SELECT vehicle, loads_done, location, free_at, out_of_service "
                           "FROM vehicle_reports WHERE batch_id = 1 ORDER BY 1")

    def locks(self):
        return self.tuples("SELECT l.vehicle, seq, reference FROM locked_loads l "
                           "JOIN orders o ON o.id = order_id ORDER BY 1, 2")

    def test_a_report_replaces_its_vehicles_last_but_a_breakdown_lasts_until_it_is_cleared(self):
        self.into_batch("reports", "Truck,Loads done,Position,Available from,Status\n"
                                   "T1,2,A,14/03/2030 10:00,Broken down\nT2,1,B,,Active\n")
        self.assertEqual(self.reports(), [("T1", 2, "A", "2030-03-14T10:00:00", 1),
                                          ("T2", 1, "B", None, 0)])
        self.into_batch("reports", "vehicle,location\nt1,B\n")
        self.assertEqual(self.reports(), [("T1", None, "B", None, 1), ("T2", 1, "B", None, 0)])
        self.into_batch("reports", "vehicle,out_of_service\nT1,no\n", "--replace")
        self.assertEqual(self.reports(), [("T1", None, None, None, 0)])

    def test_a_report_needs_a_batch_and_a_time_that_is_understood(self):
        self.load("reports", "vehicle,loads_done\nT1,1\n", expect=2)
        self.load("reports", "vehicle,loads_done\nT1,1\n", "--batch", "other", expect=7)
        done = self.into_batch("reports", "vehicle,loads_done,ETA\nT1,1,14:00\n", expect=1)
        self.assertIn("--map free_at=", done.stderr)
        self.assertEqual(self.reports(), [])

    def test_locks_replace_the_earlier_ones_skip_carriers_and_follow_their_orders(self):
        self.into_batch("locks", "truck,order\nT2,P2\n")
        self.into_batch("locks", "truck,order\nT1,P3\ncarrier,P2\nT1,P1\n")
        self.assertEqual(self.locks(), [("T1", 1, "P3"), ("T1", 2, "P1")])
        self.into_batch("locks", "truck,order\nT1,P2\n", "--append")
        self.load("orders", ORDERS, "--replace")
        self.assertEqual(self.locks(), [("T1", 1, "P3"), ("T1", 2, "P1"), ("T1", 3, "P2")])
        self.assertEqual(self.value("SELECT count(*) FROM baseline_loads"), 0)

    def test_an_exported_plan_goes_in_as_it_is(self):
        self.load("costs", "from,to,cost\nA,B,1\nB,A,1\n")
        self.load("vehicles", "code,location\nT1,A\n")
        self.solve()
        planned = self.tuples("SELECT vehicle, seq, order_reference FROM route_loads ORDER BY seq")
        for name in ("plan.csv", "plan.xlsx"):
            self.haulplan("show", "test", "--output", self.folder / name)
            done = self.haulplan("import", "locks", self.folder / name, "--batch", "test")
            self.assertEqual(self.locks(), planned)
            self.assertNotIn("ignored", done.stderr)
