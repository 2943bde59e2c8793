-- Templates for the triggers that keep a batch's status true.
--
-- An edit puts a batch that is being solved back in the queue, and some edits make a finished one
-- stale. Writing the same values again is no edit.

CREATE TRIGGER haulplan_batches_ready AFTER UPDATE OF status ON batches
WHEN NEW.status = 'ready' AND NEW.attempts <> 0
BEGIN
  UPDATE batches SET attempts = 0 WHERE id = NEW.id;
END;

{each batches}
CREATE TRIGGER haulplan_batches_options AFTER UPDATE OF {edited_columns} ON batches
WHEN OLD.status = 'solving' AND NEW.status = 'solving' AND ({changed})
BEGIN
  {edit NEW.id};
END;
{end}

{each edits_batch}
CREATE TRIGGER haulplan_{table}_update AFTER UPDATE ON {table}
WHEN {changed}
BEGIN
  {edit OLD.batch_id};
  {edit NEW.batch_id} AND id <> OLD.batch_id;
END;
{end}

-- orders.sql has these two for `orders`.

{each edits_batch other_inputs}
CREATE TRIGGER haulplan_{table}_insert AFTER INSERT ON {table}
WHEN {minds_edit NEW.batch_id}
BEGIN
  {edit NEW.batch_id};
END;

CREATE TRIGGER haulplan_{table}_delete AFTER DELETE ON {table}
WHEN {minds_edit OLD.batch_id}
BEGIN
  {edit OLD.batch_id};
END;
{end}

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
