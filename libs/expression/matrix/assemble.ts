import { ExpressionError } from '../expression-error.js';
import { ZERO, type Graph } from '../graph/graph.js';
import { SymbolicMatrix } from './symbolic-matrix.js';

type Side = 'rows' | 'cols';

/** Drops the empty parts that MATLAB lets pass, and checks that the rest agree along one side. */
function conforming(
  parts: readonly SymbolicMatrix[],
  side: Side,
  arrangement: string,
): readonly SymbolicMatrix[] {
  if (parts.every((part) => part[side] === parts[0][side])) return parts;
  const sized = parts.filter((part) => part.rows + part.cols > 0);
  const kept = sized.every((part) => part[side] === sized[0][side])
    ? sized
    : sized.filter((part) => part.rows + part.cols > 1);
  const odd = kept.find((part) => part[side] !== kept[0][side]);
  if (odd) {
    const differing = side === 'rows' ? 'rows' : 'columns';
    throw new ExpressionError(
      'size',
      `A ${kept[0].shape} and a ${odd.shape} part cannot be put ${arrangement}: their numbers of ${differing} differ.`,
    );
  }
  return kept;
}

function total(parts: readonly SymbolicMatrix[], side: Side): number {
  return parts.reduce((sum, part) => sum + part[side], 0);
}

function paste(target: SymbolicMatrix, part: SymbolicMatrix, row: number, col: number): void {
  for (let i = 0; i < part.rows; i++) {
    for (let j = 0; j < part.cols; j++) target.entries[(row + i) * target.cols + col + j] = part.get(i, j);
  }
}

function placeInTurn(
  target: SymbolicMatrix,
  parts: readonly SymbolicMatrix[],
  down: boolean,
  across: boolean,
): SymbolicMatrix {
  let [row, col] = [0, 0];
  for (const part of parts) {
    paste(target, part, row, col);
    if (down) row += part.rows;
    if (across) col += part.cols;
  }
  return target;
}

export function stackVertically(graph: Graph, parts: readonly SymbolicMatrix[]): SymbolicMatrix {
  const kept = conforming(parts, 'cols', 'one above the other');
  return placeInTurn(SymbolicMatrix.zeros(graph, total(kept, 'rows'), kept[0]?.cols ?? 0), kept, true, false);
}

export function stackHorizontally(graph: Graph, parts: readonly SymbolicMatrix[]): SymbolicMatrix {
  const kept = conforming(parts, 'rows', 'side by side');
  return placeInTurn(SymbolicMatrix.zeros(graph, kept[0]?.rows ?? 0, total(kept, 'cols')), kept, false, true);
}

export function blockDiagonal(graph: Graph, parts: readonly SymbolicMatrix[]): SymbolicMatrix {
  return placeInTurn(
    SymbolicMatrix.zeros(graph, total(parts, 'rows'), total(parts, 'cols')),
    parts,
    true,
    true,
  );
}

/** The square matrix with `vector` on its diagonal, or on the one `offset` places above it. */
export function diagonal(vector: SymbolicMatrix, offset = 0): SymbolicMatrix {
  const size = vector.count + Math.abs(offset);
  return SymbolicMatrix.build(vector.graph, size, size, (i, j) =>
    j - i === offset ? vector.entries[Math.min(i, j)] : ZERO,
  );
}
