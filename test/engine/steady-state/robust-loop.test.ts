import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { solveLyapunov } from '#solvers/lyapunov';

import { steadyState } from '../../../libs/codesign/steady-state/index.js';
import { merged } from '../problem/support.js';
import { open } from './support.js';

const corner = { a: 1.05, b: 0.8, c: 1.2, d: 0.3 };
const document = {
  definitions: { a: 1, b: 1, c: 1, d: 0.1 },
  plant: { A: '[a 0.2; 0 0.5]', B: '[0.1; b]', C: '[c 0]', D: 'd' },
  weights: { Q: 1, R: 1 },
  noise: { W: 1, V: 1 },
};
const codes = (patch) =>
  open(merged(document, patch))
    .report()
    .warnings.map(({ code }) => code);

describe('vertices', () => {
  const vertices = [{ set: corner }];

  it("have the figures of their plant under the base plant's observer", () => {
    const { scenarios, warnings } = open({
      ...document,
      inner: { control: { vertices }, estimation: { vertices } },
    }).report();
    const [{ control, estimation, closedLoop }] = scenarios;
    const [K, G] = [la.fromRows(control.gain), la.fromRows(estimation.gain)];
    const [base, real] = [document.definitions, corner].map(({ a, b, c, d }) => ({
      A: la.fromRows([
        [a, 0.2],
        [0, 0.5],
      ]),
      BK: la.multiply(la.columnVector([0.1, b]), K),
      GC: la.multiply(G, la.fromRows([[c, 0]])),
      GDK: la.scale(d, la.multiply(G, K)),
    }));
    const observer = la.subtract(la.add(base.A, base.BK, real.GDK), la.add(base.GC, base.GDK));
    const dynamics = la.fromBlocks([
      [real.A, real.BK],
      [real.GC, observer],
    ]);
    const joint = solveLyapunov(dynamics, la.blockDiagonal(la.identity(2), la.multiplyTranspose(G, G)))!;
    const effort = la.trace(la.congruence(K, la.block(joint, 2, 2, 2, 2)));
    expect(closedLoop.vertices).toEqual([
      {
        cost: expect.closeTo(la.trace(la.block(joint, 0, 0, 2, 2)) + effort, 9),
        effort: expect.closeTo(effort, 9),
        estimationError: expect.closeTo(
          la.trace(la.congruence(la.fromBlocks([[la.identity(2), la.identity(2, -1)]]), joint)),
          9,
        ),
        spectralRadius: expect.closeTo(la.spectralRadius(dynamics), 9),
      },
    ]);
    expect(warnings).toMatchObject([{ code: 'vertices-not-guaranteed' }]);
  });

  it('warn when the real loop is unstable at one', () => {
    const { scenarios, warnings } = open({
      ...document,
      inner: { control: { vertices: [{ set: { c: -1 } }] } },
    }).report();
    const [vertex] = scenarios[0].closedLoop.vertices;
    expect(vertex).toMatchObject({ cost: null, effort: null, estimationError: null });
    expect(vertex.spectralRadius).toBeGreaterThan(1);
    expect(warnings).toMatchObject([{ code: 'unstable-loop', message: expect.stringContaining('vertex 1') }]);
  });

  it('are named when one cannot be stabilised', () => {
    const { code, message } = open(
      merged(document, {
        plant: { B: '[0; b]' },
        inner: { control: { vertices: [{ set: corner }, { set: { b: 0 } }] } },
      }),
    ).attempt();
    expect([code, message]).toEqual([
      'not-stabilizable',
      expect.stringMatching(/^Vertex 2 of inner\.control/),
    ]);
  });

  it('have their own multipliers and sensitivities', () => {
    const [{ control }] = steadyState.expandDuals(
      open({ ...document, inner: { control: { vertices } } }).solve().solution,
    );
    expect(
      control!.multipliers.filter(({ name }) => name === 'lyapunov').map(({ vertex }) => vertex),
    ).toEqual([0, 1]);
    expect(Object.keys(control!.sensitivities)).toEqual(expect.arrayContaining(['A', 'vertex1.A']));
  });
});

describe('warnings', () => {
  it('are absent from a plain problem', () => expect(codes({})).toEqual([]));

  it('say when the real loop breaks a variance cap', () => {
    expect(codes({ inner: { control: { varianceCap: [4, null] } } })).toEqual(['variance-cap-exceeded']);
    expect(codes({ inner: { control: { varianceCap: [600, null] } } })).toEqual([]);
  });

  it("say when the gain lacks its mask's zeros", () => {
    expect(codes({ inner: { estimation: { gainMask: '[1; 0]', certificateMask: 'ones(2)' } } })).toEqual([
      'gain-mask-not-met',
    ]);
    expect(codes({ inner: { estimation: { gainMask: '[1; 0]' } } })).toEqual([]);
  });
});

describe('both routes', () => {
  const halves = {
    h2: {},
    'an effort cap': { effortCap: { fractionOfNominal: 0.6 } },
    hinf: { norm: 'hinf', gammaSquared: { timesMinimal: 2 } },
  };

  it.each(Object.entries(halves))('store the same named duals under %s', (_, half) => {
    const [riccati, sdp] = ['riccati', 'sdp'].map((route) => {
      const inner = { control: { ...half, route }, estimation: { ...half, effortCap: undefined, route } };
      return steadyState.expandDuals(
        open(JSON.parse(JSON.stringify({ ...document, inner }))).solve().solution,
      )[0];
    });
    for (const side of ['control', 'estimation']) {
      const named = ({ multipliers, sensitivities }) => ({
        ...sensitivities,
        ...Object.fromEntries(multipliers.map(({ name, value }) => [name, value])),
      });
      const [expected, actual] = [named(riccati[side]), named(sdp[side])];
      expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
      for (const name of Object.keys(expected)) {
        const [a, b] = [actual, expected].map((duals) => la.columnVector([duals[name]].flat(2)));
        expect(la.maxAbs(la.subtract(a, b)) / la.maxAbs(b), `${side} ${name}`).toBeLessThan(1e-4);
      }
    }
  });

  it('agree on the smallest γ²', () => {
    const level = (gammaSquared) =>
      open({ ...document, inner: { control: { norm: 'hinf', gammaSquared } } }).report().scenarios[0].control
        .gammaSquared;
    expect(level({ timesMinimal: 2 }) / level('minimal')).toBeCloseTo(2, 5);
  });
});
