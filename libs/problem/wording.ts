import { nearestName } from '#expression';

const LONGEST_QUOTE = 60;

/** A user's text, short enough for a message and safe to store and print. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** `a, b or c`, cut short if there are many. */
export function listed(words: readonly string[], conjunction: 'and' | 'or' = 'and'): string {
  if (words.length > 20) return `${words.slice(0, 20).join(', ')} and ${words.length - 20} more`;
  if (words.length < 2) return words.join('');
  return `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;
}

export function rounded(value: number): string {
  return String(Number(value.toPrecision(6)));
}

/** The candidate that a word most likely misspells, shortens or lengthens. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  const sharesStem = (known: string): boolean =>
    Math.min(known.length, typed.length) >= 3 && (known.startsWith(typed) || typed.startsWith(known));
  return nearestName(word, candidates) ?? candidates.find((candidate) => sharesStem(candidate.toLowerCase()));
}

/** A sentence that offers the nearest candidate, or else all of them. It starts with a space. */
export function suggestion(word: string, candidates: readonly string[], what: string): string {
  const guess = nearest(word, candidates);
  if (guess !== undefined) return ` Did you mean ${quote(guess)}?`;
  return candidates.length === 0 ? ` There are no ${what}.` : ` The ${what} are ${listed(candidates)}.`;
}
