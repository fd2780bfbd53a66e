import type { ConstraintResult, JobResult } from '#contract';

export interface CostRow {
  readonly part: 'design' | 'control' | 'estimation' | 'total';
  readonly baseline: number | null;
  readonly design: number;
  readonly change: number | null;
}

/** Null where there is nothing to compare with. */
export function relativeChange(before: number | null | undefined, after: number): number | null {
  if (before === after) return 0;
  return before ? (after - before) / Math.abs(before) : null;
}

/** The parts of the cost that the problem has, and then their total. */
export function costRows({ baseline, cost }: JobResult): CostRow[] {
  return (['design', 'control', 'estimation', 'total'] as const)
    .filter((part) => part === 'total' || cost[part] !== 0 || baseline.cost?.[part])
    .map((part) => ({
      part,
      baseline: baseline.cost?.[part] ?? null,
      design: cost[part],
      change: relativeChange(baseline.cost?.[part], cost[part]),
    }));
}

/** The rows of a vector constraint share one text, so each is given its number. */
export function constraintRows({ constraints }: Pick<JobResult, 'constraints'>): ConstraintResult[] {
  let row = 0;
  return constraints.map((constraint, index) => {
    const { text } = constraint;
    row = constraints[index - 1]?.text === text ? row + 1 : 1;
    const alone = row === 1 && constraints[index + 1]?.text !== text;
    return alone ? constraint : { ...constraint, text: `${text} (row ${row})` };
  });
}
