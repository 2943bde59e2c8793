-- The daemon's heartbeat, and the triggers that guard its claims.

-- One row, from the first start of a daemon on.
CREATE TABLE daemon_heartbeat (
  id         INTEGER PRIMARY KEY CHECK (id = 1),
  state      TEXT NOT NULL CHECK (state IN ('running', 'stopped')),
  beat_at    TEXT NOT NULL,
  started_at TEXT NOT NULL,
  host       TEXT NOT NULL,
  pid        INTEGER NOT NULL,
  version    TEXT NOT NULL
);

-- A plan is stored only while its batch is 'solving' under the claim that it was read with. A
-- client that writes back a row that it read earlier must not bring such a claim back to life.

CREATE TRIGGER haulplan_claim_inserted AFTER INSERT ON batches
WHEN NEW.claim <> 0
BEGIN
  UPDATE batches SET claim = 0 WHERE id = NEW.id;
END;

CREATE TRIGGER haulplan_claim_revived AFTER UPDATE OF status ON batches
WHEN NEW.status = 'solving' AND OLD.status IS NOT 'solving' AND NEW.claim = OLD.claim
BEGIN
  UPDATE batches SET claim = 0 WHERE id = NEW.id;
END;

-- Pruning goes by finished_at.
CREATE TRIGGER haulplan_batches_cancelled AFTER UPDATE OF status ON batches
WHEN NEW.status = 'cancelled' AND OLD.status IS NOT 'cancelled'
BEGIN
  UPDATE batches SET finished_at = strftime('%Y-%m-%dT%H:%M:%SZ', 'now') WHERE id = NEW.id;
END;
