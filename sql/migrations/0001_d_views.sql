-- Views for reporting tools. They read result tables only, apart from a batch's name and status.
--
-- Old clients must be able to parse them, so they use no window functions. Money is summed in whole
-- ten-thousandths and time in seconds, which keeps sums exact. A sum with an unknown part is NULL.

CREATE VIEW driver_sheets AS
SELECT batch_id, vehicle, 2 * seq - 1 AS leg_order,
       CASE seq WHEN 1 THEN 'positioning' ELSE 'empty' END AS kind,
       empty_from AS origin, origin AS destination,
       seq, order_id, order_reference, load_no, NULL AS quantity, NULL AS cargo,
       depart_at AS start_at, NULL AS unload_at, load_at AS end_at,
       empty_cost AS cost, empty_minutes AS minutes, empty_km AS km
FROM route_loads
WHERE empty_from <> route_loads.origin OR empty_cost > 0 OR empty_minutes > 0 OR empty_km > 0
UNION ALL
SELECT batch_id, vehicle, 2 * seq, 'loaded', origin, destination,
       seq, order_id, order_reference, load_no, quantity, cargo,
       load_at, unload_at, finish_at, loaded_cost, loaded_minutes, loaded_km
FROM route_loads
UNION ALL
SELECT r.batch_id, r.vehicle, 2 * r.loads + 1, 'return', l.destination, r.end_location,
       NULL, NULL, NULL, NULL, NULL, NULL,
       l.finish_at, NULL, r.end_at, r.return_cost, r.return_minutes, r.return_km
FROM routes AS r
CROSS JOIN route_loads AS l ON l.batch_id = r.batch_id AND l.vehicle = r.vehicle AND l.seq = r.loads
WHERE l.destination <> r.end_location OR r.return_cost > 0 OR r.return_minutes > 0
   OR r.return_km > 0;

-- SQLite cannot pass a filter on batch_id through a GROUP BY and then into a UNION, so it would read
-- every batch. The next two views get their two kinds of row by joining a table of two rows instead.

CREATE VIEW order_costs AS
SELECT batch_id, order_id, min(order_reference) AS order_reference,
       min(origin) AS origin, min(destination) AS destination,
       sum(carried) AS loads, sum(1 - carried) AS unassigned_loads,
       round(sum(quantity), 9) AS quantity,
       CASE WHEN count(loaded) = count(*) THEN sum(loaded) / 10000.0 END AS loaded_cost,
       CASE WHEN count(approach) = count(*) THEN sum(approach) / 10000.0 END AS empty_cost,
       CASE WHEN count(loaded + approach) = count(*)
            THEN sum(loaded + approach) / 10000.0 END AS total_cost
FROM (SELECT b.id AS batch_id, carried, l.quantity,
             coalesce(l.order_id, u.order_id) AS order_id,
             coalesce(l.order_reference, u.order_reference) AS order_reference,
             coalesce(l.origin, u.origin) AS origin,
             coalesce(l.destination, u.destination) AS destination,
             CASE WHEN carried THEN CAST(round(l.loaded_cost * 10000) AS INTEGER)
                  ELSE 0 END AS loaded,
             CASE WHEN carried THEN CAST(round(l.empty_cost * 10000) AS INTEGER)
                  ELSE 0 END AS approach
      FROM batches AS b
      CROSS JOIN (SELECT 1 AS carried UNION ALL SELECT 0)
      LEFT JOIN route_loads AS l ON l.batch_id = CASE WHEN carried THEN b.id END
      LEFT JOIN unassigned AS u ON u.batch_id = CASE WHEN NOT carried THEN b.id END)
WHERE order_id IS NOT NULL
GROUP BY batch_id, order_id;

CREATE VIEW lane_empty_running AS
SELECT batch_id, origin, destination, count(*) AS trips,
       CASE WHEN count(cost) = count(*)
            THEN sum(CAST(round(cost * 10000) AS INTEGER)) / 10000.0 END AS cost,
       CASE WHEN count(minutes) = count(*) THEN sum(round(minutes * 60)) / 60.0 END AS minutes,
       CASE WHEN count(km) = count(*) THEN round(sum(km), 6) END AS km
FROM (SELECT r.batch_id,
             CASE WHEN back THEN l.destination ELSE l.empty_from END AS origin,
             CASE WHEN back THEN r.end_location ELSE l.origin END AS destination,
             CASE WHEN back THEN r.return_cost ELSE l.empty_cost END AS cost,
             CASE WHEN back THEN r.return_minutes ELSE l.empty_minutes END AS minutes,
             CASE WHEN back THEN r.return_km ELSE l.empty_km END AS km
      FROM routes AS r
      CROSS JOIN (SELECT 0 AS back UNION ALL SELECT 1)
      CROSS JOIN route_loads AS l ON l.batch_id = r.batch_id AND l.vehicle = r.vehicle
                                 AND l.seq >= CASE WHEN back THEN r.loads ELSE 1 END)
WHERE origin <> destination OR cost > 0 OR minutes > 0 OR km > 0
GROUP BY batch_id, origin, destination;

-- An empty share is of the distance if that is known, else of the driving time, else of its cost.

CREATE VIEW vehicle_empty_running AS
SELECT batch_id, vehicle, loads,
       (CAST(round(positioning_cost * 10000) AS INTEGER) + CAST(round(empty_cost * 10000) AS INTEGER)
        + CAST(round(return_cost * 10000) AS INTEGER)) / 10000.0 AS cost,
       empty_minutes AS minutes, empty_km AS km,
       coalesce(empty_km / (empty_km + loaded_km),
                empty_minutes / (empty_minutes + loaded_minutes),
                (positioning_cost + empty_cost + return_cost)
                / (positioning_cost + empty_cost + return_cost + loaded_cost)) AS empty_share
FROM routes;

CREATE VIEW batch_summaries AS
SELECT b.id AS batch_id, b.reference, b.status, b.error, p.planned_at, p.quality, p.gap,
       p.loads, p.unassigned_loads, p.vehicles_used, p.vehicles_available,
       p.currency, p.total_cost,
       (CAST(round(p.positioning_cost * 10000) AS INTEGER)
        + CAST(round(p.empty_cost * 10000) AS INTEGER)
        + CAST(round(p.return_cost * 10000) AS INTEGER)) / 10000.0 AS empty_running_cost,
       coalesce(p.empty_km / (p.empty_km + p.loaded_km),
                p.empty_minutes / (p.empty_minutes + p.loaded_minutes),
                (p.positioning_cost + p.empty_cost + p.return_cost)
                / (p.positioning_cost + p.empty_cost + p.return_cost + p.loaded_cost))
       AS empty_share,
       p.baseline_cost, p.baseline_saving,
       (SELECT count(*) FROM batch_messages AS m WHERE m.batch_id = b.id) AS messages
FROM batches AS b
LEFT JOIN plans AS p ON p.batch_id = b.id;
