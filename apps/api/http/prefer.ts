/**
 * The seconds of `Prefer: wait=N`, or 0. RFC 7240 has a server ignore what it does not understand, and
 * count only the first mention of a preference.
 */
export function preferredWait(header: string | string[] | undefined): number {
  const preferences = [header ?? []].flat().flatMap((line) => line.split(/[,;]/));
  const wait = preferences.find((preference) => /^\s*wait\s*=/i.test(preference));
  const seconds = /=\s*("?)(\d+(?:\.\d+)?)\1\s*$/.exec(wait ?? '')?.[2];
  return seconds === undefined ? 0 : Number(seconds);
}
