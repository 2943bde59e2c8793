-- Two made-up days of haulage across the border of Portugal and Spain, whose clocks are an hour apart.
-- It uses each rule of docs/manual/hours.md. Its fleet and its cost table have names of their own, so it
-- can share a database with the other example.

BEGIN IMMEDIATE;

-- Opening hours are by each place's own clock. The quarry has one loader, and stops for lunch.
INSERT INTO locations (code, latitude, longitude, time_zone, opening_hours, bays, load_minutes, unload_minutes)
VALUES
  ('Elvas yard',      38.88, -7.16, 'Europe/Lisbon', NULL,                            NULL, NULL, NULL),
  ('Estremoz quarry', 38.84, -7.59, 'Europe/Lisbon', 'Mo-Fr 07:00-12:00,13:00-17:00', 1,    40,   NULL),
  ('Setúbal port',    38.52, -8.89, 'Europe/Lisbon', 'Mo-Sa 06:00-22:00',             2,    30,   30),
  ('Badajoz plant',   38.88, -6.97, 'Europe/Madrid', 'Mo-Fr 07:00-19:00',             1,    20,   25),
  ('Mérida site',     38.92, -6.34, 'Europe/Madrid', 'Mo-Fr 08:00-14:00,15:30-18:00', NULL, NULL, 30);

INSERT INTO cost_tables (name, currency) VALUES ('border', 'EUR');

WITH roads (a, b, km, minutes) AS (VALUES
  ('Elvas yard', 'Estremoz quarry', 44, 40),     ('Elvas yard', 'Setúbal port', 180, 140),
  ('Elvas yard', 'Badajoz plant', 21, 25),       ('Elvas yard', 'Mérida site', 80, 65),
  ('Estremoz quarry', 'Setúbal port', 140, 110), ('Estremoz quarry', 'Badajoz plant', 63, 55),
  ('Estremoz quarry', 'Mérida site', 122, 95),   ('Setúbal port', 'Badajoz plant', 198, 155),
  ('Setúbal port', 'Mérida site', 258, 195),     ('Badajoz plant', 'Mérida site', 64, 55)),
legs AS (SELECT a, b, km, minutes FROM roads UNION ALL SELECT b, a, km, minutes FROM roads)
INSERT INTO costs (cost_table, origin, destination, distance_km, loaded_cost, empty_cost,
                   loaded_minutes, empty_minutes)
SELECT 'border', a, b, km, km * 1.5, km * 1.25, minutes, minutes FROM legs;

-- Each truck is back in the yard by the end of every shift, and its fixed cost is for each shift worked.
INSERT INTO vehicles (fleet, code, location, end_location, fixed_cost, shifts, hours_rule, available_until)
VALUES
  ('border', 'B1', 'Elvas yard', 'Elvas yard', 180, 'Mo-Fr 06:00-18:00', 'eu', '2030-03-05T23:00Z'),
  ('border', 'B2', 'Elvas yard', 'Elvas yard', 180, 'Mo-Fr 06:00-18:00', 'eu', '2030-03-05T23:00Z'),
  ('border', 'B3', 'Elvas yard', 'Elvas yard', 160, 'Mo-Fr 06:00-15:00', 'eu', '2030-03-05T23:00Z');

-- B3's driver has already driven for three hours when the plan starts.
INSERT INTO driver_hours (fleet, vehicle, pause, driving_minutes, work_minutes, elapsed_minutes) VALUES
  ('border', 'B3', 'break', 180, 200, 200),
  ('border', 'B3', 'rest', 180, 200, 200);

INSERT INTO batches (reference, fleet, cost_table, time_zone, plan_start)
VALUES ('border', 'border', 'border', 'Europe/Lisbon', '2030-03-04T06:00Z');

-- Marble blocks take longer to load than the quarry's gravel. Concrete must be poured within 90 minutes.
INSERT INTO orders (batch_id, reference, cargo, origin, destination, quantity, load_size,
                    deliver_from, deliver_until, load_minutes, unload_minutes, max_ride_minutes)
SELECT id, column1, column2, column3, column4, column5, 25, column6, column7, column8, column9, column10
FROM batches, (VALUES
  ('M-1', 'marble', 'Estremoz quarry', 'Setúbal port', 50, NULL, '2030-03-04T16:00Z', 60, 45, NULL),
  ('M-2', 'marble', 'Estremoz quarry', 'Setúbal port', 25, '2030-03-05T08:00Z', NULL, 60, 45, NULL),
  ('G-1', 'gravel', 'Estremoz quarry', 'Badajoz plant', 50, NULL, '2030-03-04T17:00Z', NULL, NULL, NULL),
  ('G-2', 'gravel', 'Estremoz quarry', 'Mérida site', 25, NULL, NULL, NULL, NULL, NULL),
  ('C-1', 'cement', 'Setúbal port', 'Badajoz plant', 75, NULL, NULL, NULL, NULL, NULL),
  ('R-1', 'concrete', 'Badajoz plant', 'Mérida site', 50, '2030-03-05T08:00+01:00', '2030-03-05T13:00+01:00',
   NULL, 45, 90))
WHERE reference = 'border';

UPDATE batches SET status = 'ready' WHERE reference = 'border';

COMMIT;
