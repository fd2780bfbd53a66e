CREATE TYPE delivery_status AS ENUM ('pending', 'delivered', 'failed');

CREATE TABLE webhook (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  url text NOT NULL,
  events text[],
  description text,
  secret text NOT NULL,
  created_by text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  removed_at timestamptz(3)
);

CREATE TABLE webhook_delivery (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  number bigserial NOT NULL,
  webhook_id uuid NOT NULL REFERENCES webhook (id) ON DELETE RESTRICT ON UPDATE CASCADE,
  type text NOT NULL,
  job_id uuid REFERENCES job (id) ON DELETE RESTRICT ON UPDATE CASCADE,
  tuner text,
  revision integer,
  status delivery_status NOT NULL DEFAULT 'pending',
  claims integer NOT NULL DEFAULT 0,
  attempts jsonb NOT NULL DEFAULT '[]',
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  next_attempt_at timestamptz(3),
  FOREIGN KEY (tuner, revision) REFERENCES tuner_revision (tuner, revision) ON DELETE RESTRICT ON UPDATE CASCADE
);

CREATE INDEX webhook_delivery_webhook_id_number_idx ON webhook_delivery (webhook_id, number);
CREATE INDEX webhook_delivery_webhook_id_next_attempt_at_number_idx
  ON webhook_delivery (webhook_id, next_attempt_at, number);
