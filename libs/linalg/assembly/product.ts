// The matrix product, packed and blocked after Goto and van de Geijn, "Anatomy of High-Performance Matrix
// Multiplication" (2008). Addresses and strides are in bytes, and a stride may be negative.
// Each entry is summed in index order, so the bits of a result do not depend on where its operands lie.

import { lowTile, narrowTile, tile } from './tiles';

const DEPTH_BLOCK = 256;
const COLUMN_BLOCK = 256;
/** A matrix with no more entries than this stays in the first-level cache, so packing it gains nothing. */
const CACHED_ENTRIES = 2304;

/** The compiler puts its own data, the tables of `pow`, below this. */
const PACKED_A = 16_384;
const PACKED_B = PACKED_A + 4 * DEPTH_BLOCK * 8;

/** The first address that callers may use. They leave one number's room after their last operand. */
export function workspaceStart(): i32 {
  return PACKED_B + COLUMN_BLOCK * DEPTH_BLOCK * 8;
}

/** Interleaves `count` lines four at a time. A short last panel repeats its last line, whose results are dropped. */
function pack(to: i32, from: i32, count: i32, depth: i32, lineStride: i32, depthStride: i32): void {
  for (let line = 0; line < count; line += 4) {
    let source = from + line * lineStride;
    const end = to + depth * 32;
    const last = min(3, count - line - 1);
    if (last === 3 && lineStride === 8) {
      for (; to < end; to += 32, source += depthStride) {
        v128.store(to, v128.load(source));
        v128.store(to, v128.load(source, 16), 16);
      }
      continue;
    }
    const second = min(1, last) * lineStride;
    const third = min(2, last) * lineStride;
    const fourth = last * lineStride;
    for (; to < end; to += 32, source += depthStride) {
      v128.store(to, v128.load64_lane(source + second, v128.load64_zero(source), 1));
      v128.store(to, v128.load64_lane(source + fourth, v128.load64_zero(source + third), 1), 16);
    }
  }
}

/**
 * C = alpha A B, or C += alpha A B, for an m × k matrix A and a k × n matrix B, with k > 0.
 * With `upperOnly`, tiles wholly below the diagonal are skipped.
 */
// prettier-ignore
export function product(
  m: i32, n: i32, k: i32, alpha: f64,
  a: i32, aRow: i32, aCol: i32,
  b: i32, bRow: i32, bCol: i32,
  c: i32, cRow: i32, accumulate: bool, upperOnly: bool,
): void {
  for (let firstCol = 0; firstCol < n; firstCol += COLUMN_BLOCK) {
    const cols = min(COLUMN_BLOCK, n - firstCol);
    const rows = upperOnly ? min(m, firstCol + cols) : m;
    for (let level = 0; level < k; level += DEPTH_BLOCK) {
      const depth = min(DEPTH_BLOCK, k - level);
      const add = accumulate || level > 0;
      const small = depth * cols <= CACHED_ENTRIES;
      const blockB = b + level * bRow + firstCol * bCol;
      const packB = !small || bCol !== 8;
      if (packB) pack(PACKED_B, blockB, cols, depth, bCol, bRow);
      for (let i = 0; i < rows; i += 4) {
        const height = min(4, rows - i);
        const stripA = a + i * aRow + level * aCol;
        if (!small) pack(PACKED_A, stripA, height, depth, aRow, aCol);
        for (let j = upperOnly ? max(0, i - firstCol) : 0; j < cols; j += 4) {
          const target = c + i * cRow + (firstCol + j) * 8;
          const width = min(4, cols - j);
          const panelB = packB ? PACKED_B + j * depth * 8 : blockB + j * 8;
          const stepB = packB ? 32 : bRow;
          const panelA = small ? stripA : PACKED_A;
          const lineA = small ? aRow : 8;
          const stepA = small ? aCol : 32;
          if (width <= 2) inline.always(narrowTile(panelA, lineA, stepA, panelB, stepB, depth, alpha, add, target, cRow, height, width));
          else if (height <= 2) inline.always(lowTile(panelA, lineA, stepA, panelB, stepB, depth, alpha, add, target, cRow, height, width));
          else if (small) inline.always(tile(stripA, aRow, aCol, panelB, stepB, depth, alpha, add, target, cRow, height, width));
          else packedTile(panelB, depth, alpha, add, target, cRow, height, width);
        }
      }
    }
  }
}

// prettier-ignore
function packedTile(b: i32, depth: i32, alpha: f64, add: bool, c: i32, cRow: i32, height: i32, width: i32): void {
  inline.always(tile(PACKED_A, 8, 32, b, 32, depth, alpha, add, c, cRow, height, width));
}
