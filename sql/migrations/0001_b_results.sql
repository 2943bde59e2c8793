-- The tables that the daemon writes, and the triggers that remove a batch's rows with it.
--
-- Result rows copy all that they need, so they stay readable whatever happens to the input.

CREATE TABLE plans (
  batch_id         INTEGER PRIMARY KEY,
  method           TEXT NOT NULL,
  objective        TEXT NOT NULL,
  vehicle_use      TEXT NOT NULL,
  currency         TEXT,
  time_zone        TEXT NOT NULL,
  quality          TEXT NOT NULL,
  objective_value  REAL,
  lower_bound      REAL,
  gap              REAL,
  loads            INTEGER NOT NULL,
  unassigned_loads INTEGER NOT NULL,
  vehicles_used    INTEGER NOT NULL,
  vehicles_available INTEGER NOT NULL,
  loaded_cost      REAL,
  positioning_cost REAL,
  empty_cost       REAL,
  return_cost      REAL,
  vehicle_cost     REAL,
  total_cost       REAL,
  loaded_minutes   REAL,
  empty_minutes    REAL,
  handling_minutes REAL,
  waiting_minutes  REAL,
  loaded_km        REAL,
  empty_km         REAL,
  baseline_cost    REAL,
  baseline_saving  REAL,
  solve_ms         REAL,
  planned_at       TEXT NOT NULL
);

CREATE TABLE routes (
  batch_id         INTEGER NOT NULL,
  vehicle          TEXT NOT NULL,
  vehicle_no       INTEGER NOT NULL,
  loads            INTEGER NOT NULL,
  start_location   TEXT NOT NULL,
  end_location     TEXT NOT NULL,
  start_at         TEXT,
  end_at           TEXT,
  loaded_cost      REAL,
  positioning_cost REAL,
  empty_cost       REAL,
  return_cost      REAL,
  vehicle_cost     REAL,
  total_cost       REAL,
  loaded_minutes   REAL,
  empty_minutes    REAL,
  handling_minutes REAL,
  waiting_minutes  REAL,
  loaded_km        REAL,
  empty_km         REAL,
  return_minutes   REAL,
  return_km        REAL,
  PRIMARY KEY (batch_id, vehicle)
) WITHOUT ROWID;

-- Another index here would make a large plan hold the write lock several times as long.
CREATE TABLE route_loads (
  batch_id        INTEGER NOT NULL,
  vehicle         TEXT NOT NULL,
  seq             INTEGER NOT NULL,
  order_id        INTEGER NOT NULL,
  order_reference TEXT,
  load_no         INTEGER NOT NULL,
  quantity        REAL,
  cargo           TEXT,
  empty_from      TEXT NOT NULL,
  origin          TEXT NOT NULL,
  destination     TEXT NOT NULL,
  empty_cost      REAL,
  loaded_cost     REAL,
  depart_at       TEXT,
  load_at         TEXT,
  unload_at       TEXT,
  finish_at       TEXT,
  empty_minutes   REAL,
  loaded_minutes  REAL,
  empty_km        REAL,
  loaded_km       REAL,
  PRIMARY KEY (batch_id, vehicle, seq)
) WITHOUT ROWID;

CREATE TABLE unassigned (
  batch_id        INTEGER NOT NULL,
  order_id        INTEGER NOT NULL,
  load_no         INTEGER NOT NULL,
  order_reference TEXT,
  quantity        REAL,
  origin          TEXT,
  destination     TEXT,
  reason          TEXT NOT NULL,
  detail          TEXT NOT NULL,
  PRIMARY KEY (batch_id, order_id, load_no)
) WITHOUT ROWID;

CREATE TABLE batch_messages (
  batch_id     INTEGER NOT NULL,
  severity     TEXT NOT NULL,
  code         TEXT NOT NULL,
  source_table TEXT,
  source_key   TEXT,
  message      TEXT NOT NULL
);

CREATE INDEX haulplan_messages_by_batch ON batch_messages (batch_id);

CREATE TABLE fleet_options (
  batch_id         INTEGER NOT NULL,
  vehicles         INTEGER NOT NULL,
  objective_value  REAL,
  total_cost       REAL,
  unassigned_loads INTEGER NOT NULL,
  quality          TEXT NOT NULL,
  PRIMARY KEY (batch_id, vehicles)
) WITHOUT ROWID;

CREATE TABLE classic_stages (
  batch_id            INTEGER PRIMARY KEY,
  assignment_cost     REAL,
  assignment_cycles   INTEGER,
  heuristic           TEXT,
  heuristic_cost      REAL,
  cycles_cost         REAL,
  cycles_proven       INTEGER,
  method1_positioning REAL,
  method1_empty       REAL,
  method2_positioning REAL,
  method2_empty       REAL
);

CREATE TABLE classic_routes (
  batch_id      INTEGER NOT NULL,
  variant       INTEGER NOT NULL,
  vehicle_no    INTEGER NOT NULL,
  seq           INTEGER NOT NULL,
  vehicle       TEXT NOT NULL,
  order_id      INTEGER NOT NULL,
  load_no       INTEGER NOT NULL,
  load_position INTEGER NOT NULL,
  PRIMARY KEY (batch_id, variant, vehicle_no, seq)
) WITHOUT ROWID;

CREATE TABLE baseline_plans (
  batch_id         INTEGER PRIMARY KEY,
  loads            INTEGER NOT NULL,
  vehicles_used    INTEGER NOT NULL,
  objective_value  REAL,
  keeps_limits     INTEGER NOT NULL,
  comparable       INTEGER NOT NULL,
  loaded_cost      REAL,
  positioning_cost REAL,
  empty_cost       REAL,
  return_cost      REAL,
  vehicle_cost     REAL,
  total_cost       REAL,
  loaded_minutes   REAL,
  empty_minutes    REAL,
  handling_minutes REAL,
  waiting_minutes  REAL,
  loaded_km        REAL,
  empty_km         REAL
);

CREATE TABLE plan_places (
  batch_id       INTEGER NOT NULL,
  code           TEXT NOT NULL,
  name           TEXT,
  latitude       REAL,
  longitude      REAL,
  load_minutes   REAL NOT NULL,
  unload_minutes REAL NOT NULL,
  PRIMARY KEY (batch_id, code)
) WITHOUT ROWID;

-- SQLite has no procedures. Inserting an id into one of these empty views stands in for a call.

CREATE VIEW haulplan_remove_results AS SELECT 0 AS batch_id WHERE 0;

CREATE TRIGGER haulplan_remove_results_body INSTEAD OF INSERT ON haulplan_remove_results
BEGIN
  DELETE FROM plans WHERE batch_id = NEW.batch_id;
  DELETE FROM routes WHERE batch_id = NEW.batch_id;
  DELETE FROM route_loads WHERE batch_id = NEW.batch_id;
  DELETE FROM unassigned WHERE batch_id = NEW.batch_id;
  DELETE FROM batch_messages WHERE batch_id = NEW.batch_id;
  DELETE FROM fleet_options WHERE batch_id = NEW.batch_id;
  DELETE FROM classic_stages WHERE batch_id = NEW.batch_id;
  DELETE FROM classic_routes WHERE batch_id = NEW.batch_id;
  DELETE FROM baseline_plans WHERE batch_id = NEW.batch_id;
  DELETE FROM plan_places WHERE batch_id = NEW.batch_id;
END;

CREATE VIEW haulplan_remove_batch AS SELECT 0 AS batch_id WHERE 0;

CREATE TRIGGER haulplan_remove_batch_body INSTEAD OF INSERT ON haulplan_remove_batch
BEGIN
  DELETE FROM orders WHERE batch_id = NEW.batch_id;
  DELETE FROM baseline_loads WHERE batch_id = NEW.batch_id;
  INSERT INTO haulplan_remove_results VALUES (NEW.batch_id);
END;

CREATE TRIGGER haulplan_batches_delete AFTER DELETE ON batches
BEGIN
  INSERT INTO haulplan_remove_batch VALUES (OLD.id);
END;

CREATE TRIGGER haulplan_batches_keep_id BEFORE UPDATE ON batches
WHEN NEW.id IS NOT OLD.id
BEGIN
  SELECT RAISE(ABORT, 'the id of a batch cannot be changed');
END;

-- OR REPLACE deletes rows without running their delete triggers. So a BEFORE trigger notes the
-- rows in the way, and an AFTER trigger acts on the note. It runs only if the row was written, so
-- OR IGNORE and upserts remove nothing.

CREATE TABLE haulplan_displaced (batch_id INTEGER NOT NULL, order_id INTEGER);

CREATE TRIGGER haulplan_batches_before_insert BEFORE INSERT ON batches
BEGIN
  DELETE FROM haulplan_displaced WHERE 1;
  INSERT INTO haulplan_displaced (batch_id)
  SELECT id FROM batches WHERE id = NEW.id OR reference = NEW.reference;
END;

CREATE TRIGGER haulplan_batches_after_insert AFTER INSERT ON batches
BEGIN
  INSERT INTO haulplan_remove_batch SELECT batch_id FROM haulplan_displaced
  WHERE batch_id = NEW.id OR NOT EXISTS (SELECT 1 FROM batches WHERE id = batch_id);
END;

CREATE TRIGGER haulplan_batches_before_rename BEFORE UPDATE OF reference ON batches
BEGIN
  DELETE FROM haulplan_displaced WHERE 1;
  INSERT INTO haulplan_displaced (batch_id)
  SELECT id FROM batches WHERE reference = NEW.reference AND id <> OLD.id;
END;

CREATE TRIGGER haulplan_batches_after_rename AFTER UPDATE OF reference ON batches
BEGIN
  INSERT INTO haulplan_remove_batch SELECT batch_id FROM haulplan_displaced;
END;

-- An order that is replaced by its id may have belonged to another batch. SQLite gives -1 for an
-- id that it has yet to choose.

CREATE TRIGGER haulplan_orders_before_insert BEFORE INSERT ON orders
WHEN NEW.id <> -1
BEGIN
  DELETE FROM haulplan_displaced WHERE 1;
  INSERT INTO haulplan_displaced
  SELECT batch_id, id FROM orders WHERE id = NEW.id AND batch_id <> NEW.batch_id;
END;

CREATE TRIGGER haulplan_orders_after_insert AFTER INSERT ON orders
WHEN EXISTS (SELECT 1 FROM haulplan_displaced WHERE order_id = NEW.id)
BEGIN
  UPDATE batches SET status = CASE status WHEN 'solving' THEN 'ready' ELSE 'stale' END
  WHERE id = (SELECT batch_id FROM haulplan_displaced)
    AND (+status = 'solving' OR +status = 'done' OR +status = 'partial');
END;
