import { type SymbolicMatrix, Tape } from '#expression';
import { type Matrix, matrix } from '#linalg';

/** A tape whose outputs, and their seeds, are matrices with names. */
export class MatrixTape<Name extends string> extends Tape {
  readonly values: Readonly<Record<Name, Matrix>>;
  private namedSeeds?: Readonly<Record<Name, Matrix>>;

  constructor(
    inputs: readonly SymbolicMatrix[],
    private readonly expressions: Readonly<Record<Name, SymbolicMatrix>>,
  ) {
    super(inputs, Object.values(expressions));
    this.values = this.named(this.outputs);
  }

  /** The weight of each output in `reverse`. */
  get weights(): Readonly<Record<Name, Matrix>> {
    return (this.namedSeeds ??= this.named(this.seeds));
  }

  private named(arrays: readonly Float64Array[]): Record<Name, Matrix> {
    const entries = Object.entries<SymbolicMatrix>(this.expressions);
    const matrices = entries.map(([name, { rows, cols }], k) => [name, matrix(rows, cols, arrays[k])]);
    return Object.fromEntries(matrices) as Record<Name, Matrix>;
  }
}
