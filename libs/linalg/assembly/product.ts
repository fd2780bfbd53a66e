// The matrix product, packed and blocked after Goto and van de Geijn, "Anatomy of High-Performance Matrix
// Multiplication" (2008). Addresses and strides are in bytes, and a stride may be negative.
// Each entry is summed in index order, so the bits of a result do not depend on where its operands lie.

const DEPTH_BLOCK = 256;
const ROW_BLOCK = 128;
const COLUMN_BLOCK = 1024;

const EDGE_TILE = 64;
const PACKED_A = 256;
const PACKED_B = PACKED_A + ROW_BLOCK * DEPTH_BLOCK * 8;

/** The first address that callers may use. */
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
      store<f64>(to, load<f64>(source));
      store<f64>(to, load<f64>(source + second), 8);
      store<f64>(to, load<f64>(source + third), 16);
      store<f64>(to, load<f64>(source + fourth), 24);
    }
  }
}

function storeRow(c: i32, left: v128, right: v128, alpha: v128, accumulate: bool): void {
  left = f64x2.mul(left, alpha);
  right = f64x2.mul(right, alpha);
  if (accumulate) {
    left = f64x2.add(left, v128.load(c));
    right = f64x2.add(right, v128.load(c, 16));
  }
  v128.store(c, left);
  v128.store(c, right, 16);
}

/** One 4 × 4 tile. Its eight sums and their operands just fit the sixteen vector registers. */
function tile(a: i32, b: i32, depth: i32, alpha: f64, accumulate: bool, c: i32, cRow: i32): void {
  let left0 = f64x2.splat(0);
  let right0 = left0;
  let left1 = left0;
  let right1 = left0;
  let left2 = left0;
  let right2 = left0;
  let left3 = left0;
  let right3 = left0;
  const end = a + depth * 32;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    right0 = f64x2.add(right0, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 8);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    right1 = f64x2.add(right1, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 16);
    left2 = f64x2.add(left2, f64x2.mul(factor, left));
    right2 = f64x2.add(right2, f64x2.mul(factor, right));
    factor = v128.load64_splat(a, 24);
    left3 = f64x2.add(left3, f64x2.mul(factor, left));
    right3 = f64x2.add(right3, f64x2.mul(factor, right));
    a += 32;
    b += 32;
  } while (a < end);
  const scale = f64x2.splat(alpha);
  inline.always(storeRow(c, left0, right0, scale, accumulate));
  inline.always(storeRow(c + cRow, left1, right1, scale, accumulate));
  inline.always(storeRow(c + 2 * cRow, left2, right2, scale, accumulate));
  inline.always(storeRow(c + 3 * cRow, left3, right3, scale, accumulate));
}

function storeEdge(rows: i32, cols: i32, accumulate: bool, c: i32, cRow: i32): void {
  for (let i = 0; i < rows; i++, c += cRow) {
    for (let j = 0; j < cols; j++) {
      const value = load<f64>(EDGE_TILE + i * 32 + j * 8);
      store<f64>(c + j * 8, accumulate ? value + load<f64>(c + j * 8) : value);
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
    const rowLimit = upperOnly ? min(m, firstCol + cols) : m;
    for (let level = 0; level < k; level += DEPTH_BLOCK) {
      const depth = min(DEPTH_BLOCK, k - level);
      const add = accumulate || level > 0;
      pack(PACKED_B, b + level * bRow + firstCol * bCol, cols, depth, bCol, bRow);
      for (let firstRow = 0; firstRow < rowLimit; firstRow += ROW_BLOCK) {
        const rows = min(ROW_BLOCK, rowLimit - firstRow);
        pack(PACKED_A, a + firstRow * aRow + level * aCol, rows, depth, aRow, aCol);
        for (let i = 0; i < rows; i += 4) {
          const panelA = PACKED_A + i * depth * 8;
          for (let j = upperOnly ? max(0, firstRow + i - firstCol) : 0; j < cols; j += 4) {
            const panelB = PACKED_B + j * depth * 8;
            const target = c + (firstRow + i) * cRow + (firstCol + j) * 8;
            if (i + 4 <= rows && j + 4 <= cols) {
              tile(panelA, panelB, depth, alpha, add, target, cRow);
            } else {
              tile(panelA, panelB, depth, alpha, false, EDGE_TILE, 32);
              storeEdge(min(4, rows - i), min(4, cols - j), add, target, cRow);
            }
          }
        }
      }
    }
  }
}
