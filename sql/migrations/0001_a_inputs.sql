-- The tables that clients write, and the triggers that keep a batch's status true.
--
-- Clients as old as SQLite 3.8.2 must be able to parse this, and they leave foreign_keys off. Odd
-- values are let in, and reported when a batch is planned.

CREATE TABLE haulplan_format (version INTEGER NOT NULL);

CREATE TABLE locations (
  code           TEXT NOT NULL PRIMARY KEY,
  name           TEXT,
  latitude       REAL,
  longitude      REAL,
  load_minutes   REAL DEFAULT 0,
  unload_minutes REAL DEFAULT 0
);

CREATE TABLE cost_tables (
  name          TEXT NOT NULL PRIMARY KEY,
  currency      TEXT,
  symmetric     INTEGER DEFAULT 0,
  empty_ratio   REAL,
  loaded_per_km REAL,
  empty_per_km  REAL,
  speed_kmh     REAL,
  road_factor   REAL DEFAULT 1.3
);

INSERT INTO cost_tables (name) VALUES ('default');

CREATE TABLE costs (
  cost_table     TEXT NOT NULL ON CONFLICT REPLACE DEFAULT 'default',
  origin         TEXT NOT NULL,
  destination    TEXT NOT NULL,
  loaded_cost    REAL,
  empty_cost     REAL,
  loaded_minutes REAL,
  empty_minutes  REAL,
  distance_km    REAL,
  PRIMARY KEY (cost_table, origin, destination)
) WITHOUT ROWID;

CREATE TABLE vehicles (
  code            TEXT NOT NULL,
  fleet           TEXT NOT NULL ON CONFLICT REPLACE DEFAULT 'default',
  location        TEXT NOT NULL,
  end_location    TEXT,
  available       INTEGER DEFAULT 1,
  capacity        REAL,
  equipment       TEXT,
  fixed_cost      REAL DEFAULT 0,
  available_from  TEXT,
  available_until TEXT,
  max_minutes     REAL,
  max_loads       INTEGER,
  PRIMARY KEY (fleet, code)
);

CREATE TABLE batches (
  id           INTEGER PRIMARY KEY AUTOINCREMENT,
  reference    TEXT UNIQUE,
  status       TEXT DEFAULT 'draft',
  fleet        TEXT DEFAULT 'default',
  cost_table   TEXT DEFAULT 'default',
  objective    TEXT DEFAULT 'cost',
  method       TEXT DEFAULT 'auto',
  vehicle_use  TEXT DEFAULT 'auto',
  max_vehicles INTEGER,
  fleet_sweep  INTEGER DEFAULT 0,
  time_limit_s REAL,
  work_limit   INTEGER,
  seed         INTEGER,
  priority     INTEGER DEFAULT 0,
  not_before   TEXT,
  plan_start   TEXT,
  time_zone    TEXT,
  -- The daemon writes the rest.
  attempts     INTEGER DEFAULT 0,
  claim        INTEGER DEFAULT 0,
  started_at   TEXT,
  finished_at  TEXT,
  error        TEXT,
  CONSTRAINT "status must be draft, ready, solving, done, partial, failed, cancelled or stale"
    CHECK (status IN ('draft', 'ready', 'solving', 'done', 'partial', 'failed', 'cancelled', 'stale')),
  CONSTRAINT "objective must be cost or time" CHECK (objective IN ('cost', 'time')),
  CONSTRAINT "method must be auto or classic" CHECK (method IN ('auto', 'classic')),
  CONSTRAINT "vehicle_use must be auto, all or as_needed"
    CHECK (vehicle_use IN ('auto', 'all', 'as_needed'))
);

CREATE INDEX haulplan_batches_by_status ON batches (status, priority DESC);

CREATE TABLE orders (
  id            INTEGER PRIMARY KEY AUTOINCREMENT,
  batch_id      INTEGER NOT NULL,
  reference     TEXT,
  origin        TEXT NOT NULL,
  destination   TEXT NOT NULL,
  quantity      REAL,
  load_size     REAL,
  cargo         TEXT,
  equipment     TEXT,
  vehicle       TEXT,
  priority      INTEGER DEFAULT 0,
  pickup_from   TEXT,
  pickup_until  TEXT,
  deliver_from  TEXT,
  deliver_until TEXT,
  UNIQUE (batch_id, reference)
);

-- Gives a batch's orders by id without sorting them.
CREATE INDEX haulplan_orders_by_batch ON orders (batch_id);

CREATE TABLE baseline_loads (
  batch_id INTEGER NOT NULL,
  vehicle  TEXT NOT NULL,
  seq      INTEGER NOT NULL,
  order_id INTEGER NOT NULL,
  load_no  INTEGER,
  PRIMARY KEY (batch_id, vehicle, seq)
);

-- An explicit NULL becomes the default.
--
-- NOT NULL ON CONFLICT REPLACE would be shorter, but INSERT OR IGNORE overrides it and drops the
-- row, and an upsert's DO UPDATE overrides it and fails. Only key columns use it, since they need
-- their default before the key is compared.

CREATE TRIGGER haulplan_locations_insert_defaults AFTER INSERT ON locations
WHEN NEW.load_minutes IS NULL OR NEW.unload_minutes IS NULL
BEGIN
  UPDATE locations SET
    load_minutes = coalesce(load_minutes, 0), unload_minutes = coalesce(unload_minutes, 0)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_locations_update_defaults AFTER UPDATE ON locations
WHEN NEW.load_minutes IS NULL OR NEW.unload_minutes IS NULL
BEGIN
  UPDATE locations SET
    load_minutes = coalesce(load_minutes, 0), unload_minutes = coalesce(unload_minutes, 0)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_cost_tables_insert_defaults AFTER INSERT ON cost_tables
WHEN NEW.symmetric IS NULL OR NEW.road_factor IS NULL
BEGIN
  UPDATE cost_tables SET
    symmetric = coalesce(symmetric, 0), road_factor = coalesce(road_factor, 1.3)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_cost_tables_update_defaults AFTER UPDATE ON cost_tables
WHEN NEW.symmetric IS NULL OR NEW.road_factor IS NULL
BEGIN
  UPDATE cost_tables SET
    symmetric = coalesce(symmetric, 0), road_factor = coalesce(road_factor, 1.3)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_vehicles_insert_defaults AFTER INSERT ON vehicles
WHEN NEW.available IS NULL OR NEW.fixed_cost IS NULL
BEGIN
  UPDATE vehicles SET
    available = coalesce(available, 1), fixed_cost = coalesce(fixed_cost, 0)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_vehicles_update_defaults AFTER UPDATE ON vehicles
WHEN NEW.available IS NULL OR NEW.fixed_cost IS NULL
BEGIN
  UPDATE vehicles SET
    available = coalesce(available, 1), fixed_cost = coalesce(fixed_cost, 0)
  WHERE rowid = NEW.rowid;
END;

CREATE TRIGGER haulplan_batches_insert_defaults AFTER INSERT ON batches
WHEN NEW.status IS NULL OR NEW.fleet IS NULL OR NEW.cost_table IS NULL
  OR NEW.objective IS NULL OR NEW.method IS NULL OR NEW.vehicle_use IS NULL
  OR NEW.fleet_sweep IS NULL OR NEW.priority IS NULL OR NEW.attempts IS NULL
  OR NEW.claim IS NULL
BEGIN
  UPDATE batches SET
    status = coalesce(status, 'draft'), fleet = coalesce(fleet, 'default'),
    cost_table = coalesce(cost_table, 'default'), objective = coalesce(objective, 'cost'),
    method = coalesce(method, 'auto'), vehicle_use = coalesce(vehicle_use, 'auto'),
    fleet_sweep = coalesce(fleet_sweep, 0), priority = coalesce(priority, 0),
    attempts = coalesce(attempts, 0), claim = coalesce(claim, 0)
  WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_batches_update_defaults AFTER UPDATE ON batches
WHEN NEW.status IS NULL OR NEW.fleet IS NULL OR NEW.cost_table IS NULL
  OR NEW.objective IS NULL OR NEW.method IS NULL OR NEW.vehicle_use IS NULL
  OR NEW.fleet_sweep IS NULL OR NEW.priority IS NULL OR NEW.attempts IS NULL
  OR NEW.claim IS NULL
BEGIN
  UPDATE batches SET
    status = coalesce(status, 'draft'), fleet = coalesce(fleet, 'default'),
    cost_table = coalesce(cost_table, 'default'), objective = coalesce(objective, 'cost'),
    method = coalesce(method, 'auto'), vehicle_use = coalesce(vehicle_use, 'auto'),
    fleet_sweep = coalesce(fleet_sweep, 0), priority = coalesce(priority, 0),
    attempts = coalesce(attempts, 0), claim = coalesce(claim, 0)
  WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_orders_insert_defaults AFTER INSERT ON orders
WHEN NEW.priority IS NULL
BEGIN
  UPDATE orders SET
    priority = coalesce(priority, 0)
  WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_orders_update_defaults AFTER UPDATE ON orders
WHEN NEW.priority IS NULL
BEGIN
  UPDATE orders SET
    priority = coalesce(priority, 0)
  WHERE id = NEW.id;
END;

-- So INSERT OR IGNORE would drop a row whose key column is NULL. A trigger's statements inherit
-- OR IGNORE, so the probe stays empty exactly then, and the trigger inserts the row itself.

CREATE TABLE haulplan_probe (filled INTEGER NOT NULL ON CONFLICT REPLACE DEFAULT 1);

CREATE TRIGGER haulplan_vehicles_null_key BEFORE INSERT ON vehicles
WHEN NEW.fleet IS NULL
BEGIN
  DELETE FROM haulplan_probe;
  INSERT INTO haulplan_probe VALUES (NULL);
  INSERT INTO vehicles (code, location, end_location, available, capacity, equipment, fixed_cost,
                        available_from, available_until, max_minutes, max_loads)
  SELECT NEW.code, NEW.location, NEW.end_location, NEW.available, NEW.capacity, NEW.equipment,
         NEW.fixed_cost, NEW.available_from, NEW.available_until, NEW.max_minutes, NEW.max_loads
  WHERE NOT EXISTS (SELECT 1 FROM haulplan_probe);
END;

CREATE TRIGGER haulplan_costs_null_key BEFORE INSERT ON costs
WHEN NEW.cost_table IS NULL
BEGIN
  DELETE FROM haulplan_probe;
  INSERT INTO haulplan_probe VALUES (NULL);
  INSERT INTO costs (origin, destination, loaded_cost, empty_cost, loaded_minutes, empty_minutes,
                     distance_km)
  SELECT NEW.origin, NEW.destination, NEW.loaded_cost, NEW.empty_cost, NEW.loaded_minutes,
         NEW.empty_minutes, NEW.distance_km
  WHERE NOT EXISTS (SELECT 1 FROM haulplan_probe);
END;

-- An edit puts a batch that is being solved back in the queue, and an edit of its orders makes a
-- finished one stale. Writing the same values again is no edit.

CREATE TRIGGER haulplan_batches_ready AFTER UPDATE OF status ON batches
WHEN NEW.status = 'ready' AND NEW.attempts <> 0
BEGIN
  UPDATE batches SET attempts = 0 WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_batches_options AFTER UPDATE ON batches
WHEN OLD.status = 'solving' AND NEW.status = 'solving' AND (
  coalesce(NEW.fleet, 'default') <> coalesce(OLD.fleet, 'default')
  OR coalesce(NEW.cost_table, 'default') <> coalesce(OLD.cost_table, 'default')
  OR coalesce(NEW.objective, 'cost') <> coalesce(OLD.objective, 'cost')
  OR coalesce(NEW.method, 'auto') <> coalesce(OLD.method, 'auto')
  OR coalesce(NEW.vehicle_use, 'auto') <> coalesce(OLD.vehicle_use, 'auto')
  OR coalesce(NEW.fleet_sweep, 0) <> coalesce(OLD.fleet_sweep, 0)
  OR coalesce(NEW.priority, 0) <> coalesce(OLD.priority, 0)
  OR NEW.max_vehicles IS NOT OLD.max_vehicles OR NEW.time_limit_s IS NOT OLD.time_limit_s
  OR NEW.work_limit IS NOT OLD.work_limit OR NEW.seed IS NOT OLD.seed
  OR NEW.not_before IS NOT OLD.not_before OR NEW.plan_start IS NOT OLD.plan_start
  OR NEW.time_zone IS NOT OLD.time_zone)
BEGIN
  UPDATE batches SET status = 'ready' WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_orders_insert AFTER INSERT ON orders
WHEN (SELECT status = 'solving' OR status = 'done' OR status = 'partial'
      FROM batches WHERE id = NEW.batch_id)
BEGIN
  UPDATE batches SET status = CASE status WHEN 'solving' THEN 'ready' ELSE 'stale' END
  WHERE id = NEW.batch_id;
END;

CREATE TRIGGER haulplan_orders_delete AFTER DELETE ON orders
WHEN (SELECT status = 'solving' OR status = 'done' OR status = 'partial'
      FROM batches WHERE id = OLD.batch_id)
BEGIN
  UPDATE batches SET status = CASE status WHEN 'solving' THEN 'ready' ELSE 'stale' END
  WHERE id = OLD.batch_id;
END;

CREATE TRIGGER haulplan_orders_update AFTER UPDATE ON orders
WHEN NEW.id <> OLD.id OR NEW.batch_id <> OLD.batch_id OR NEW.reference IS NOT OLD.reference
  OR NEW.origin <> OLD.origin OR NEW.destination <> OLD.destination
  OR NEW.quantity IS NOT OLD.quantity OR NEW.load_size IS NOT OLD.load_size
  OR NEW.cargo IS NOT OLD.cargo OR NEW.equipment IS NOT OLD.equipment
  OR NEW.vehicle IS NOT OLD.vehicle OR coalesce(NEW.priority, 0) <> coalesce(OLD.priority, 0)
  OR NEW.pickup_from IS NOT OLD.pickup_from OR NEW.pickup_until IS NOT OLD.pickup_until
  OR NEW.deliver_from IS NOT OLD.deliver_from OR NEW.deliver_until IS NOT OLD.deliver_until
BEGIN
  UPDATE batches SET status = CASE status WHEN 'solving' THEN 'ready' ELSE 'stale' END
  WHERE (id = OLD.batch_id OR id = NEW.batch_id)
    AND (+status = 'solving' OR +status = 'done' OR +status = 'partial');
END;

CREATE TRIGGER haulplan_baseline_insert AFTER INSERT ON baseline_loads
BEGIN
  UPDATE batches SET status = 'ready' WHERE id = NEW.batch_id AND status = 'solving';
END;

CREATE TRIGGER haulplan_baseline_delete AFTER DELETE ON baseline_loads
BEGIN
  UPDATE batches SET status = 'ready' WHERE id = OLD.batch_id AND status = 'solving';
END;

CREATE TRIGGER haulplan_baseline_update AFTER UPDATE ON baseline_loads
WHEN NEW.batch_id <> OLD.batch_id OR NEW.vehicle <> OLD.vehicle OR NEW.seq <> OLD.seq
  OR NEW.order_id <> OLD.order_id OR NEW.load_no IS NOT OLD.load_no
BEGIN
  UPDATE batches SET status = 'ready'
  WHERE (id = OLD.batch_id OR id = NEW.batch_id) AND status = 'solving';
END;
