import { fromFunction, type Matrix, sizeError, zeros } from './matrix.js';

/** A copy of the `rows` × `cols` block whose first entry is (top, left). */
export function block(A: Matrix, top: number, left: number, rows: number, cols: number): Matrix {
  const result = zeros(rows, cols);
  if (top + rows > A.rows || left + cols > A.cols) throw sizeError('cut a block between', A, result);
  for (let i = 0; i < rows; i++) {
    const start = (top + i) * A.cols + left;
    for (let j = 0; j < cols; j++) result.data[i * cols + j] = A.data[start + j];
  }
  return result;
}

/** Writes B into `out`, with its first entry at (top, left). */
export function setBlock(out: Matrix, top: number, left: number, B: Matrix): void {
  const { rows, cols, data } = B;
  if (top + rows > out.rows || left + cols > out.cols) throw sizeError('place a block between', out, B);
  for (let i = 0; i < rows; i++) {
    const start = (top + i) * out.cols + left;
    for (let j = 0; j < cols; j++) out.data[start + j] = data[i * cols + j];
  }
}

/** Joins a grid of blocks. Null is a block of zeros, sized by the others in its row and column. */
export function fromBlocks(grid: readonly (readonly (Matrix | null)[])[]): Matrix {
  const heights = grid.map((row) => row.find((part) => part)?.rows ?? 0);
  const widths = (grid[0] ?? []).map((_, j) => grid.find((row) => row[j])?.[j]?.cols ?? 0);
  const total = (sizes: number[]): number => sizes.reduce((sum, size) => sum + size, 0);
  const result = zeros(total(heights), total(widths));
  for (let i = 0, top = 0; i < heights.length; top += heights[i++]) {
    for (let j = 0, left = 0; j < widths.length; left += widths[j++]) {
      const part = grid[i][j];
      if (!part) continue;
      if (part.rows !== heights[i] || part.cols !== widths[j]) throw sizeError('join', part, result);
      setBlock(result, top, left, part);
    }
  }
  return result;
}

export function blockDiagonal(...parts: Matrix[]): Matrix {
  return fromBlocks(parts.map((part, i) => parts.map((_, j) => (i === j ? part : null))));
}

/** The listed rows and columns, in the order listed. Null keeps all of them. */
export function select(A: Matrix, rows: ArrayLike<number> | null, cols: ArrayLike<number> | null): Matrix {
  return fromFunction(
    rows?.length ?? A.rows,
    cols?.length ?? A.cols,
    (i, j) => A.data[(rows ? rows[i] : i) * A.cols + (cols ? cols[j] : j)],
  );
}
