// Entries of the symmetric Kronecker product of two d × d symmetric matrices S and Z, gathered into a larger matrix.

/** A term is three byte offsets, into a row of the result and twice into a table, a gap, and a weight. */
const TERM = 24;

/** Interleaves the terms' four lists, so that the inner loop reads one stream. */
export function packTerms(count: i32, index: i32, row: i32, column: i32, value: i32, terms: i32): void {
  for (let e = 0; e < count; e++, terms += TERM) {
    store<i32>(terms, load<i32>(index + e * 4) * 8);
    store<i32>(terms, load<i32>(row + e * 4) * 32, 4);
    store<i32>(terms, load<i32>(column + e * 4) * 32, 8);
    store<f64>(terms, load<f64>(value + e * 8), 16);
  }
}

/**
 * For each term e from `first` to `end`, which share their index, and each term f from `first` on, adds
 * tr(Eₑ S E_f Z) to the row `target` at f's index. `table` is room for 4d numbers.
 */
// prettier-ignore
export function addKroneckerRow(
  target: i32, terms: i32, first: i32, end: i32, count: i32, d: i32, s: i32, z: i32, table: i32,
): void {
  const last = terms + count * TERM;
  for (let e = terms + first * TERM; e < terms + end * TERM; e += TERM) {
    // With (a, b) the place of e, entry c of the table is weight × (S_ac, Z_ac) and then (Z_bc, S_bc).
    const a = (load<i32>(e, 4) >> 2) * d;
    const b = (load<i32>(e, 8) >> 2) * d;
    const weight = load<f64>(e, 16);
    for (let c = 0, entry = table; c < d * 8; c += 8, entry += 32) {
      store<f64>(entry, weight * load<f64>(s + a + c));
      store<f64>(entry, weight * load<f64>(z + a + c), 8);
      store<f64>(entry, load<f64>(z + b + c), 16);
      store<f64>(entry, load<f64>(s + b + c), 24);
    }
    for (let f = terms + first * TERM; f < last; f += TERM) {
      const row = table + load<i32>(f, 4);
      const column = table + load<i32>(f, 8);
      const products = f64x2.add(
        f64x2.mul(v128.load(row), v128.load(column, 16)),
        f64x2.mul(v128.load(column), v128.load(row, 16)),
      );
      const sum = f64x2.extract_lane(products, 0) + f64x2.extract_lane(products, 1);
      const entry = target + load<i32>(f);
      store<f64>(entry, load<f64>(entry) + load<f64>(f, 16) * sum);
    }
  }
}
