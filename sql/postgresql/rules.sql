-- The rules that name no list of columns. src/link/definitions.c derives the other triggers, and
-- sql/triggers has the same rules for SQLite.

-- Dropping the earlier functions drops their triggers too.
DO $$
DECLARE
  old regprocedure;
BEGIN
  FOR old IN SELECT oid FROM pg_proc
             WHERE pronamespace = 'haulplan'::regnamespace AND proname LIKE 'haulplan\_%' LOOP
    EXECUTE format('DROP FUNCTION %s CASCADE', old);
  END LOOP;
END $$;

-- The first test spares nearly every value the pattern.
CREATE FUNCTION haulplan.haulplan_is_blank(value text) RETURNS boolean LANGUAGE sql IMMUTABLE
RETURN ascii(value) NOT BETWEEN 33 AND 126 AND value ~ '^[\t\n\v\f\r \u00a0\u3000]*$';

-- An edit puts a batch that is being solved back in the queue, and some make a finished one stale.
--
-- An edit of a `ready` batch changes no status, but a link must not plan the batch before that edit
-- commits. So every edit takes the weakest lock on the batch's row. It lets other writers through,
-- and keeps out only a link's FOR UPDATE and the batch's deletion.
CREATE FUNCTION haulplan.haulplan_note_edit(ids bigint[], outdates boolean) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM haulplan.batches WHERE id = ANY (ids) ORDER BY id FOR KEY SHARE;
  UPDATE haulplan.batches SET status = CASE status WHEN 'solving' THEN 'ready' ELSE 'stale' END
  WHERE id = ANY (ids) AND (status = 'solving' OR outdates AND status IN ('done', 'partial'));
END $$;

-- Moves the sequence past the ids that a client chose, so that none is given out again.
CREATE FUNCTION haulplan.haulplan_pass_ids() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  counter regclass := pg_get_serial_sequence(TG_RELID::regclass::text, 'id');
  highest bigint := (SELECT max(id) FROM new_rows);
BEGIN
  PERFORM setval(counter, highest) WHERE highest > coalesce(pg_sequence_last_value(counter), 0);
  RETURN NULL;
END $$;

REVOKE ALL ON FUNCTION haulplan.haulplan_pass_ids() FROM PUBLIC;

-- A plan is stored only while its batch is 'solving' under the claim that it was read with. A
-- client that writes back a row that it read earlier must not bring such a claim back to life.
CREATE FUNCTION haulplan.haulplan_batches_status() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF TG_OP = 'INSERT' THEN
    NEW.claim := 0;
  ELSIF NEW.id <> OLD.id THEN
    RAISE check_violation USING MESSAGE = 'the id of a batch cannot be changed';
  ELSIF NEW.status = 'ready' THEN
    NEW.attempts := 0;
  ELSIF NEW.status = 'solving' AND OLD.status <> 'solving' AND NEW.claim = OLD.claim THEN
    NEW.claim := 0;
  ELSIF NEW.status = 'cancelled' AND OLD.status <> 'cancelled' THEN
    NEW.finished_at := date_trunc('second', clock_timestamp());
  END IF;
  RETURN NEW;
END $$;

-- Triggers run in name order, so this one sees a row whose defaults are filled in.
CREATE TRIGGER haulplan_batches_status BEFORE INSERT OR UPDATE OF id, status ON haulplan.batches
FOR EACH ROW EXECUTE FUNCTION haulplan.haulplan_batches_status();

-- Wakes the links. A transaction that has sent a NOTIFY cannot be prepared for a two-phase commit,
-- so a client may turn this off; the links also poll.
CREATE FUNCTION haulplan.haulplan_batches_wake() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF (NEW.status = 'ready' OR OLD.status = 'solving')
     AND current_setting('haulplan.notify', true) IS DISTINCT FROM 'off' THEN
    NOTIFY haulplan_queue;
  END IF;
  RETURN NULL;
END $$;

CREATE TRIGGER haulplan_batches_wake AFTER INSERT OR UPDATE OR DELETE ON haulplan.batches
FOR EACH ROW EXECUTE FUNCTION haulplan.haulplan_batches_wake();

-- A report that a plan has taken in is history, until its row is written anew.
CREATE FUNCTION haulplan.haulplan_report_written() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  UPDATE haulplan.plan_reports SET reported_as = NULL
  WHERE batch_id = NEW.batch_id AND reported_as = NEW.vehicle;
  RETURN NULL;
END $$;

REVOKE ALL ON FUNCTION haulplan.haulplan_report_written() FROM PUBLIC;

CREATE TRIGGER haulplan_report_written
AFTER INSERT OR UPDATE OF loads_done, location, free_at ON haulplan.vehicle_reports
FOR EACH ROW EXECUTE FUNCTION haulplan.haulplan_report_written();
