import type { JobResult } from '#contract';

/** One scalar entry of a parameter. */
export interface ParameterRow {
  readonly label: string;
  readonly baseline: number;
  readonly design: number;
  readonly gradient: number;
  readonly min: number | null;
  readonly max: number | null;
  readonly bound: 'min' | 'max' | 'fixed' | null;
}

export const boundNotes = { min: 'at min', max: 'at max', fixed: 'fixed' };

/** As a fraction of the box. */
const onBound = 1e-9;

function labelOf(name: string, index: number, size: number): string {
  return size === 1 ? name : `${name}(${index + 1})`;
}

/** Each scalar of a design, under the name that an expression would use for it. */
export function designEntries<Value extends number | null = number>(
  design: Record<string, Value | Value[]>,
): [label: string, value: Value][] {
  return Object.entries(design).flatMap(([name, values]) =>
    (Array.isArray(values) ? values : [values]).map((value, index, all): [string, Value] => [
      labelOf(name, index, all.length),
      value,
    ]),
  );
}

function boundOf(value: number, min: number | null, max: number | null): ParameterRow['bound'] {
  if (min !== null && min === max) return 'fixed';
  const slack = min !== null && max !== null ? onBound * (max - min) : 0;
  if (min !== null && value <= min + slack) return 'min';
  return max !== null && value >= max - slack ? 'max' : null;
}

export function parameterRows(result: JobResult): ParameterRow[] {
  return result.parameters.flatMap(({ name, size, min, max }) => {
    const [baseline, design, gradient] = [result.baseline.design, result.design, result.gradient].map(
      (values) => [values[name]].flat(),
    );
    return design.map((value, index) => ({
      label: labelOf(name, index, size),
      baseline: baseline[index],
      design: value,
      gradient: gradient[index],
      min: min[index],
      max: max[index],
      bound: boundOf(value, min[index], max[index]),
    }));
  });
}
