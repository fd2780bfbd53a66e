import { ExpressionError, matrixValue, SymbolicMatrix, Tape } from '#expression';
import { describe, expect, it } from 'vitest';
import { definitions, expressions } from './corpus.js';
import recorded from './octave.json';
import { expectClose, model, thrownBy } from './support.js';

const texts = Object.fromEntries(definitions);

function answerTo(text: string) {
  const [rows, cols, ...values] = recorded[text]
    .split(' ')
    .map((word) => Number(word.replace('Inf', 'Infinity')));
  return { shape: `${rows}×${cols}`, values };
}

const refused = expressions.filter((text) => recorded[text] === 'refused');
const accepted = expressions.filter((text) => recorded[text] !== 'refused');

describe('an expression means what it means in Octave', () => {
  it.each(accepted)('%j', (text) => {
    const matrix = model(texts).read(text);
    expect(matrix.shape).toBe(answerTo(text).shape);
    expectClose(matrix.values(), answerTo(text).values);
  });

  it.each(refused)('%j is refused', (text) => {
    expect(thrownBy(() => model(texts).read(text)).place.label).toMatch(/^\//);
  });

  it('gives the same values on a tape, where the names are variables', () => {
    let compared = 0;
    for (const text of accepted) {
      const { graph, scope, read } = model(texts);
      const names = ['a', 'b', 'k', 'r', 'c', 'A', 'S', 'P'];
      const constants = names.map(read);
      const variables = constants.map(({ rows, cols }, k) =>
        SymbolicMatrix.variables(graph, names[k], rows, cols),
      );
      names.forEach((name, k) => scope.define(name, () => matrixValue(variables[k])));
      let matrix;
      try {
        matrix = read(text);
      } catch (error) {
        if (error instanceof ExpressionError && /must be constant/.test(error.message)) continue;
        throw error;
      }
      const tape = new Tape(variables, [matrix]);
      constants.forEach((constant, k) => tape.inputs[k].set(constant.values()));
      tape.run();
      expect(matrix.shape, text).toBe(answerTo(text).shape);
      expectClose(tape.outputs[0], answerTo(text).values, 1e-12);
      if (!matrix.isConstant()) compared++;
    }
    expect(compared).toBeGreaterThan(250);
  });
});
