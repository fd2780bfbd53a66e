import type { Block } from '../graph/graph.js';
import { invertDense, multiplyDense, transposeDense } from '../matrix/dense.js';

/** Runs one block of a tape: it gathers the operands from their registers and calls a dense kernel. */
export class BlockStep {
  private readonly operands: Float64Array;
  private readonly A: Float64Array;
  private readonly B: Float64Array;
  private result?: Float64Array;

  constructor(
    readonly block: Block,
    readonly operandRegisters: Int32Array,
    readonly firstResult: number,
  ) {
    this.operands = new Float64Array(operandRegisters.length);
    this.A = this.operands.subarray(0, block.rows * block.inner);
    this.B = this.operands.subarray(block.rows * block.inner);
  }

  forward(registers: Float64Array): void {
    const { kind, rows, inner, cols } = this.block;
    const { operands, operandRegisters } = this;
    this.result ??= this.resultIn(registers);
    for (let k = 0; k < operands.length; k++) operands[k] = registers[operandRegisters[k]];
    if (kind === 'inverse') invertDense(rows, this.A, this.result);
    else multiplyDense(rows, inner, cols, this.A, this.B, this.result);
  }

  reverse(adjoints: Float64Array): void {
    const { kind, rows, inner, cols } = this.block;
    const adjoint = this.resultIn(adjoints);
    if (adjoint.every((value) => value === 0)) return;
    const terms = new Float64Array(this.operands.length);
    if (kind === 'inverse') {
      const Xt = transposed(rows, rows, this.result!).map((value) => -value);
      const half = new Float64Array(Xt.length);
      multiplyDense(rows, rows, rows, Xt, adjoint, half);
      multiplyDense(rows, rows, rows, half, transposed(rows, rows, this.result!), terms);
    } else {
      multiplyDense(
        rows,
        cols,
        inner,
        adjoint,
        transposed(inner, cols, this.B),
        terms.subarray(0, this.A.length),
      );
      multiplyDense(
        inner,
        rows,
        cols,
        transposed(rows, inner, this.A),
        adjoint,
        terms.subarray(this.A.length),
      );
    }
    for (let k = 0; k < terms.length; k++) adjoints[this.operandRegisters[k]] += terms[k];
  }

  resultIn(registers: Float64Array): Float64Array {
    return registers.subarray(this.firstResult, this.firstResult + this.block.rows * this.block.cols);
  }
}

function transposed(rows: number, cols: number, a: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  transposeDense(rows, cols, a, result);
  return result;
}
