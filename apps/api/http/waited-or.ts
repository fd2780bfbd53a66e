import { isDatabaseUnavailable } from '#store';

/**
 * What a wait gives, or else what was `stored` before it if the database goes away meanwhile. A 503 would
 * tell the client to send again what has been accepted.
 */
export async function waitedOr<T>(stored: T, wait: Promise<T | null>): Promise<T> {
  try {
    return (await wait) ?? stored;
  } catch (error) {
    if (isDatabaseUnavailable(error)) return stored;
    throw error;
  }
}
