import { availableParallelism } from 'node:os';

import * as kinds from './settings.kinds.js';

export interface Setting<T, Fallback> {
  readonly variable: string;
  readonly kind: kinds.Kind<T>;
  readonly fallback: Fallback;
}

function setting<T>(variable: string, kind: kinds.Kind<T>, fallback: NoInfer<T>): Setting<T, T> {
  return { variable, kind, fallback };
}

function optional<T>(variable: string, kind: kinds.Kind<T>): Setting<T, undefined> {
  return { variable, kind, fallback: undefined };
}

const { integer, decimal, oneOf, toggle, url } = kinds;
const MEBIBYTE = 2 ** 20;
const logLevel = oneOf('trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent');

/** Every setting of the service. docs/settings.md explains each, and a test holds it to this table. */
export const settingsTable = {
  host: setting('CONTEST_HOST', kinds.host, '127.0.0.1'),
  port: setting('CONTEST_PORT', integer(0, 65_535), 8080),
  metricsPort: optional('CONTEST_METRICS_PORT', integer(0, 65_535)),
  url: optional('CONTEST_URL', url('http', 'https')),
  apiKey: optional('CONTEST_API_KEY', kinds.bearerToken),
  logLevel: setting('CONTEST_LOG_LEVEL', logLevel, 'info'),

  databaseUrl: optional('DATABASE_URL', url('postgres', 'postgresql')),
  databaseConnections: setting('CONTEST_DATABASE_CONNECTIONS', integer(2, 1000), 10),
  redisUrl: optional('REDIS_URL', url('redis', 'rediss')),
  dataDir: optional('CONTEST_DATA_DIR', kinds.path),

  threads: setting('CONTEST_THREADS', integer(1, 1024), availableParallelism()),
  apiThreads: setting('CONTEST_API_THREADS', integer(1, 64), 2),
  apiThreadSeconds: setting('CONTEST_API_THREAD_SECONDS', decimal(0.01, 3600), 30),
  threadMemoryMb: setting('CONTEST_THREAD_MEMORY_MB', integer(32, 1_048_576), 2048),
  lockSeconds: setting('CONTEST_LOCK_SECONDS', decimal(0.2, 3600), 30),
  shutdownSeconds: setting('CONTEST_SHUTDOWN_SECONDS', decimal(0, 3600), 8),

  maxBodyBytes: setting('CONTEST_MAX_BODY_BYTES', integer(1024, 256 * MEBIBYTE), 16 * MEBIBYTE),
  maxWaitSeconds: setting('CONTEST_MAX_WAIT_SECONDS', decimal(0, 3600), 300),
  maxWaitingJobs: setting('CONTEST_MAX_WAITING_JOBS', integer(1, 1e9), 10_000),
  requestsPerSecond: setting('CONTEST_REQUESTS_PER_SECOND', decimal(0.001, 1e9), 2000),
  requestBurst: setting('CONTEST_REQUEST_BURST', integer(1, 1e9), 10_000),

  webhookAllowPrivate: setting('CONTEST_WEBHOOK_ALLOW_PRIVATE', toggle, false),
  webhookTimeoutSeconds: setting('CONTEST_WEBHOOK_TIMEOUT_SECONDS', decimal(0.05, 300), 15),
  webhookRetrySeconds: setting('CONTEST_WEBHOOK_RETRY_SECONDS', decimal(0.01, 3600), 1),
  webhookMaxRetrySeconds: setting('CONTEST_WEBHOOK_MAX_RETRY_SECONDS', decimal(0.01, 86_400), 3600),
  webhookAttempts: setting('CONTEST_WEBHOOK_ATTEMPTS', integer(1, 10_000), 100),
};
