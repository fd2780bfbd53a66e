import {
  matrix,
  multiplyInto,
  multiplyTransposeInto,
  transposeMultiplyInto,
  zeros,
  type Matrix,
} from '#linalg';
import type { Block } from '../graph/graph.js';
import { invertNumbers } from '../matrix/invert-numbers.js';

/** Runs one block of a tape: it gathers the operands from their registers and calls a dense kernel. */
export class BlockStep {
  private readonly A: Matrix;
  private readonly B: Matrix;
  private readonly result: Matrix;

  constructor(
    readonly block: Block,
    readonly operandRegisters: Int32Array,
    readonly firstResult: number,
  ) {
    this.A = zeros(block.rows, block.inner);
    this.B = zeros(block.kind === 'product' ? block.inner : 0, block.cols);
    this.result = zeros(block.rows, block.cols);
  }

  forward(registers: Float64Array): void {
    const { A, B, result } = this;
    this.gather(registers, A.data, 0);
    this.gather(registers, B.data, A.data.length);
    if (this.block.kind === 'product') {
      multiplyInto(result, A, B);
    } else {
      const inverse = invertNumbers(A);
      if (inverse) result.data.set(inverse.data);
      else result.data.fill(NaN);
    }
    registers.set(result.data, this.firstResult);
  }

  reverse(adjoints: Float64Array): void {
    const { A, B, result, firstResult } = this;
    const adjoint = matrix(
      result.rows,
      result.cols,
      adjoints.subarray(firstResult, firstResult + result.data.length),
    );
    if (adjoint.data.every((value) => value === 0)) return;
    const byA = zeros(A.rows, A.cols);
    if (this.block.kind === 'product') {
      multiplyTransposeInto(byA, adjoint, B);
      this.scatter(adjoints, transposeMultiplyInto(zeros(B.rows, B.cols), A, adjoint).data, A.data.length);
    } else {
      multiplyTransposeInto(byA, transposeMultiplyInto(byA, result, adjoint, -1), result);
    }
    this.scatter(adjoints, byA.data, 0);
  }

  private gather(registers: Float64Array, operand: Float64Array, start: number): void {
    const { operandRegisters } = this;
    for (let k = 0; k < operand.length; k++) operand[k] = registers[operandRegisters[start + k]];
  }

  private scatter(adjoints: Float64Array, terms: Float64Array, start: number): void {
    const { operandRegisters } = this;
    for (let k = 0; k < terms.length; k++) adjoints[operandRegisters[start + k]] += terms[k];
  }
}
