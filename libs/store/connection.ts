import type { ClientConfig } from 'pg';

/** What every connection to PostgreSQL has in common. */
export function connectionOptions(databaseUrl: string): ClientConfig {
  return {
    connectionString: databaseUrl,
    application_name: 'contest',
    connectionTimeoutMillis: 5_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    // A frozen process must not keep its row locks from the worker that takes over.
    idle_in_transaction_session_timeout: 5_000,
  };
}
