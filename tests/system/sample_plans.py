"""Batches whose results are known, for the tests of everything that shows a plan."""

import csv

from harness import ROOT, DatabaseTest

MINING = ROOT / "sql/examples/mining"
IGNORED = "The plan takes no account of these columns of day.csv: 'Ramp'."
# The first order has two loads, and the third is left out.
OWN = [(1, "Customer", "Acme"), (1, "Notes", "=1+1"), (2, "Customer", "007"),
       (2, "Vehicle", "a low one"), (3, "Customer", "Zeta")]


class SamplePlanTest(DatabaseTest):
    def plan_mining(self, trucks=4, **options):
        """The thesis's case, which has costs and nothing else: 32560 with four trucks."""
        def read(name):
            with (MINING / f"{name}.csv").open(encoding="utf-8") as file:
                return [{k: v for k, v in row.items() if v} for row in csv.DictReader(file)]

        self.db.execute("BEGIN")
        self.insert("costs", *read("costs"))
        self.insert("vehicles", *read("vehicles")[:trucks])
        self.db.execute("COMMIT")
        return self.plan(read("orders"), "mining", **options)

    def plan_day(self, pit="Pit", site="Site", truck="T", order="SO", baseline=(), own=(),
                 **options):
        """A day's work with every kind of cost and time. The best plan, worked out on paper:

        08:00 leave Yard      08:30 load SO-1   09:40 unload
        09:45 back to Pit     10:30 load SO-1   11:40 unload
        11:45 back to Pit, wait from 12:30      14:00 load SO-2   15:10 unload   15:55 at Yard

        300.30 loaded + 10.10 positioning + 140.40 empty + 20.30 return + 50 fixed = 521.10.
        SO-3 goes to an unknown place. `baseline` lists (truck number, seq, order id), and `own`
        lists (order id, name, value).
        """
        self.db.execute("BEGIN")
        self.db.execute("UPDATE cost_tables SET currency = 'EUR', symmetric = 1")
        self.insert("locations", dict(code="Yard", latitude=50.0, longitude=8.0),
                    dict(code=pit, name="Três Pedras", latitude=50.1, longitude=8.1,
                         load_minutes=10),
                    dict(code=site, latitude=49.9, longitude=8.3, unload_minutes=5))
        self.insert("costs",
                    dict(origin="Yard", destination=pit, empty_cost=10.1, empty_minutes=30,
                         distance_km=20),
                    dict(origin=pit, destination=site, loaded_cost=100.1, empty_cost=70.2,
                         loaded_minutes=60, empty_minutes=45, distance_km=50),
                    dict(origin=site, destination="Yard", empty_cost=20.3, empty_minutes=40,
                         distance_km=30))
        self.insert("vehicles", dict(code=f"{truck}1"), dict(code=f"{truck}2"),
                    location="Yard", end_location="Yard", capacity=25, fixed_cost=50)
        batch = self.insert("batches", **dict(reference="day", plan_start="2030-03-04T08:00",
                                              time_zone="America/Sao_Paulo") | options)
        self.insert("orders",
                    dict(reference=f"{order}-1", quantity=50, cargo="sand",
                         pickup_until="2030-03-04T10:30"),
                    dict(reference=f"{order}-2", quantity=10.5, pickup_from="2030-03-04T14:00"),
                    dict(reference=f"{order}-3", destination="Nowhere"),
                    batch_id=batch, origin=pit, destination=site)
        for number, seq, order_id in baseline:
            self.insert("baseline_loads", batch_id=batch, vehicle=f"{truck}{number}", seq=seq,
                        order_id=order_id)
        for position, (order_id, name, value) in enumerate(own):
            self.insert("order_fields", batch_id=batch, order_id=order_id, name=name, value=value,
                        position=position)
        self.db.execute("UPDATE batches SET status = 'ready'")
        self.db.execute("COMMIT")
        self.haulplan("daemon", "--once")
        return batch

    def plan_shifts(self):
        """Two days of one truck under the EU's hours, with one load a day. Site is an hour ahead.

        06:00 load at Pit   06:30 drive 5 h, with a break of 45 min   12:15 unload   13:45 at Pit
        """
        self.insert("locations", dict(code="Pit", load_minutes=30),
                    dict(code="Site", unload_minutes=30, bays=1, time_zone="Europe/Berlin",
                         opening_hours="Mo-Fr 09:00-13:45"))
        self.insert("costs",
                    dict(origin="Pit", destination="Site", loaded_cost=9, loaded_minutes=300),
                    dict(origin="Site", destination="Pit", empty_cost=2, empty_minutes=60))
        self.insert("vehicles", code="T1", location="Pit", end_location="Pit", hours_rule="eu",
                    shifts="Mo-Fr 06:00-14:00", available_until="2030-03-05")
        return self.plan([dict(reference=name, origin="Pit", destination="Site") for name in "AB"],
                         "shifts", plan_start="2030-03-04", time_zone="Europe/London")

    def plan_prices(self):
        """A paid truck takes one load, half an hour late, and a carrier takes the other two.

        100 loaded + 30.50 pay + 6 late + 2 x 120.25 for the carrier = 377
        """
        self.insert("costs", origin="Pit", destination="Site", loaded_cost=100, loaded_minutes=60)
        self.insert("vehicles", code="T1", location="Pit", hourly_cost=30.5)
        return self.plan([dict(reference="own", origin="Pit", destination="Site",
                               due_at="2030-03-04 00:30", late_cost_per_hour=12),
                          dict(reference="given", origin="Pit", destination="Site", quantity=50,
                               load_size=25, carrier_cost=120.25)],
                         "prices", plan_start="2030-03-04")

    def note_ignored_columns(self):
        self.insert("batch_messages", batch_id=1, severity="warning", code="columns_ignored",
                    message=IGNORED)

    def count_in_km(self):
        """Make the stored day one that had neither prices nor a fleet."""
        self.db.execute("UPDATE plans SET currency = 'km', vehicles_bound = 1")

    def plan_shuttle(self, loads, trucks=1, place="A", **options):
        """One order of so many loads, at 0.10 loaded and 0.20 back."""
        self.insert("costs", dict(origin=place, destination="B", loaded_cost=0.1),
                    dict(origin="B", destination=place, empty_cost=0.2))
        self.insert("vehicles", *(dict(code=f"T{n + 1}") for n in range(trucks)), location=place)
        return self.plan([dict(origin=place, destination="B", quantity=loads, load_size=1)],
                         "shuttle", **options)


# A second truck takes SO-2: one empty leg less, but its own yard legs and fixed cost. 531.30.
TWO_TRUCK_BASELINE = [(1, 1, 1), (1, 2, 1), (2, 1, 2)]
