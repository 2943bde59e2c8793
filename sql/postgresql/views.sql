-- The views of sql/migrations in PostgreSQL's dialect. tests/system/test_postgresql_schema.py
-- compares their columns and rows with SQLite's. A view is replaced in place, so a new column goes
-- last. A sum with an unknown part is NULL.

CREATE VIEW haulplan.haulplan_ways_home AS
SELECT r.batch_id, r.vehicle, 2 * r.loads + 1 AS leg_order, l.destination AS origin,
       r.end_location AS destination, l.finish_at AS start_at, r.end_at,
       r.return_cost AS cost, r.return_minutes AS minutes, r.return_km AS km
FROM haulplan.routes AS r
JOIN haulplan.route_loads AS l ON (l.batch_id, l.vehicle, l.seq) = (r.batch_id, r.vehicle, r.loads)
WHERE l.shift_no IS NULL
UNION ALL
SELECT s.batch_id, s.vehicle, 2 * s.last_seq + s.shift_no, l.destination, s.end_location,
       l.finish_at, s.end_at, s.return_cost, s.return_minutes, s.return_km
FROM haulplan.route_shifts AS s
JOIN haulplan.route_loads AS l
  ON (l.batch_id, l.vehicle, l.seq) = (s.batch_id, s.vehicle, s.last_seq);

CREATE VIEW haulplan.driver_sheets AS
SELECT l.batch_id, l.vehicle, 2 * seq + coalesce(l.shift_no, 1) - 2 AS leg_order,
       CASE WHEN seq IN (1, s.last_seq - s.loads + 1) THEN 'positioning' ELSE 'empty' END AS kind,
       empty_from AS origin, origin AS destination,
       seq, order_id, order_reference, load_no, NULL::numeric AS quantity, NULL::text AS cargo,
       depart_at AS start_at, NULL::timestamptz AS unload_at, load_at AS end_at,
       empty_cost AS cost, empty_minutes AS minutes, empty_km AS km
FROM haulplan.route_loads AS l
LEFT JOIN haulplan.route_shifts AS s USING (batch_id, vehicle, shift_no)
WHERE empty_from <> origin OR empty_cost > 0 OR empty_minutes > 0 OR empty_km > 0
UNION ALL
SELECT batch_id, vehicle, 2 * seq + coalesce(shift_no, 1) - 1, 'loaded', origin, destination,
       seq, order_id, order_reference, load_no, quantity, cargo,
       load_at, unload_at, finish_at, loaded_cost, loaded_minutes, loaded_km
FROM haulplan.route_loads
UNION ALL
SELECT batch_id, vehicle, leg_order, 'return', origin, destination,
       NULL, NULL, NULL, NULL, NULL, NULL, start_at, NULL, end_at, cost, minutes, km
FROM haulplan.haulplan_ways_home
WHERE origin <> destination OR cost > 0 OR minutes > 0 OR km > 0;

CREATE VIEW haulplan.order_costs AS
SELECT batch_id, order_id, min(order_reference) AS order_reference,
       min(origin) AS origin, min(destination) AS destination,
       count(*) FILTER (WHERE fate = 'route') AS loads,
       count(*) FILTER (WHERE fate = 'left out') AS unassigned_loads,
       trim_scale(round(sum(quantity), 9)) AS quantity,
       CASE WHEN count(loaded_cost) = count(*) THEN sum(loaded_cost) END AS loaded_cost,
       CASE WHEN count(empty_cost) = count(*) THEN sum(empty_cost) END AS empty_cost,
       CASE WHEN count(loaded_cost + empty_cost) = count(*)
            THEN sum(loaded_cost + empty_cost + late_cost + carrier_cost) END AS total_cost,
       sum(late_cost) AS late_cost,
       count(*) FILTER (WHERE fate = 'carrier') AS carrier_loads, sum(carrier_cost) AS carrier_cost
FROM (SELECT batch_id, order_id, order_reference, origin, destination, 'route' AS fate, quantity,
             loaded_cost, empty_cost, late_cost, 0 AS carrier_cost
      FROM haulplan.route_loads
      UNION ALL
      SELECT batch_id, order_id, order_reference, origin, destination, 'left out', NULL, 0, 0, 0, 0
      FROM haulplan.unassigned
      UNION ALL
      SELECT batch_id, order_id, order_reference, origin, destination, 'carrier', quantity, 0, 0, 0,
             cost
      FROM haulplan.carrier_loads) AS all_loads
GROUP BY batch_id, order_id;

CREATE VIEW haulplan.lane_empty_running AS
SELECT batch_id, origin, destination, count(*) AS trips,
       CASE WHEN count(cost) = count(*) THEN sum(cost) END AS cost,
       CASE WHEN count(minutes) = count(*)
            THEN trim_scale(sum(round(minutes * 60)) / 60) END AS minutes,
       CASE WHEN count(km) = count(*) THEN trim_scale(round(sum(km), 6)) END AS km
FROM haulplan.driver_sheets
WHERE kind <> 'loaded'
GROUP BY batch_id, origin, destination;

-- An empty share is of the distance if that is known, else of the driving time, else of its cost.

CREATE VIEW haulplan.vehicle_empty_running AS
SELECT batch_id, vehicle, loads, running.cost, empty_minutes AS minutes, empty_km AS km,
       trim_scale(coalesce(empty_km / nullif(empty_km + loaded_km, 0),
                           empty_minutes / nullif(empty_minutes + loaded_minutes, 0),
                           running.cost / nullif(running.cost + loaded_cost, 0))) AS empty_share
FROM haulplan.routes,
LATERAL (SELECT positioning_cost + empty_cost + return_cost AS cost) AS running;

CREATE VIEW haulplan.batch_summaries AS
SELECT b.id AS batch_id, b.reference, b.status, b.error, p.planned_at, p.quality, p.gap,
       p.loads, p.unassigned_loads, p.vehicles_used, p.vehicles_available,
       p.currency, p.total_cost, running.cost AS empty_running_cost,
       trim_scale(coalesce(p.empty_km / nullif(p.empty_km + p.loaded_km, 0),
                           p.empty_minutes / nullif(p.empty_minutes + p.loaded_minutes, 0),
                           running.cost / nullif(running.cost + p.loaded_cost, 0))) AS empty_share,
       p.baseline_cost, p.baseline_saving,
       (SELECT count(*) FROM haulplan.batch_messages AS m WHERE m.batch_id = b.id) AS messages,
       p.carrier_loads, p.carrier_cost, p.time_cost, p.late_cost, p.loads_bound, p.changeable_gap
FROM haulplan.batches AS b
LEFT JOIN haulplan.plans AS p ON p.batch_id = b.id,
LATERAL (SELECT p.positioning_cost + p.empty_cost + p.return_cost AS cost) AS running;

-- A vehicle without stored steps drives first and then waits, so its steps follow from route_loads.

CREATE VIEW haulplan.route_steps AS
SELECT batch_id, vehicle, step_no, seq, kind, start_at, end_at FROM haulplan.stored_route_steps
UNION ALL
SELECT l.batch_id, l.vehicle, 7 * l.seq + step.place, CASE WHEN step.place < 1 THEN l.seq END,
       step.kind, step.start_at, step.end_at
FROM haulplan.route_loads AS l
LEFT JOIN haulplan.route_loads AS previous
  ON (previous.batch_id, previous.vehicle, previous.seq) = (l.batch_id, l.vehicle, l.seq - 1)
LEFT JOIN haulplan.routes AS r ON (r.batch_id, r.vehicle, r.loads) = (l.batch_id, l.vehicle, l.seq)
LEFT JOIN haulplan.plan_orders AS o ON (o.batch_id, o.order_id) = (l.batch_id, l.order_id)
LEFT JOIN haulplan.plan_places AS p ON (p.batch_id, p.code) = (l.batch_id, l.origin),
LATERAL (SELECT l.depart_at + round(l.empty_minutes * 60) * interval '1 s' AS at_origin,
                l.load_at + round(coalesce(o.load_minutes, p.load_minutes) * 60) * interval '1 s'
                AS laden_at) AS pickup,
LATERAL (SELECT laden_at + round(l.loaded_minutes * 60) * interval '1 s' AS at_destination) AS trip,
LATERAL (VALUES (-6, 'wait', previous.finish_at, l.depart_at),
                (-5, 'empty', l.depart_at, at_origin),
                (-4, 'wait', at_origin, l.load_at),
                (-3, 'load', l.load_at, laden_at),
                (-2, 'loaded', laden_at, at_destination),
                (-1, 'wait', at_destination, l.unload_at),
                (0, 'unload', l.unload_at, l.finish_at),
                (1, 'empty', l.finish_at, r.end_at)) AS step (place, kind, start_at, end_at)
WHERE l.depart_at IS NOT NULL
  AND (step.start_at <> step.end_at OR step.kind IN ('load', 'unload'))
  AND NOT EXISTS (SELECT FROM haulplan.stored_route_steps AS s
                  WHERE (s.batch_id, s.vehicle) = (l.batch_id, l.vehicle));

CREATE VIEW haulplan.vehicle_ends AS
SELECT v.batch_id, v.vehicle,
       coalesce(p.location, r.end_location, v.start_location) AS location,
       CASE WHEN r.vehicle IS NULL THEN coalesce(p.free_at, v.available_from)
            WHEN p.free_at > r.end_at THEN p.free_at ELSE r.end_at END AS free_at,
       coalesce(p.out_of_service, 0) AS out_of_service,
       h.pause, h.pause_minutes, h.driving_minutes, h.work_minutes, h.elapsed_minutes
FROM haulplan.plan_vehicles AS v
LEFT JOIN haulplan.routes AS r ON (r.batch_id, r.vehicle) = (v.batch_id, v.vehicle)
LEFT JOIN haulplan.plan_reports AS p
  ON (p.batch_id, p.vehicle, p.loads_done) = (v.batch_id, v.vehicle, coalesce(r.loads, 0))
  AND (r.vehicle IS NULL OR v.end_location IS NULL OR p.out_of_service = 1
       OR p.ways_home_done = (SELECT greatest(1, count(*)) FROM haulplan.route_shifts AS s
                              WHERE (s.batch_id, s.vehicle) = (v.batch_id, v.vehicle)))
LEFT JOIN haulplan.plan_driver_hours AS h ON (h.batch_id, h.vehicle) = (v.batch_id, v.vehicle);
