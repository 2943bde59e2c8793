"""Checks a re-planned day against the plan before it and the inputs, from the tables alone."""

from collections import Counter, defaultdict
from datetime import datetime, timedelta, timezone

MIDNIGHT = datetime(2030, 3, 4, tzinfo=timezone.utc)
KEPT = ("vehicle", "seq", "order_reference", "load_no", "quantity", "empty_from", "origin",
        "destination", "empty_cost", "loaded_cost", "depart_at", "load_at", "unload_at",
        "finish_at", "late_cost")
PARTS = ("loaded_cost", "positioning_cost", "empty_cost", "return_cost", "vehicle_cost",
         "time_cost", "late_cost")
WORK = ("empty", "load", "loaded", "unload")


def at(minutes):
    return (MIDNIGHT + timedelta(minutes=minutes)).isoformat()


def minutes(stamp):
    return (datetime.fromisoformat(stamp) - MIDNIGHT).total_seconds() / 60


def by(rows, column):
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


class Snapshot:
    def __init__(self, test, batch):
        def read(table, order):
            return test.rows(f"SELECT * FROM {table} WHERE batch_id = ? ORDER BY {order}", batch)
        (self.plan,) = read("plans", "1")
        self.loads = read("route_loads", "vehicle, seq")
        self.routes = {row["vehicle"]: row for row in read("routes", "vehicle")}
        self.by_vehicle = by(self.loads, "vehicle")
        self.steps = by(read("route_steps", "vehicle, step_no"), "vehicle")
        self.shifts = by(read("route_shifts", "vehicle, shift_no"), "vehicle")
        self.sold = read("carrier_loads", "order_id, load_no")
        self.left_out = read("unassigned", "order_id, load_no")
        self.changes = read("plan_changes", "change_no")
        self.orders = {row["reference"]: row for row in read("orders", "id")}
        self.late = {row["source_key"] for row in read("batch_messages", "1")
                     if row["code"] == "ends_late"}


def kept_count(old, vehicle, now, report):
    if report and report.get("loads_done") is not None:
        return report["loads_done"]
    return sum(minutes(load["depart_at"]) < now for load in old.by_vehicle[vehicle])


def audit_history(test, old, new, now, reports):
    """Returns the loads that are not kept, before and after."""
    before, after = [], []
    for vehicle in set(old.routes) | set(new.routes):
        report = reports.get(vehicle)
        kept = kept_count(old, vehicle, now, report)
        were, are = old.by_vehicle[vehicle], new.by_vehicle[vehicle]
        test.assertEqual([[load[c] for c in KEPT] for load in are[:kept]],
                         [[load[c] for c in KEPT] for load in were[:kept]])
        test.assertEqual([load["mark"] == "done" for load in are],
                         [i < kept for i in range(len(are))])
        ready = max(now, minutes(report["free_at"]) if report and "free_at" in report else now)
        for load in are[kept:]:
            test.assertGreaterEqual(minutes(load["depart_at"]), ready, load)
        if report and report.get("out_of_service"):
            test.assertEqual(len(are), kept)
        before += were[kept:]
        after += are[kept:]
    return before + old.sold, after + new.sold


def audit_changes(test, new, before, after):
    def tally(loads):
        return Counter((load["order_reference"], load.get("vehicle", "carrier")) for load in loads)
    gone, come = tally(before) - tally(after), tally(after) - tally(before)
    for change in new.changes:
        if change["change"] != "retimed":
            gone[change["order_reference"], change["old_vehicle"]] -= bool(change["old_vehicle"])
            come[change["order_reference"], change["new_vehicle"]] -= bool(change["new_vehicle"])
    test.assertEqual((+gone, +come), (Counter(), Counter()), new.changes)
    test.assertEqual(new.plan["moved_loads"], sum(c["change"] == "moved" for c in new.changes))


def audit_coverage(test, new):
    loads = by(new.loads + new.sold + new.left_out, "order_reference")
    for reference, order in new.orders.items():
        numbers = sorted(load["load_no"] for load in loads[reference])
        test.assertEqual(numbers, list(range(1, max(len(numbers), 1) + 1)), reference)
        test.assertEqual(sum(load["quantity"] or 0 for load in loads[reference]),
                         order["quantity"] or 0)
        test.assertEqual({load["order_id"] for load in loads[reference]}, {order["id"]})
    for reference in set(loads) - set(new.orders):
        test.assertEqual({load.get("mark") for load in loads[reference]}, {"done"})


def audit_hours(test, steps, rule):
    for level in rule:
        driven = worked = began = since = None
        for step in steps:
            start, end = minutes(step["start_at"]), minutes(step["end_at"])
            driving = step["kind"] in ("empty", "loaded")
            if step["kind"] not in WORK or start == end or level["handling_counts"] > driving:
                continue
            if since is None or start - since >= level["pause_minutes"] - 1e-6:
                driven, worked, began = 0, 0, start
            driven, worked, since = driven + (end - start) * driving, worked + end - start, end
            for used, limit in (driven, "driving"), (worked, "work"), (end - began, "elapsed"):
                test.assertLessEqual(used, (level[f"max_{limit}_minutes"] or used) + 1e-6, step)


def paid_minutes(steps, span, rest):
    works = [(minutes(s["start_at"]), minutes(s["end_at"])) for s in steps if s["kind"] in WORK]
    works = [w for w in works if span[0] <= w[0] < w[1] <= span[1]]
    edges = [(span[0],) * 2, *works, (span[1],) * 2]
    return span[1] - span[0] - sum(b[0] - a[1] for a, b in zip(edges, edges[1:])
                                   if b[0] - a[1] >= rest - 1e-6)


def audit_route(test, new, vehicle, excused):
    code = vehicle["code"]
    route, loads, steps = new.routes[code], new.by_vehicle[code], new.steps[code]
    rule = test.rows("SELECT * FROM hours_rules WHERE name = ?", vehicle["hours_rule"])
    audit_hours(test, steps, rule)
    ends = {minutes(shift["end_at"]) for shift in new.shifts[code]}
    for one, other in zip(steps, steps[1:]):
        test.assertTrue(one["end_at"] == other["start_at"] or
                        minutes(one["end_at"]) in ends and one["end_at"] < other["start_at"],
                        (one, other))
    driven = sum(minutes(s["end_at"]) - minutes(s["start_at"]) for s in steps
                 if s["kind"] in ("empty", "loaded"))
    test.assertAlmostEqual(driven, route["loaded_minutes"] + route["empty_minutes"], 3)
    test.assertAlmostEqual(route["total_cost"], sum(route[part] for part in PARTS), 3)
    test.assertAlmostEqual(route["positioning_cost"] + route["empty_cost"],
                           sum(load["empty_cost"] for load in loads), 3)
    outings = new.shifts[code] or [route | {"resumed": 0}]
    rest = min((level["pause_minutes"] for level in rule if level["pause"] == "rest"), default=1e9)
    paid = sum(paid_minutes(steps, (minutes(o["start_at"]), minutes(o["end_at"])), rest)
               for o in outings)
    test.assertAlmostEqual(route["time_cost"], paid * (vehicle["hourly_cost"] or 0) / 60, 2)
    shifts = []
    for outing in outings:
        shifts.append(shifts.pop() + [outing] if outing["resumed"] else [outing])
    test.assertEqual(route["vehicle_cost"], vehicle["fixed_cost"] * len(shifts))
    for shift in shifts:
        start, end = minutes(shift[0]["start_at"]), minutes(shift[-1]["end_at"])
        test.assertLessEqual(sum(outing["loads"] for outing in shift), vehicle["max_loads"] or 999)
        if code not in excused:
            test.assertLessEqual(end - start, (vehicle["max_minutes"] or 1e9) + 1e-6)
            test.assertLessEqual(end, minutes(vehicle["available_until"] or at(1e6)))
            test.assertTrue(not vehicle["shifts"] or
                            360 <= start % 1440 and start % 1440 + end - start <= 1080, shift)


def audit_sites(test, new):
    """Every load keeps its windows, and no place has more vehicles than bays."""
    visits = defaultdict(list)
    for load in new.loads:
        order = new.orders.get(load["order_reference"], {})
        test.assertLessEqual(order.get("pickup_from") or "", load["load_at"])
        test.assertLessEqual(load["load_at"], order.get("pickup_until") or "9")
        for step in new.steps[load["vehicle"]]:
            if step["seq"] == load["seq"] and step["kind"] in ("load", "unload"):
                place = load["origin" if step["kind"] == "load" else "destination"]
                visits[place].append((step["start_at"], step["end_at"]))
    for place in test.rows("SELECT * FROM locations WHERE bays"):
        for start, _ in visits[place["code"]]:
            present = sum(a <= start < b for a, b in visits[place["code"]])
            test.assertLessEqual(present, place["bays"], (place, start))


def audit_replan(test, old, new, now, reports, excused):
    """`reports` are the new ones by vehicle; the `excused` vehicles may end late."""
    audit_changes(test, new, *audit_history(test, old, new, now, reports))
    audit_coverage(test, new)
    audit_sites(test, new)
    for vehicle in test.rows("SELECT * FROM vehicles"):
        if vehicle["code"] in new.routes:
            audit_route(test, new, vehicle, excused)
    plan = new.plan
    test.assertAlmostEqual(plan["total_cost"], sum(r["total_cost"] for r in new.routes.values())
                           + sum(load["cost"] for load in new.sold), 3)
    test.assertAlmostEqual(plan["objective_value"],
                           plan["total_cost"] + plan["change_cost"] * plan["moved_loads"], 3)
    test.assertLessEqual(plan["lower_bound"], plan["objective_value"])
    test.assertEqual((plan["loads"], plan["unassigned_loads"], plan["vehicles_used"]),
                     (len(new.loads), len(new.left_out), len(new.routes)))
