CREATE TYPE "job_status" AS ENUM ('queued', 'running', 'succeeded', 'failed', 'cancelled');

CREATE TYPE "job_priority" AS ENUM ('low', 'normal', 'high', 'retune');

CREATE TABLE "installation" (
    "id" UUID NOT NULL,

    CONSTRAINT "installation_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "job" (
    "id" UUID NOT NULL,
    "number" BIGSERIAL NOT NULL,
    "name" TEXT,
    "labels" TEXT NOT NULL,
    "task" TEXT NOT NULL,
    "status" "job_status" NOT NULL DEFAULT 'queued',
    "priority" "job_priority" NOT NULL,
    "tuner" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),
    "created_by" TEXT NOT NULL,
    "key_id" TEXT NOT NULL,
    "idempotency_key" TEXT,
    "request_hash" TEXT,
    "problem_hash" TEXT NOT NULL,
    "engine_version" TEXT NOT NULL,
    "replay_of" UUID,
    "time_limit_seconds" DOUBLE PRECISION NOT NULL,
    "stop" TEXT,
    "stopped_by" TEXT,
    "open_items" INTEGER NOT NULL DEFAULT 1,
    "last_event" INTEGER NOT NULL DEFAULT 1,
    "starts_total" INTEGER NOT NULL DEFAULT 0,
    "starts_done" INTEGER NOT NULL DEFAULT 0,
    "best" TEXT,
    "best_total" DOUBLE PRECISION,
    "result" TEXT,
    "error" TEXT,

    CONSTRAINT "job_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "job_document" (
    "job_id" UUID NOT NULL,
    "submitted" BYTEA NOT NULL,
    "media_type" TEXT NOT NULL,
    "resolved" TEXT NOT NULL,

    CONSTRAINT "job_document_pkey" PRIMARY KEY ("job_id")
);

CREATE TABLE "job_tag" (
    "tag" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL,
    "number" BIGINT NOT NULL,
    "job_id" UUID NOT NULL,

    CONSTRAINT "job_tag_pkey" PRIMARY KEY ("tag","created_at","number")
);

CREATE TABLE "job_event" (
    "job_id" UUID NOT NULL,
    "sequence" INTEGER NOT NULL,
    "type" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "status" "job_status",
    "actor" TEXT,
    "reason" TEXT,
    "data" TEXT,

    CONSTRAINT "job_event_pkey" PRIMARY KEY ("job_id","sequence")
);

CREATE TABLE "task" (
    "job_id" UUID NOT NULL,
    "index" INTEGER NOT NULL,
    "kind" TEXT NOT NULL,
    "start" INTEGER,
    "purpose" TEXT NOT NULL,
    "spec" BYTEA NOT NULL,
    "attempts" INTEGER NOT NULL,
    "checkpoint" BYTEA,
    "outcome" BYTEA,
    "summary" TEXT,

    CONSTRAINT "task_pkey" PRIMARY KEY ("job_id","index")
);

CREATE TABLE "iterate" (
    "job_id" UUID NOT NULL,
    "start" INTEGER NOT NULL,
    "iteration" INTEGER NOT NULL,
    "data" TEXT NOT NULL,

    CONSTRAINT "iterate_pkey" PRIMARY KEY ("job_id","start","iteration")
);

CREATE TABLE "iterate_duals" (
    "job_id" UUID NOT NULL,
    "start" INTEGER NOT NULL,
    "iteration" INTEGER NOT NULL,
    "packed" BYTEA NOT NULL,

    CONSTRAINT "iterate_duals_pkey" PRIMARY KEY ("job_id","start","iteration")
);

CREATE TABLE "work_item" (
    "id" UUID NOT NULL,
    "job_id" UUID NOT NULL,
    "task_index" INTEGER,
    "attempt" INTEGER NOT NULL DEFAULT 0,
    "writes" INTEGER NOT NULL DEFAULT 0,
    "lease_until" TIMESTAMPTZ(3),
    "owed_since" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "crashes" INTEGER NOT NULL DEFAULT 0,
    "takeovers" INTEGER NOT NULL DEFAULT 0,

    CONSTRAINT "work_item_pkey" PRIMARY KEY ("id")
);

CREATE INDEX "job_created_at_number_idx" ON "job"("created_at", "number");

CREATE INDEX "job_status_created_at_number_idx" ON "job"("status", "created_at", "number");

CREATE INDEX "job_tuner_created_at_number_idx" ON "job"("tuner", "created_at", "number");

CREATE INDEX "job_problem_hash_created_at_number_idx" ON "job"("problem_hash", "created_at", "number");

CREATE UNIQUE INDEX "job_idempotency_key_key_id_key" ON "job"("idempotency_key", "key_id");

CREATE INDEX "work_item_job_id_idx" ON "work_item"("job_id");

ALTER TABLE "job_document" ADD CONSTRAINT "job_document_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "job_tag" ADD CONSTRAINT "job_tag_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "job_event" ADD CONSTRAINT "job_event_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "task" ADD CONSTRAINT "task_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "iterate" ADD CONSTRAINT "iterate_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "iterate_duals" ADD CONSTRAINT "iterate_duals_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

ALTER TABLE "work_item" ADD CONSTRAINT "work_item_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "job"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- What follows cannot be said in a Prisma schema.

INSERT INTO installation (id) VALUES (gen_random_uuid());

-- Work items come and go quickly, and are scanned whole.
ALTER TABLE work_item SET (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

-- These hold packed doubles, which PostgreSQL would spend time failing to compress.
ALTER TABLE iterate_duals ALTER packed SET STORAGE EXTERNAL;
ALTER TABLE task ALTER checkpoint SET STORAGE EXTERNAL, ALTER outcome SET STORAGE EXTERNAL;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION '% on % is refused: the record of an ended job cannot be changed', TG_OP, TG_TABLE_NAME
    USING ERRCODE = 'integrity_constraint_violation';
END $$;

-- The transaction that ends a job may still add its last rows, and none after it may.
CREATE FUNCTION refuse_change_if_job_ended() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF EXISTS (
    SELECT FROM job
    WHERE id IN (OLD.job_id, NEW.job_id) AND finished_at IS NOT NULL AND xmin <> pg_current_xact_id()::xid
  ) THEN
    RAISE EXCEPTION '% on % is refused: the record of an ended job cannot be changed', TG_OP, TG_TABLE_NAME
      USING ERRCODE = 'integrity_constraint_violation';
  END IF;
  RETURN coalesce(NEW, OLD);
END $$;

CREATE TRIGGER sealed BEFORE UPDATE OR DELETE ON job
  FOR EACH ROW WHEN (OLD.finished_at IS NOT NULL) EXECUTE FUNCTION refuse_change();
CREATE TRIGGER kept BEFORE TRUNCATE ON job EXECUTE FUNCTION refuse_change();

DO $$
DECLARE
  part text;
BEGIN
  FOREACH part IN ARRAY ARRAY['job_document', 'job_tag', 'job_event', 'task', 'iterate', 'iterate_duals'] LOOP
    EXECUTE format('CREATE TRIGGER sealed BEFORE INSERT OR UPDATE OR DELETE ON %I
      FOR EACH ROW EXECUTE FUNCTION refuse_change_if_job_ended()', part);
    EXECUTE format('CREATE TRIGGER kept BEFORE TRUNCATE ON %I EXECUTE FUNCTION refuse_change()', part);
  END LOOP;
END $$;
