"""Rates, pay, carriers' prices, lateness, linked loads and load sizes, from spreadsheets."""

from spreadsheets import ImportTest

DISTANCES = "from,to,km,minutes\nA,B,100,60\nB,A,100,60\n"
NOON = "2030-03-14 12:00"


class Prices(ImportTest):
    def test_an_orders_prices_and_links_have_their_usual_headings(self):
        for header in ["Carrier rate,Soft deadline,Late fee per hour,Follows",
                       "Frete terceiro,due_at,Multa por hora,Segue",
                       "Fremdkosten,Due at,Late cost/h,Vorgänger"]:
            self.assertEqual(
                self.orders("carrier_cost, due_at, late_cost_per_hour, follows, deliver_until",
                            f"from,to,{header}\nA,B,$900,{NOON},50,R1\n"),
                [(900, "2030-03-14T12:00:00", 50, "R1", None)], header)

    def test_a_soft_deadline_without_a_time_lasts_all_day(self):
        self.assertEqual(self.orders("due_at", "from,to,Soft deadline\nA,B,2030-03-14\n"),
                         [("2030-03-14T23:59:59",)])

    def test_a_plain_due_time_stays_a_hard_deadline(self):
        for header, cells in [("Due", NOON), ("Due at", NOON), ("Due,Late fee/h", f"{NOON},50")]:
            text = f"from,to,{header}\nA,B,{cells}\n"
            self.assertEqual(self.orders("due_at, deliver_until", text),
                             [(None, "2030-03-14T12:00:00")])
        self.refuses("orders", "from,to,Late fee\nA,B,50\n", "'Late fee'", options=["--replace"])

    def test_vehicles_are_priced_by_the_rates_in_their_own_rows(self):
        self.plan_files(orders="from,to,Truck\nA,B,T\nA,B,U\nA,B,V\n", costs=DISTANCES, vehicles=(
            "code,location,Cost per km,Empty cost per km,Custo por hora\n"
            "T,B,2,1,\nU,B,3,,\nV,A,2,1,60\n"))
        self.assertEqual(self.tuples("SELECT vehicle, total_cost FROM routes ORDER BY 1"),
                         [("T", 300), ("U", 600), ("V", 260)])
        self.assertEqual(self.value("SELECT count(DISTINCT cost_table) FROM vehicles"), 2)

    def test_their_tables_follow_the_base_table_and_go_when_no_vehicle_has_them(self):
        self.load("vehicles", "code,location,Rate per mile\nT,A,1.609344\n")
        self.load("costs", "km,A,B\nA,,100\nB,x,\n", "--currency", "USD")
        self.load("orders", "from,to\nA,B\n")
        self.assertEqual(self.solve()["total_cost"], 100)
        self.assertEqual(self.tuples("SELECT cost_table FROM closed_legs ORDER BY 1"),
                         [("default",), ("default/per km 1, 1",)])
        self.load("vehicles", "code,location,Cost per km\nT,A,\n")
        self.assertEqual(self.tuples("SELECT name FROM cost_tables"), [("default",)])

    def test_a_baseline_may_name_a_carrier(self):
        self.plan_files("--empty-per-km", 1, "--loaded-per-km", 1, costs=DISTANCES,
                        orders="ref,from,to,Carrier price\n1,A,B,150\n2,A,B,170\n3,A,B,500\n",
                        vehicles="code,location\nT,A\n",
                        baseline="Truck,Carrier,Order\nT,,1\n,Acme,2\ncarrier,,3\n")
        self.assertEqual(self.tuples("SELECT total_cost, baseline_cost FROM plans"), [(420, 770)])

    def test_prices_are_never_added_to_kilometres(self):
        files = dict(orders="from,to,Carrier rate\nA,B,5\n", costs=DISTANCES)
        self.plan_files(**files)
        self.assertEqual(self.tuples("SELECT loads, total_cost FROM plans"), [(1, 100)])
        done = self.plan_files(vehicles="code,location\nT,A\n", expect=1, **files)
        self.assertIn("the orders' prices", done.stderr)

    def test_load_sizing_reaches_the_batch(self):
        self.load("orders", "from,to\nA,B\n", "--load-sizing", "by_vehicle")
        self.assertEqual(self.value("SELECT load_sizing FROM batches"), "by_vehicle")
