-- The views that must know of pay, lateness and carriers. Their earlier columns keep their places.

-- A load is on a route (0), left out (1) or with a carrier (2).

DROP VIEW IF EXISTS order_costs;

CREATE VIEW order_costs AS
SELECT batch_id, order_id, min(order_reference) AS order_reference,
       min(origin) AS origin, min(destination) AS destination,
       sum(fate = 0) AS loads, sum(fate = 1) AS unassigned_loads,
       round(sum(quantity), 9) AS quantity,
       CASE WHEN count(loaded) = count(*) THEN sum(loaded) / 10000.0 END AS loaded_cost,
       CASE WHEN count(approach) = count(*) THEN sum(approach) / 10000.0 END AS empty_cost,
       CASE WHEN count(loaded + approach) = count(*)
            THEN sum(loaded + approach + late + carrier) / 10000.0 END AS total_cost,
       sum(late) / 10000.0 AS late_cost,
       sum(fate = 2) AS carrier_loads, sum(carrier) / 10000.0 AS carrier_cost
FROM (SELECT b.id AS batch_id, fate, coalesce(l.quantity, c.quantity) AS quantity,
             coalesce(l.order_id, u.order_id, c.order_id) AS order_id,
             coalesce(l.order_reference, u.order_reference, c.order_reference) AS order_reference,
             coalesce(l.origin, u.origin, c.origin) AS origin,
             coalesce(l.destination, u.destination, c.destination) AS destination,
             CASE fate WHEN 0 THEN CAST(round(l.loaded_cost * 10000) AS INTEGER)
                       ELSE 0 END AS loaded,
             CASE fate WHEN 0 THEN CAST(round(l.empty_cost * 10000) AS INTEGER)
                       ELSE 0 END AS approach,
             CAST(round(coalesce(l.late_cost, 0) * 10000) AS INTEGER) AS late,
             CAST(round(coalesce(c.cost, 0) * 10000) AS INTEGER) AS carrier
      FROM batches AS b
      CROSS JOIN (SELECT 0 AS fate UNION ALL SELECT 1 UNION ALL SELECT 2)
      LEFT JOIN route_loads AS l ON l.batch_id = CASE fate WHEN 0 THEN b.id END
      LEFT JOIN unassigned AS u ON u.batch_id = CASE fate WHEN 1 THEN b.id END
      LEFT JOIN carrier_loads AS c ON c.batch_id = CASE fate WHEN 2 THEN b.id END)
WHERE order_id IS NOT NULL
GROUP BY batch_id, order_id;

DROP VIEW IF EXISTS batch_summaries;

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
       (SELECT count(*) FROM batch_messages AS m WHERE m.batch_id = b.id) AS messages,
       p.carrier_loads, p.carrier_cost, p.time_cost, p.late_cost, p.loads_bound, p.changeable_gap
FROM batches AS b
LEFT JOIN plans AS p ON p.batch_id = b.id;
