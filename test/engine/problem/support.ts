import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

import { Tape, type SymbolicMatrix } from '#expression';
import { compileProblem, readProblem } from '#problem';

import { merged } from '../../reference/cases.js';

export const EXAMPLES = ['suspension', 'spacecraft', 'hvdc', 'pll', 'distillation'];

export const example = (name: string) =>
  readFileSync(new URL(`../../../examples/${name}.yaml`, import.meta.url), 'utf8');

const outcomeOf = (input: unknown) =>
  typeof input === 'string' || input instanceof Uint8Array ? readProblem(input) : compileProblem(input);

/** Compiles text, bytes or plain data, which must have no fault. */
export function compiled(input: unknown): any {
  const outcome = outcomeOf(input);
  if (outcome.status !== 'compiled') expect.fail(JSON.stringify(outcome.faults, null, 1));
  return outcome.problem;
}

export function faultsOf(input: unknown, status = 'faulty') {
  const outcome = outcomeOf(input);
  expect(outcome.status).toBe(status);
  return outcome.status === 'compiled' ? [] : outcome.faults;
}

/** The document must have this one fault and no other. */
export function expectFault(input: unknown, pointer: string, message: RegExp) {
  expect(faultsOf(input)).toMatchObject([{ pointer, message: expect.stringMatching(message) }]);
}

export { merged };

/** A mass on a spring, as matrices. */
export const cart = (patch: object = {}) =>
  merged(
    {
      definitions: { mass: 2 },
      parameters: [{ name: 'k', nominal: 3, min: 1, max: 5 }],
      plant: { time: 'continuous', dt: 0.1, A: '[0 1; -k/mass -0.5]', B: '[0; 1/mass]', C: [1, 0] },
      noise: { W: 0.01, V: 0.1 },
      weights: { Q: [4, 1], R: 2 },
    },
    patch,
  );

/** A pendulum, as equations. */
export const pendulum = (patch: object = {}) =>
  merged(
    cart({
      plant: {
        A: null,
        B: null,
        C: null,
        states: [
          { name: 'angle', dynamics: 'rate' },
          { name: 'rate', dynamics: '-k*sin(angle) + torque/mass' },
        ],
        inputs: [{ name: 'torque', min: -1, max: 'k' }],
        outputs: 'angle^2 + angle + 0.5*torque',
      },
    }),
    patch,
  );

/** The rows of a matrix at the baseline design, and at these states and inputs. */
export function rowsOf(problem: any, matrix: SymbolicMatrix, states: number[] = [], inputs: number[] = []) {
  const tape = new Tape(
    [problem.parameters.variables, problem.states.variables, problem.inputs.variables],
    [matrix],
  );
  [problem.parameters.at, states, inputs].forEach((values, index) => tape.inputs[index].set(values));
  tape.run();
  return Array.from({ length: matrix.rows }, (_, i) =>
    Array.from(tape.outputs[0].subarray(i * matrix.cols, (i + 1) * matrix.cols), (value) => value + 0),
  );
}
