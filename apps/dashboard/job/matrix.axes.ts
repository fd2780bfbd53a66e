import type { JobResult } from '#contract';

import type { Axes } from '../charts/heat.map.js';

/** What the rows and the columns of each matrix stand for. */
const SHAPES: Readonly<Record<string, string>> = {
  A: 'xx',
  B: 'xu',
  C: 'yx',
  Q: 'xx',
  R: 'uu',
  N: 'xu',
  W: 'xx',
  V: 'yy',
  K: 'ux',
  G: 'xy',
};

export function axesOf(matrix: string, { stateNames, inputNames, sensors }: JobResult): Axes {
  const name = (signal: string | undefined, index: number): string => {
    if (signal === 'x') return stateNames[index];
    if (signal === 'u') return inputNames[index];
    return signal === 'y' ? `y(${sensors?.selected[index] ?? index + 1})` : String(index + 1);
  };
  const [rows, columns] = SHAPES[matrix] ?? '';
  return { row: (index) => name(rows, index), column: (index) => name(columns, index) };
}
