/** A reason why the embedded database cannot run, worded for the person who started it. */
export class EmbeddedPostgresError extends Error {
  override readonly name = 'EmbeddedPostgresError';
}

export const useOwnDatabase = 'Or set DATABASE_URL to use a PostgreSQL server of your own.';
