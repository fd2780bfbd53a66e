/** Ids are opaque text to a client. Any other text names nothing, and PostgreSQL would refuse it. */
export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}
