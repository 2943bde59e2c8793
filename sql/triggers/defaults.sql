-- Templates for the triggers that turn "not given" into a column's default.
-- src/store/schema/triggers.c lists the words in braces.
--
-- Clients as old as SQLite 3.8.2 must be able to parse every trigger. A trigger's statements take on
-- the conflict clause of the client's statement, so none of them may count on a clause of its own.

-- NOT NULL ON CONFLICT REPLACE would be shorter, but INSERT OR IGNORE overrides it and drops the
-- row, and an upsert's DO UPDATE overrides it and fails.

{each with_defaults}
CREATE TRIGGER haulplan_{table}_insert_defaults AFTER INSERT ON {table}
WHEN {lacks_default or reference}
BEGIN
  {fill_defaults and reference}
END;

CREATE TRIGGER haulplan_{table}_update_defaults AFTER UPDATE ON {table}
WHEN {lacks_default}
BEGIN
  {fill_defaults}
END;
{end}

-- This is a trigger of its own because SQLite compiles every trigger that a statement might set off,
-- and a new reference sets off most of them.

{each with_reference}
CREATE TRIGGER haulplan_{table}_blank_reference AFTER UPDATE OF reference ON {table}
WHEN {blank NEW.reference}
BEGIN
  UPDATE {table} SET reference = NULL WHERE id = NEW.id AND reference = NEW.reference;
END;
{end}

-- A fleet or cost table in a key needs its default before the key is compared, so it does use
-- NOT NULL ON CONFLICT REPLACE, and INSERT OR IGNORE would drop the row. The probe stays empty
-- exactly under OR IGNORE, and then the trigger inserts the row itself.

{each with_scope}
CREATE TRIGGER haulplan_{table}_null_key BEFORE INSERT ON {table}
WHEN NEW.{scope} IS NULL
BEGIN
  DELETE FROM haulplan_probe;
  INSERT INTO haulplan_probe VALUES (NULL);
  INSERT INTO {table} ({unscoped_columns})
  SELECT {unscoped_columns NEW.} WHERE NOT EXISTS (SELECT 1 FROM haulplan_probe);
END;
{end}
