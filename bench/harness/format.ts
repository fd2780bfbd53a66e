import type { Table } from './benchmark.js';

/** Three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1000)} s`;
}

export function ratio(value: number): string {
  return `${figure(value)}×`;
}

export function markdown({ title, method, columns, rows }: Table): string {
  const widths = columns.map((column, k) => Math.max(3, column.length, ...rows.map((row) => row[k].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  return [`### ${title}`, '', method, '', line(columns), line(rule), ...rows.map(line), ''].join('\n');
}
