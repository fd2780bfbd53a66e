CREATE TYPE revision_cause AS ENUM ('definition', 'event', 'rollback');
CREATE TYPE revision_outcome AS ENUM ('pending', 'adopted', 'kept', 'superseded', 'failed');

CREATE TABLE tuner (
  name text PRIMARY KEY,
  definition integer NOT NULL DEFAULT 0,
  latest integer NOT NULL DEFAULT 0,
  in_force integer,
  running_job uuid,
  burst_from integer NOT NULL DEFAULT 0,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  updated_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP
);

CREATE TABLE tuner_definition (
  tuner text NOT NULL REFERENCES tuner (name) ON DELETE RESTRICT ON UPDATE CASCADE,
  revision integer NOT NULL,
  problem text NOT NULL,
  problem_hash text NOT NULL,
  policy text NOT NULL,
  PRIMARY KEY (tuner, revision)
);

CREATE TABLE tuner_revision (
  tuner text NOT NULL REFERENCES tuner (name) ON DELETE RESTRICT ON UPDATE CASCADE,
  revision integer NOT NULL,
  cause revision_cause NOT NULL,
  event text,
  rollback_of integer,
  job_id uuid,
  draft text,
  outcome revision_outcome NOT NULL DEFAULT 'pending',
  design text,
  improvement double precision,
  error text,
  created_by text NOT NULL,
  key_id text,
  idempotency_key text,
  request_hash text,
  event_key text,
  created_at timestamptz(3) NOT NULL,
  settled_at timestamptz(3),
  PRIMARY KEY (tuner, revision)
);

CREATE UNIQUE INDEX tuner_revision_idempotency_key_tuner_key ON tuner_revision (idempotency_key, tuner);
CREATE UNIQUE INDEX tuner_revision_event_key_tuner_key ON tuner_revision (event_key, tuner);
CREATE INDEX tuner_revision_tuner_outcome_settled_at_revision_idx
  ON tuner_revision (tuner, outcome, settled_at, revision);

CREATE FUNCTION refuse_tuner_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% on % is refused: a tuner''s history cannot be changed', TG_OP, TG_TABLE_NAME
    USING ERRCODE = 'integrity_constraint_violation';
END $$;

CREATE TRIGGER sealed BEFORE UPDATE ON tuner_revision
  FOR EACH ROW WHEN (OLD.outcome <> 'pending') EXECUTE FUNCTION refuse_tuner_change();
CREATE TRIGGER kept BEFORE DELETE OR TRUNCATE ON tuner_revision EXECUTE FUNCTION refuse_tuner_change();
CREATE TRIGGER kept BEFORE UPDATE OR DELETE OR TRUNCATE ON tuner_definition EXECUTE FUNCTION refuse_tuner_change();

-- An older result never replaces a newer one or a rollback.
CREATE TRIGGER forward_only BEFORE UPDATE ON tuner
  FOR EACH ROW WHEN (coalesce(NEW.in_force, 0) < OLD.in_force OR NEW.latest < OLD.latest)
  EXECUTE FUNCTION refuse_tuner_change();
