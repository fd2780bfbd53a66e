import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 64;

/** The candidate that `name` is most likely a misspelling of, if any is close. Ties go to the first. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const wanted = fold(name);
  let nearest: string | undefined;
  let least = Math.floor((wanted.length + 1) / 3) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) > least) continue;
    const folded = fold(candidate);
    const edits = swapsOnePair(wanted, folded) ? 1 : distance(wanted, folded);
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** Letter case and look-alike forms, such as the two Greek mus, cost nothing. */
function fold(name: string): string {
  return name.normalize('NFKC').toLowerCase();
}

function swapsOnePair(a: string, b: string): boolean {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return i + 1 < a.length && a[i] === b[i + 1] && a[i + 1] === b[i] && a.slice(i + 2) === b.slice(i + 2);
}
