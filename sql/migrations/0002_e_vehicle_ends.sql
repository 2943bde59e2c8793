-- Where and when a plan leaves each vehicle, with a row for each pause whose clock is then running.
-- A report is the last word on a vehicle that has no load, and no way home, after it.

CREATE VIEW vehicle_ends AS
SELECT v.batch_id, v.vehicle,
       coalesce(p.location, r.end_location, v.start_location) AS location,
       CASE WHEN r.vehicle IS NULL THEN coalesce(p.free_at, v.available_from)
            WHEN strftime('%s', p.free_at) - strftime('%s', r.end_at) > 0 THEN p.free_at
            ELSE r.end_at END AS free_at,
       coalesce(p.out_of_service, 0) AS out_of_service,
       h.pause, h.pause_minutes, h.driving_minutes, h.work_minutes, h.elapsed_minutes
FROM plan_vehicles AS v
LEFT JOIN routes AS r ON r.batch_id = v.batch_id AND r.vehicle = v.vehicle
LEFT JOIN plan_reports AS p
  ON p.batch_id = v.batch_id AND p.vehicle = v.vehicle AND p.loads_done = coalesce(r.loads, 0)
  AND (r.vehicle IS NULL OR v.end_location IS NULL OR p.out_of_service OR p.ways_home_done = max(1,
    (SELECT count(*) FROM route_shifts WHERE batch_id = v.batch_id AND vehicle = v.vehicle)))
LEFT JOIN plan_driver_hours AS h ON h.batch_id = v.batch_id AND h.vehicle = v.vehicle;
