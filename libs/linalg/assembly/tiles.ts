// The inner loops of a product: `height` × `width` entries of C, summed in registers over `depth` terms.
// A missing row repeats the one before it, a missing column reads what follows in memory, and neither is stored.
// Each shape is written out, because only named locals stay in registers. Unrolling the loops makes V8 spill them.

function storePair(c: i32, sums: v128, alpha: v128, add: bool, count: i32): void {
  sums = f64x2.mul(sums, alpha);
  if (count >= 2) v128.store(c, add ? f64x2.add(sums, v128.load(c)) : sums);
  else store<f64>(c, add ? f64x2.extract_lane(sums, 0) + load<f64>(c) : f64x2.extract_lane(sums, 0));
}

function storeRow(c: i32, left: v128, right: v128, alpha: v128, add: bool, width: i32): void {
  inline.always(storePair(c, left, alpha, add, 2));
  inline.always(storePair(c + 16, right, alpha, add, width - 2));
}

/** Three or four rows and columns. The eight sums and their operands just fit the vector registers. */
// prettier-ignore
export function tile(
  a: i32, aLine: i32, aStep: i32, b: i32, bStep: i32, depth: i32,
  alpha: f64, add: bool, c: i32, cRow: i32, height: i32, width: i32,
): void {
  let left0 = f64x2.splat(0);
  let right0 = left0;
  let left1 = left0;
  let right1 = left0;
  let left2 = left0;
  let right2 = left0;
  let left3 = left0;
  let right3 = left0;
  const line1 = aLine;
  const line2 = 2 * aLine;
  const line3 = min(3, height - 1) * aLine;
  const end = b + depth * bStep;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    right0 = f64x2.add(right0, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + line1);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    right1 = f64x2.add(right1, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + line2);
    left2 = f64x2.add(left2, f64x2.mul(factor, left));
    right2 = f64x2.add(right2, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + line3);
    left3 = f64x2.add(left3, f64x2.mul(factor, left));
    right3 = f64x2.add(right3, f64x2.mul(factor, right));
    a += aStep;
    b += bStep;
  } while (b !== end);
  const scale = f64x2.splat(alpha);
  inline.always(storeRow(c, left0, right0, scale, add, width));
  inline.always(storeRow(c + cRow, left1, right1, scale, add, width));
  inline.always(storeRow(c + 2 * cRow, left2, right2, scale, add, width));
  if (height > 3) inline.always(storeRow(c + 3 * cRow, left3, right3, scale, add, width));
}

/** One or two columns. */
// prettier-ignore
export function narrowTile(
  a: i32, aLine: i32, aStep: i32, b: i32, bStep: i32, depth: i32,
  alpha: f64, add: bool, c: i32, cRow: i32, height: i32, width: i32,
): void {
  let left0 = f64x2.splat(0);
  let left1 = left0;
  let left2 = left0;
  let left3 = left0;
  const line1 = min(1, height - 1) * aLine;
  const line2 = min(2, height - 1) * aLine;
  const line3 = min(3, height - 1) * aLine;
  const end = b + depth * bStep;
  do {
    const left = v128.load(b);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    factor = v128.load64_splat(a + line1);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    factor = v128.load64_splat(a + line2);
    left2 = f64x2.add(left2, f64x2.mul(factor, left));
    factor = v128.load64_splat(a + line3);
    left3 = f64x2.add(left3, f64x2.mul(factor, left));
    a += aStep;
    b += bStep;
  } while (b !== end);
  const scale = f64x2.splat(alpha);
  inline.always(storePair(c, left0, scale, add, width));
  if (height > 1) inline.always(storePair(c + cRow, left1, scale, add, width));
  if (height > 2) inline.always(storePair(c + 2 * cRow, left2, scale, add, width));
  if (height > 3) inline.always(storePair(c + 3 * cRow, left3, scale, add, width));
}

/** One or two rows, of three or four columns. */
// prettier-ignore
export function lowTile(
  a: i32, aLine: i32, aStep: i32, b: i32, bStep: i32, depth: i32,
  alpha: f64, add: bool, c: i32, cRow: i32, height: i32, width: i32,
): void {
  let left0 = f64x2.splat(0);
  let right0 = left0;
  let left1 = left0;
  let right1 = left0;
  const line1 = min(1, height - 1) * aLine;
  const end = b + depth * bStep;
  do {
    const left = v128.load(b);
    const right = v128.load(b, 16);
    let factor = v128.load64_splat(a);
    left0 = f64x2.add(left0, f64x2.mul(factor, left));
    right0 = f64x2.add(right0, f64x2.mul(factor, right));
    factor = v128.load64_splat(a + line1);
    left1 = f64x2.add(left1, f64x2.mul(factor, left));
    right1 = f64x2.add(right1, f64x2.mul(factor, right));
    a += aStep;
    b += bStep;
  } while (b !== end);
  const scale = f64x2.splat(alpha);
  inline.always(storeRow(c, left0, right0, scale, add, width));
  if (height > 1) inline.always(storeRow(c + cRow, left1, right1, scale, add, width));
}
