import { Graph } from '../graph/graph.js';
import type { SymbolicMatrix } from '../matrix/symbolic-matrix.js';
import { explainSlope, explainValue } from './explain.js';
import { compileProgram, type Program } from './program.js';
import { sweepForward, sweepReverse } from './sweeps.js';

/** Lost to rounding beside any ordinary number, yet its fourth power is still far from underflow. */
const JUST_ABOVE_ZERO = 2 ** -200;

/** The arrays of the reverse sweep, which many tapes never run. */
interface Adjoints {
  readonly registers: Float64Array;
  readonly allSeeds: Float64Array;
  readonly seeds: readonly Float64Array[];
  readonly gradients: readonly Float64Array[];
}

/** Consecutive views of `whole`, one for each matrix. */
function views(whole: Float64Array, start: number, matrices: readonly { length: number }[]): Float64Array[] {
  let end = start;
  return matrices.map(({ length }) => whole.subarray(end, (end += length)));
}

/**
 * A compiled function from matrices of variables to matrices of expressions. It owns its arrays, all row by
 * row, and reuses them on every run.
 */
export class Tape {
  /** Written by the caller before `run`. */
  readonly inputs: readonly Float64Array[];
  /** To be read only: constant entries are written just once. */
  readonly outputs: readonly Float64Array[];

  private readonly program: Program;
  private readonly allOutputs: Float64Array;
  private readonly constantsAreFinite: boolean;
  private adjoints?: Adjoints;

  constructor(inputs: readonly SymbolicMatrix[], outputs: readonly SymbolicMatrix[]) {
    this.program = compileProgram((outputs[0] ?? inputs[0])?.graph ?? new Graph(), inputs, outputs);
    const { registers, firstInput, outputRegisters } = this.program;
    this.allOutputs = new Float64Array(outputRegisters.length);
    for (let k = 0; k < outputRegisters.length; k++) this.allOutputs[k] = registers[outputRegisters[k]];
    this.constantsAreFinite = this.allOutputs.every(Number.isFinite);
    this.inputs = views(
      registers,
      firstInput,
      inputs.map((input) => input.entries),
    );
    this.outputs = views(
      this.allOutputs,
      0,
      outputs.map((output) => output.entries),
    );
  }

  /** The number of instructions. */
  get length(): number {
    return this.program.nodes.length;
  }

  /** The weight of each output entry, written by the caller before `reverse`. */
  get seeds(): readonly Float64Array[] {
    return this.adjointArrays().seeds;
  }

  /** For each input, the derivative of the weighted sum of the outputs. */
  get gradients(): readonly Float64Array[] {
    return this.adjointArrays().gradients;
  }

  /** Computes the outputs, and says whether all of them are finite. */
  run(): boolean {
    const { registers, outputRegisters, varyingOutputs } = this.program;
    const { allOutputs } = this;
    sweepForward(this.program, 0);
    // Zero times a number is zero only if the number is finite.
    let probe = 0;
    for (let k = 0; k < varyingOutputs.length; k++) {
      const at = varyingOutputs[k];
      probe += 0 * (allOutputs[at] = registers[outputRegisters[at]]);
    }
    return probe === 0 && this.constantsAreFinite;
  }

  /** Computes the gradients at the inputs of the last run, and says whether all of them are finite. */
  reverse(): boolean {
    if (!this.sweepSeeds() && this.gradientsAreFinite()) {
      // The slope of sqrt(p)^2 at zero is its limit from the right.
      sweepForward(this.program, JUST_ABOVE_ZERO);
      this.sweepSeeds();
      sweepForward(this.program, 0);
    }
    return this.gradientsAreFinite();
  }

  /**
   * `reverse`, for seeds that themselves change with the outputs. It also fails where an output has an infinite
   * slope and a zero seed: a cost in the square of the output sqrt(p) has that seed at zero, yet a slope in p.
   */
  reverseStrictly(): boolean {
    if (this.sweepSeeds()) return this.gradientsAreFinite();
    this.sweepSeeds(this.adjointArrays().allSeeds.map((_, k) => 2 + Math.cos(k * k)));
    return this.gradientsAreFinite() && this.reverse();
  }

  /** After `run` or `reverse` returned false: the operation at fault and the text it came from, as a clause. */
  explain(): string {
    const output = this.allOutputs.findIndex((value) => !Number.isFinite(value));
    return output >= 0
      ? explainValue(this.program, this.program.outputRegisters[output])
      : explainSlope(this.program, this.adjointArrays().registers);
  }

  private sweepSeeds(allSeeds = this.adjointArrays().allSeeds): boolean {
    const { outputRegisters, varyingOutputs } = this.program;
    const { registers } = this.adjointArrays();
    registers.fill(0);
    for (let k = 0; k < varyingOutputs.length; k++) {
      registers[outputRegisters[varyingOutputs[k]]] += allSeeds[varyingOutputs[k]];
    }
    return sweepReverse(this.program, registers);
  }

  private gradientsAreFinite(): boolean {
    const { firstInput, variables } = this.program;
    const { registers } = this.adjointArrays();
    let probe = 0;
    for (let k = 0; k < variables.length; k++) probe += 0 * registers[firstInput + k];
    return probe === 0;
  }

  private adjointArrays(): Adjoints {
    if (!this.adjoints) {
      const registers = new Float64Array(this.program.registers.length);
      const allSeeds = new Float64Array(this.allOutputs.length);
      const gradients = views(registers, this.program.firstInput, this.inputs);
      this.adjoints = { registers, allSeeds, seeds: views(allSeeds, 0, this.outputs), gradients };
    }
    return this.adjoints;
  }
}
