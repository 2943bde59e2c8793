"""Opening hours, bays, time zones, shifts and drivers' hours, from spreadsheets and options."""

from spreadsheets import ImportTest

ROADS = "from,to,cost,minutes\nA,B,100,300\nB,A,100,300\n"


class Hours(ImportTest):
    def test_opening_hours_come_in_one_column_one_for_each_end_or_one_for_each_day(self):
        for header, cells, hours in [
                ("Hours", "8-17", "08:00-17:00"),
                ("Receiving hours", "Mon-Fri 7am-3pm", "Mo-Fr 07:00-15:00"),
                ("Öffnungszeiten", "Mo-Fr 06:00-18:00; Sa off", "Mo-Fr 06:00-18:00; Sa off"),
                ("Opens,Closes", "8,17:30", "08:00-17:30"),
                ("Days,Open from,Open until", "Mon-Sat,6:00 AM,2:00 PM", "Mo-Sa 06:00-14:00"),
                ("Abre,Fecha", "07:00,16:00", "07:00-16:00"),
                ("Mon,Tue,Sat", "8-17,,closed", "Mo 08:00-17:00; Sa off"),
                ("Hours,Mon,Tue,Wed,Seg", "8-17,x,yes,no,retail", "Mo-Tu 08:00-17:00; We off"),
                ("Opens,Closes", ",", None)]:
            with self.subTest(header):
                self.load("locations", f"code,{header}\nA,{cells}\nB{',' * cells.count(',')},\n")
                self.assertEqual(self.value("SELECT opening_hours FROM locations"), hours)

    def test_hours_that_cannot_be_read_stop_the_import(self):
        self.refuses("locations", "code,opening_hours\nA,Mo-Fr 8-\n", "row 2", "at character")
        self.refuses("locations", "code,Opens,Closes\nA,8:00,\nB,8:00,17:00\n", "row 2")
        self.refuses("locations", "code,Hours,Lunch\nA,8-17,12-13\n", "'Lunch'")
        self.refuses("locations", "code,Time zone\nA,Mars\n", "IANA")
        self.refuses("vehicles", "code,location,Hours rule\nT,A,moon\n", "'moon'", "br, eu, us")

    def test_bays_zones_handling_and_rides_have_their_usual_headings(self):
        self.load("locations", "Site,No. of docks,TZ,Loading time\nA,3,Central,0:45\n")
        self.assertEqual(self.tuples("SELECT bays, time_zone, load_minutes FROM locations"),
                         [(3, "America/Chicago", 45)])
        for header in ["Loading time,Unloading time,Max ride (h)",
                       "load_minutes,Tempo de descarga,Max transit hours"]:
            self.assertEqual(self.orders("load_minutes, unload_minutes, max_ride_minutes",
                                         f"from,to,{header}\nA,B,45,1:30,1.5\n"), [(45, 90, 90)])
        self.assertEqual(self.orders("unload_minutes", "from,to,Delivery time (h)\nA,B,48\n"),
                         [(None,)])

    def test_shifts_recur_unless_a_date_stands_beside_them(self):
        for header, cells, shifts in [("Shift", "6-14", "06:00-14:00"),
                                      ("Working hours", "Mon-Fri 6-18", "Mo-Fr 06:00-18:00"),
                                      ("Shift start,Shift end", "22:00,06:00", "22:00-06:00")]:
            self.load("vehicles", f"code,location,HOS,{header}\nT,A,US,{cells}\n")
            self.assertEqual(self.tuples("SELECT shifts, hours_rule, available_from FROM vehicles"),
                             [(shifts, "US", None)])

    def test_the_options_fill_in_for_vehicles_that_have_none_of_their_own(self):
        self.plan_files("--hours-rule", "eu", "--shifts", "6-18", "--plan-start", "2030-03-14",
                        orders="from,to\nA,B\n", costs=ROADS,
                        vehicles="code,location,hours_rule,available\nT,A,,1\nU,A,us,0\n")
        self.assertEqual(self.tuples("SELECT hours_rule, shifts FROM vehicles"),
                         [("eu", "06:00-18:00"), ("us", "06:00-18:00")])
        self.assertEqual(self.tuples("SELECT time(load_at), time(unload_at) FROM route_loads"),
                         [("06:00:00", "11:45:00")])
        self.plan_files("--shifts", "often", orders="from,to\nA,B\n", expect=2)

    def test_without_a_fleet_the_options_decide_how_many_trucks_it_takes(self):
        files = dict(orders="from,to,Date\nA,B,2020-05-04\nB,A,2020-05-04\nA,B,2020-05-04\n",
                     costs=ROADS)
        for options, trucks in [([], 1), (["--shifts", "6-18"], 2), (["--shifts", "6-12"], 3)]:
            self.plan_files(*options, **files)
            self.assertEqual(self.tuples("SELECT vehicles_used, total_cost FROM plans"),
                             [(trucks, 300)])
        self.assertIn("'moon'", self.plan_files("--hours-rule", "moon", expect=1, **files).stderr)

    def test_a_loads_times_are_by_the_clocks_of_its_places(self):
        self.plan_files(orders='from,to,Pickup\n"Boston, MA","Reno, NV",2020-05-04 00:30 to 00:30\n'
                               '"Reno, NV","Fresno, CA",2020-05-09 08:00-10:00\n')
        self.assertEqual(self.tuples("SELECT time_zone FROM locations ORDER BY code"),
                         [("America/New_York",)] + [("America/Los_Angeles",)] * 2)
        self.assertEqual(self.value("SELECT min(datetime(load_at)) FROM route_loads"),
                         "2020-05-04 04:30:00")

    def test_rules_and_the_hours_already_used_are_updated_by_their_keys(self):
        self.load("hours_rules", "Rule,Pause,Pause (h),Max driving (h)\nfirm,Daily rest,12,8\n")
        self.assertEqual(self.tuples("SELECT pause, pause_minutes, max_driving_minutes "
                                     "FROM hours_rules WHERE name = 'firm'"), [("rest", 720, 480)])
        self.load("driver_hours", "Truck,Since,Driving\nT1,break,1:00\nT1,rest,4h30\n")
        self.load("driver_hours", "Truck,Since,Driving\nt1,Break,2:00\n")
        self.assertEqual(self.tuples("SELECT vehicle, pause, driving_minutes FROM driver_hours"),
                         [("T1", "break", 120), ("T1", "rest", 270)])
        self.refuses("driver_hours", "Truck,Since,Driving\nT1,nap,5\n", "weekly_rest")
