import pg from 'pg';

/** One job in this many failed, and as many belong to a tuner: filters that a scan would serve badly. */
const RARE = 40;
const STARTS = 5;

/** The tag that the store gives `parts`, which must be plain ASCII. */
const tag = (parts: string): string =>
  `left(translate(encode(sha256(convert_to(array_to_json(ARRAY[${parts}])::text, 'UTF8')), 'base64'), '+/', '-_'), 22)`;

const FILL = `
  SET session_replication_role = replica;
  CREATE TEMPORARY TABLE added AS SELECT n, gen_random_uuid() AS id, '2025-01-01Z'::timestamptz + n * interval '1s' AS at
    FROM generate_series(1, $jobs) n;
  INSERT INTO job (id, number, name, labels, task, status, priority, tuner, created_at, started_at, finished_at,
      created_by, key_id, problem_hash, engine_version, time_limit_seconds, open_items, last_event)
    SELECT id, n, format('"plant-%s"', n % ${RARE}), format('{"site":"%s"}', n % ${RARE}), 'optimize',
      CASE WHEN n % ${RARE} = 0 THEN 'failed' ELSE 'succeeded' END::job_status, 'normal',
      CASE WHEN n % ${RARE} = 1 THEN 'pump' END, at, at, at, 'archive', '', md5((n % ${RARE})::text), '0', 3600, 0, 3
    FROM added;
  INSERT INTO job_tag (tag, created_at, number, job_id)
    SELECT unnest(ARRAY[${tag(`'name', 'plant-' || n % ${RARE}`)}, ${tag(`'label', 'site'`)},
      ${tag(`'label', 'site', (n % ${RARE})::text`)}]), at, n, id FROM added;
  INSERT INTO job_event (job_id, sequence, type, at, status, actor)
    SELECT id, step, 'status', at, ('{queued,running,succeeded}'::job_status[])[step], 'archive'
    FROM added, generate_series(1, 3) step;
  INSERT INTO task (job_id, index, kind, start, purpose, spec, attempts)
    SELECT id, start + 1, 'start', start, '"search"', '', 1 FROM added, generate_series(0, ${STARTS - 1}) start;
  INSERT INTO iterate (job_id, start, iteration, data)
    SELECT id, k / $length, k % $length, format(
      '{"design":{"a":%1$s},"cost":{"total":%1$s,"design":0,"inner":%1$s,"control":%1$s,"estimation":0},' ||
      '"gradient":{"a":1},"stationarity":1,"evaluations":1,"sensors":null}', 1 / (k + n + 1.0)::float8)
    FROM added, generate_series(0, ${STARTS} * $length - 1) k ORDER BY n, k;
  INSERT INTO iterate_duals (job_id, start, iteration, packed)
    SELECT id, start, unnest(ARRAY[0, $length - 1]), '' FROM added, generate_series(0, ${STARTS - 1}) start;
  ANALYZE`;

/** Writes ended jobs, made up and a second apart, straight into an empty, migrated database. */
export async function fillArchive(url: string, jobs: number, iteratesPerJob: number): Promise<void> {
  const values: Record<string, number> = { jobs, length: iteratesPerJob / STARTS };
  const client = new pg.Client(url);
  await client.connect();
  try {
    await client.query(FILL.replace(/\$(jobs|length)/g, (_, name: string) => String(values[name])));
  } finally {
    await client.end();
  }
}
