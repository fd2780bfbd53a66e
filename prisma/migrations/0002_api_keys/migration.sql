CREATE TABLE api_key (
  id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
  name text NOT NULL,
  hash bytea NOT NULL,
  scopes text[],
  created_by text NOT NULL,
  created_at timestamptz(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
  revoked_by text,
  revoked_at timestamptz(3)
);

CREATE UNIQUE INDEX api_key_hash_key ON api_key (hash);
CREATE INDEX api_key_created_at_id_idx ON api_key (created_at, id);
