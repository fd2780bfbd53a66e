import type { Estimate, Rows } from '#contract';

const absent = '–';

/** A number to so many significant digits, with an exponent only where it would otherwise be long. */
export function formatNumber(value: number | null | undefined, digits = 5): string {
  if (value === null || value === undefined) return absent;
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size === 0 || (size >= 1e-3 && size < 1e7)) return String(rounded);
  return rounded.toExponential().replace('e+', 'e');
}

/** A relative change smaller than this is not worth a figure. */
export const leastChange = 1e-5;

/** A fraction as a signed percentage. */
export function formatChange(fraction: number | null): string {
  if (fraction === null) return absent;
  const percent = Math.abs(100 * fraction);
  if (Math.abs(fraction) < leastChange) return fraction === 0 ? '0%' : '≈ 0%';
  return `${fraction < 0 ? '-' : '+'}${percent >= 1 && percent < 1e4 ? percent.toFixed(1) : formatNumber(percent, 2)}%`;
}

/** The standard error to two digits, and the mean to the same place. */
export function formatEstimate(estimate: Estimate | undefined): string {
  if (!estimate || estimate.mean === null) return absent;
  const { mean, standardError } = estimate;
  const decade = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const digits = standardError ? Math.min(Math.max(2 + decade(mean) - decade(standardError), 1), 7) : 5;
  return `${formatNumber(mean, digits)} ± ${formatNumber(standardError, 2)}`;
}

/** A MATLAB literal with every digit. */
export function formatMatrix(rows: Rows): string {
  return `[${rows.map((row) => row.join(' ')).join('; ')}]`;
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${formatNumber(Math.max(ms, 0), ms < 100 ? 2 : 3)} ms`;
  if (ms < 59_950) return `${(ms / 1000).toFixed(1)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
}

/** Such as "1 state" or "4 states". */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}
