-- The schema and haulplan's own tables, made once. src/link/definitions.c derives all the others.

-- An administrator may have made the schema for a user who may not create one.
DO $$ BEGIN
  IF to_regnamespace('haulplan') IS NULL THEN
    CREATE SCHEMA haulplan;
  END IF;
END $$;

CREATE TABLE haulplan.haulplan_format (version integer PRIMARY KEY, fingerprint text NOT NULL);

-- The tables, views and TABLE.COLUMNs that are haulplan's rather than an ERP's.
CREATE TABLE haulplan.haulplan_objects (name text PRIMARY KEY);

-- Who is planning what. It stands apart from `batches`, so that renewing a lease waits for no
-- client, sets off no ERP's trigger, and fails no serializable transaction.
CREATE TABLE haulplan.haulplan_leases (
  batch_id   bigint PRIMARY KEY,
  claim      bigint NOT NULL,
  host       text NOT NULL,
  pid        integer NOT NULL,
  expires_at timestamptz NOT NULL
);
