import { describe, expect, it } from 'vitest';

import { SymbolicMatrix } from '#expression';
import { summarize } from '#problem';

import { cart, compiled, example, pendulum, rowsOf } from './support.js';

const modelOf = (problem: any) => problem.scenarios[0].model;
const warningsOf = (document: unknown) =>
  compiled(document).warnings.map(({ code, pointer }: any) => `${code} ${pointer}`);

describe('the examples', () => {
  it.each([
    ['suspension', [3, 4, 1, 1, 2], { control: 'riccati', estimation: 'riccati' }],
    ['spacecraft', [3, 6, 3, 6, 1], { control: 'riccati', estimation: 'riccati' }],
    ['hvdc', [15, 30, 15, 15, 1], { control: 'sdp', estimation: 'sdp' }],
    ['pll', [6, 9, 3, 6, 1], {}],
    ['distillation', [6, 12, 1, 3, 1], {}],
  ])('%s has its sizes and routes, and no warning', (name, sizes, routes) => {
    const summary = summarize(compiled(example(name)));
    expect([Object.values(summary.sizes), summary.routes, summary.warnings]).toEqual([sizes, routes, []]);
  });
});

describe('values', () => {
  it.each([
    [
      [
        [0, 1],
        [-2, -3],
      ],
    ],
    [
      [
        ['0', '2/mass'],
        ['-mass', '-k'],
      ],
    ],
    [['[0 1]', '[-2 -3]']],
    [[['[0; -2]', '[1; -3]']]],
    ['[[0, 1], [-2, -3]]'],
    ['[0 1\n −2\u00a0−3];'],
  ])('A may be %j', (A) => {
    const problem = compiled(cart({ plant: { A } }));
    expect(rowsOf(problem, modelOf(problem).linear.A)).toEqual([
      [0, 1],
      [-2, -3],
    ]);
  });

  it('turns vectors the way their fields need', () => {
    const problem = compiled(
      cart({ plant: { B: '[5 6]', C: '[7; 8]' }, weights: { N: '[0.1 0.2]' }, prior: { mean: '[1 2]' } }),
    );
    const { linear, weights, prior } = modelOf(problem);
    expect([linear.B, linear.C, weights.N, prior.mean].map((matrix) => rowsOf(problem, matrix))).toEqual([
      [[5], [6]],
      [[7, 8]],
      [[0.1], [0.2]],
      [[1], [2]],
    ]);
  });

  it('gives a single state one channel per entry', () => {
    const problem = compiled(cart({ plant: { A: -1, B: [1, 2, 3], C: '[4 5]' }, weights: { Q: 1 } }));
    const { B, C, D } = modelOf(problem).linear;
    expect([B, C, D].map((matrix) => matrix.shape)).toEqual(['1×3', '2×1', '2×3']);
  });

  it('expands numbers and vectors to diagonals', () => {
    const problem = compiled(cart({ noise: { W: 'k' } }));
    const { noise, weights, prior } = modelOf(problem);
    expect(
      [noise.W, weights.Q, weights.terminal, prior.covariance].map((matrix) => rowsOf(problem, matrix)),
    ).toEqual([
      [
        [3, 0],
        [0, 3],
      ],
      [
        [4, 0],
        [0, 1],
      ],
      [
        [4, 0],
        [0, 1],
      ],
      [
        [0, 0],
        [0, 0],
      ],
    ]);
  });

  it.each([
    "[1 1/3]'*[1 1/3]",
    "[0.1 k; 0.3 3*k]*[2 0.7; 0.7 1]*[0.1 k; 0.3 3*k]'",
    '[1e12 1; 1 1e-12]',
    '[1 0; 0 -1e-15]',
    '[1 0.1+0.2; 0.3 1]',
  ])('takes Q = %s for semidefinite, and makes it symmetric node for node', (Q) => {
    const matrix = modelOf(compiled(cart({ weights: { Q } }))).weights.Q;
    expect(matrix.get(0, 1)).toBe(matrix.get(1, 0));
  });

  it('lets names hide built-in ones, in any order and any script', () => {
    const definitions = JSON.parse(
      '{"mass": "constructor*ω", "constructor": "x + pi", "ω": "dt", "x": 1, "pi": 3, "dt": 0.5}',
    );
    const problem = compiled(cart({ definitions }));
    expect(rowsOf(problem, modelOf(problem).linear.B)).toEqual([[0], [0.5]]);
    expect(modelOf(problem).dt).toBe(0.1);
  });

  it('warns when a vector parameter is broadcast against a row', () => {
    const parameters = [...cart().parameters, { name: 'p', size: 2, min: 0, max: 1 }];
    expect(warningsOf(cart({ parameters, designCost: 'norm(p - [1 2])' }))).toEqual([
      'list-broadcast /designCost',
    ]);
    expect(warningsOf(cart({ parameters, designCost: "norm(p - [1 2]')" }))).toEqual([]);
  });

  it('warns when a list is broadcast against a row', () => {
    expect(warningsOf(cart({ definitions: { v: [1, 2] }, plant: { A: 'k*v .* [1 2]' } }))).toEqual([
      'list-broadcast /plant/A',
    ]);
    expect(warningsOf(cart({ definitions: { v: [1, 2] }, plant: { A: "k*v .* v'" } }))).toEqual([]);
  });
});

describe('plants', () => {
  it('gives a matrix plant its equations', () => {
    const problem = compiled(cart({ plant: { D: 4 } }));
    const { dynamics, outputs } = modelOf(problem);
    expect(rowsOf(problem, dynamics, [1, 2], [3])).toEqual([[2], [-1.5 - 1 + 1.5]]);
    expect(rowsOf(problem, outputs, [1, 2], [3])).toEqual([[13]]);
    expect([problem.states.names, problem.inputs.names]).toEqual([['x(1)', 'x(2)'], ['u']]);
  });

  it('lets other fields name the matrices, as the plant has turned them', () => {
    const scenarios = [{}, { set: { mass: 4 } }];
    const problem = compiled(
      cart({ plant: { C: [1, 2] }, weights: { Q: "C'*C" }, noise: { W: "B*B'" }, scenarios }),
    );
    expect(rowsOf(problem, modelOf(problem).weights.Q)).toEqual([
      [1, 2],
      [2, 4],
    ]);
    expect(problem.scenarios.map(({ model }: any) => rowsOf(problem, model.noise.W)[1][1])).toEqual([
      1 / 4,
      1 / 16,
    ]);
  });

  it('linearises at an operating point that depends on the design', () => {
    const problem = compiled(
      pendulum({ plant: { operatingPoint: { angle: 0.5, torque: 'mass*k*sin(0.5)' } } }),
    );
    const { A, B, C, D } = modelOf(problem).linear;
    expect([A, B, C, D].map((matrix) => rowsOf(problem, matrix))).toEqual([
      [
        [0, 1],
        [-3 * Math.cos(0.5), 0],
      ],
      [[0], [0.5]],
      [[2, 0]],
      [[0.5]],
    ]);
    expect(problem.warnings).toEqual([]);
  });

  it('warns of an operating point that is no equilibrium, at the baseline or elsewhere in the box', () => {
    const message = (operatingPoint: object) =>
      compiled(pendulum({ plant: { operatingPoint } })).warnings[0]?.message;
    expect(message({ angle: 0.5 })).toMatch(
      /not an equilibrium at the baseline design: rate moves by -1.438/,
    );
    expect(message({ angle: 0.5, torque: '6*sin(0.5)' })).toMatch(/at some designs/);
    expect(message({ angle: 'pi' })).toBeUndefined();
  });

  it('warns when a validation would start far from the operating point', () => {
    const upright = { plant: { operatingPoint: { angle: 'pi' } }, validation: {} };
    expect(warningsOf(pendulum(upright))).toEqual(['prior-at-zero /prior/mean']);
    expect(warningsOf(pendulum({ ...upright, prior: { mean: ['pi', 0] } }))).toEqual([]);
  });

  it('has no half for what the plant lacks', () => {
    const [noOutputs, noInputs] = [{ C: null }, { B: null }].map((plant) => compiled(cart({ plant })));
    expect([noOutputs.scenarios[0].estimation, noInputs.scenarios[0].control]).toEqual([null, null]);
    expect([noOutputs, noInputs].map(({ warnings }) => warnings[0].pointer)).toEqual([
      '/noise/V',
      '/weights/R',
    ]);
  });

  it('chooses the discretization', () => {
    const mpc = { inner: { kind: 'ekf-mpc' } };
    const documents = [pendulum(), pendulum(mpc), cart(mpc), cart({ plant: { time: null, dt: null } })];
    expect(documents.map((document) => compiled(document).discretization)).toEqual([
      'zoh',
      'rk4',
      'zoh',
      null,
    ]);
  });

  it('keeps input bounds as expressions, and drops infinite ones', () => {
    const problem = compiled(pendulum({ plant: { inputs: [{ name: 'torque', min: '-.inf', max: '2*k' }] } }));
    const { min, max } = modelOf(problem).inputBounds;
    expect([min, rowsOf(problem, SymbolicMatrix.of(problem.graph, max[0]))]).toEqual([[null], [[6]]]);
  });
});

describe('parameters', () => {
  it('broadcasts, sizes by expression, and narrows the box by maxStep', () => {
    const parameters = [...cart().parameters, { name: 'g', size: 'mass', min: [0, 2], max: 4 }];
    const problem = compiled(
      cart({ parameters, at: { k: 4.5 }, search: { maxStep: { k: 1, g: '[0.5 Inf]' } } }),
    );
    const { names, nominal, at, box } = problem.parameters;
    expect(names).toEqual(['k', 'g(1)', 'g(2)']);
    expect([nominal, at, box.min, box.max].map((values) => [...values])).toEqual([
      [3, 2, 3],
      [4.5, 2, 3],
      [3.5, 1.5, 2],
      [5, 2.5, 4],
    ]);
  });

  it('warns of a parameter that only an unused definition names', () => {
    const document = cart({ definitions: { stiffness: 'k' }, plant: { A: '[0 1; -1 0]' } });
    expect(warningsOf(document)).toEqual(['unused-parameter /parameters/0']);
  });

  it('clamps a baseline that is outside by rounding', () => {
    const problem = compiled(cart({ at: { k: 5 + 3e-6 } }));
    expect([problem.parameters.at[0], problem.warnings[0].code]).toEqual([5, 'clamped']);
  });

  it('needs no bounds, and no parameters, to evaluate', () => {
    expect(
      compiled(cart({ task: 'evaluate', parameters: [{ name: 'k', nominal: 1 }] })).parameters.max[0],
    ).toBe(Infinity);
    expect(
      compiled(cart({ task: 'evaluate', parameters: null, definitions: { k: 1 } })).parameters.names,
    ).toEqual([]);
  });

  it('expands constraints to rows of left minus right', () => {
    const problem = compiled(cart({ constraints: ['[k; 2*k; k] <= [4 5 Inf]', '1 <= k^2 <= 10'] }));
    const rows = problem.constraints.map(({ label, relation, value }: any) => [
      label,
      relation,
      rowsOf(problem, SymbolicMatrix.of(problem.graph, value))[0][0],
    ]);
    expect(rows).toEqual([
      ['[k; 2*k; k] <= [4 5 Inf] (row 1)', '<=', -1],
      ['[k; 2*k; k] <= [4 5 Inf] (row 2)', '<=', 1],
      ['1 <= k^2 <= 10 (row 1)', '<=', -8],
      ['1 <= k^2 <= 10 (row 2)', '<=', -1],
    ]);
  });
});

describe('scenarios and vertices', () => {
  it('replaces definitions, also inside functions, and puts vertices on top', () => {
    const problem = compiled(
      cart({
        definitions: { gain: 1, drive: '@(s) s*gain/mass' },
        plant: { B: '[0; drive(1)]' },
        scenarios: [{ weight: 3 }, { name: 'heavy', set: { mass: 4 } }],
        inner: { control: { vertices: [{ set: { gain: 8 } }] } },
      }),
    );
    const drive = (model: any) => rowsOf(problem, model.linear.B)[1][0];
    expect(
      problem.scenarios.map((s: any) => [s.name, s.weight, drive(s.model), drive(s.control.vertices[0])]),
    ).toEqual([
      ['scenario 1', 0.75, 0.5, 4],
      ['heavy', 0.25, 0.25, 2],
    ]);
  });

  it('carries a set through dt, handles, lists and the sets below it', () => {
    const problem = compiled(
      cart({
        definitions: {
          period: 0.1,
          scale: 1,
          twice: '@(s) 2*s*dt',
          handle: '@twice',
          column: [0, 'handle(mass)'],
        },
        plant: { dt: 'period', B: 'column' },
        scenarios: [{}, { set: { period: 0.5 } }, { set: { mass: '10*scale' } }],
        inner: { control: { vertices: [{ set: { scale: 3 } }] } },
      }),
    );
    const drives = problem.scenarios.map((s: any) =>
      [s.model, s.control.vertices[0]].map((model) => rowsOf(problem, model.linear.B)[1][0]),
    );
    expect(drives).toEqual([
      [0.4, 0.4],
      [2, 2],
      [2, 6],
    ]);
  });

  it('shares what a set does not reach', () => {
    const { scenarios } = compiled(
      cart({ noise: { W: 'mass' }, plant: { A: 'k*eye(2)' }, scenarios: [{}, { set: { mass: 3 } }] }),
    );
    expect(scenarios[1].model.linear.A).toBe(scenarios[0].model.linear.A);
  });

  it('turns a replaced vector as its definition lies', () => {
    const problem = compiled(
      cart({
        definitions: { row: '[0 1]' },
        plant: { A: '[row; row]' },
        scenarios: [{ set: { row: [5, 6] } }],
      }),
    );
    expect(rowsOf(problem, modelOf(problem).linear.A)).toEqual([
      [5, 6],
      [5, 6],
    ]);
  });

  it('warns of a set that changes nothing in the model', () => {
    const document = cart({
      definitions: { price: 1 },
      designCost: 'price*k',
      scenarios: [{ set: { price: 2 } }],
    });
    expect(warningsOf(document)).toEqual(['unused-set /scenarios/0/set/price']);
  });
});
