// The fixed-γ H-infinity program as the paper states it, with its sign corrected and nothing eliminated:
// minimise tr T over Y, L and T, subject to [T, ·; E, Y] ⪰ 0 and the four-block bounded-real inequality.
import {
  add,
  fromBlocks,
  identity,
  type Matrix,
  multiply,
  semidefiniteRoot,
  subtract,
  trace,
  zeros,
} from '#linalg';
import type { Plant } from '../../libs/codesign/steady-state/half.types.js';

type Unknowns = Readonly<Record<'Y' | 'L' | 'T', Matrix>>;

/** In SDPA's format. The plant must have no cross weight. */
export function paperProgram({ A, B, Q, R, W }: Plant, gammaSquared: number): string {
  const { rows: n, cols: m } = B;
  const [E, rootQ, rootR] = [W, Q, R].map((M) => semidefiniteRoot(M));

  // Only the lower triangles are filled in, and only they are read.
  const inequalities = ({ Y, L, T }: Unknowns): Matrix[] => [
    fromBlocks([
      [T, null],
      [E, Y],
    ]),
    fromBlocks([
      [Y, null, null, null, null],
      [null, identity(n, gammaSquared), null, null, null],
      [add(multiply(A, Y), multiply(B, L)), E, Y, null, null],
      [multiply(rootQ, Y), null, null, identity(n), null],
      [multiply(rootR, L), null, null, null, identity(m)],
    ]),
  ];

  const origin = { Y: zeros(n), L: zeros(m, n), T: zeros(n) };
  const constants = inequalities(origin);
  const basis = [...basisOf(origin)];
  const lines = [
    basis.length,
    constants.length,
    constants.map(({ rows }) => rows).join(' '),
    basis.map(({ T }) => trace(T)).join(' '),
    ...constants.flatMap((M, block) => entriesOf(0, block, subtract(zeros(M.rows), M))),
    ...basis.flatMap((unit, k) =>
      inequalities(unit).flatMap((M, block) => entriesOf(k + 1, block, subtract(M, constants[block]))),
    ),
  ];
  return `${lines.join('\n')}\n`;
}

/** The unknowns with one free entry at 1, for each entry in turn. */
function* basisOf(origin: Unknowns): Generator<Unknowns> {
  for (const [name, { rows, cols }] of Object.entries(origin)) {
    const symmetric = name !== 'L';
    for (let i = 0; i < rows; i++) {
      for (let j = symmetric ? i : 0; j < cols; j++) {
        const unit = zeros(rows, cols);
        unit.data[i * cols + j] = 1;
        if (symmetric) unit.data[j * cols + i] = 1;
        yield { ...origin, [name]: unit };
      }
    }
  }
}

function entriesOf(unknown: number, block: number, { rows, data }: Matrix): string[] {
  const lines: string[] = [];
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j <= i; j++) {
      if (data[i * rows + j] !== 0)
        lines.push(`${unknown} ${block + 1} ${j + 1} ${i + 1} ${data[i * rows + j]}`);
    }
  }
  return lines;
}
