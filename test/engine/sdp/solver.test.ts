import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';

import * as la from '#linalg';
import { assessPoint, packCoefficients, readSdpa, solveSdp, writeSdpa } from '#solvers/sdp';

import { describeWith } from '../../support/requirements.js';
import { randomMatrices } from '../linalg/random-matrices.js';

const NO_ROWS = { constant: new Float64Array(0), coefficients: packCoefficients([]) };

function blockOf(constant, matrices, basis: any = null) {
  const list = matrices.flatMap((F, variable) =>
    Array.from(F.data as Float64Array, (value, k) => ({
      variable,
      row: Math.floor(k / F.cols),
      column: k % F.cols,
      value: value / 2,
    })),
  );
  return { constant, basis, coefficients: packCoefficients(list) };
}

const combine = (constant, matrices, x) =>
  matrices.reduce((sum, F, i) => la.addScaled(sum, x[i], F), constant);

/** A program built around a known optimum, with Z and S of complementary ranks, and perhaps a basis. */
function planted(seed, { n = 6, count = 8, width = 0 } = {}) {
  const random = randomMatrices(seed);
  const Q = random.orthogonal(n);
  const spectrum = (from, to) =>
    la.congruence(
      Q,
      la.fromFunction(n, n, (i, j) => (i === j && i >= from && i < to ? 1 + i : 0)),
    );
  const [Z, S] = [spectrum(0, n / 2), spectrum(n / 2, n)];
  const basis = width ? random.dense(n, width) : null;
  const cores = Array.from({ length: count }, (_, i) =>
    i ? la.symmetrize(random.dense(width || n)) : la.identity(width || n),
  );
  const matrices = cores.map((core) => (basis ? la.congruence(basis, core) : core));
  const x = random.dense(count, 1).data;
  const constant = combine(
    Z,
    matrices,
    x.map((entry) => -entry),
  );
  const cost = Float64Array.from(matrices, (F) => la.dot(F, S));
  const program = { cost, blocks: [blockOf(constant, cores, basis)], rows: NO_ROWS };
  return { program, constant, matrices, x, S, value: -la.dot(constant, S) };
}

describe.each([1, 2, 3, 4, 5])('a planted optimum (seed %i)', (seed) => {
  it.each([0, 9])('is found, with its duals, under a basis of %i columns', (width) => {
    const { program, x, S, value } = planted(seed, { width });
    const solution = solveSdp(program);
    expect(solution).toMatchObject({ status: 'solved', strictlyComplementary: true });
    expect(solution.primalObjective / value).toBeCloseTo(1, 7);
    expect(la.maxAbs(la.subtract(la.columnVector(solution.x), la.columnVector(x)))).toBeLessThan(1e-4);
    expect(la.maxAbs(la.subtract(solution.blockDuals[0], S))).toBeLessThan(1e-3);
  });

  it('is found whatever the units of rows, variables and cost', () => {
    const { program, constant, matrices, value } = planted(seed);
    const { uniform } = randomMatrices(seed + 100);
    const D = new Float64Array(6).map(() => 10 ** (3 * uniform()));
    const units = program.cost.map(() => 10 ** (6 * uniform()));
    const rescale = (F, unit = 1) => la.scale(unit, la.scaleRowsAndColumns(D, F, D));
    const solution = solveSdp({
      cost: program.cost.map((entry, i) => 1e-9 * entry * units[i]),
      blocks: [
        blockOf(
          rescale(constant),
          matrices.map((F, i) => rescale(F, units[i])),
        ),
      ],
      rows: NO_ROWS,
    });
    expect(solution.status).toBe('solved');
    expect(solution.primalObjective / (1e-9 * value)).toBeCloseTo(1, 7);
  });
});

describe('the solver', () => {
  const { program } = planted(1);

  it('gives the same bits whatever it solved before', () => {
    const first = solveSdp(program);
    solveSdp(planted(2, { n: 12, count: 30 }).program);
    expect(solveSdp(program)).toEqual(first);
  });

  it('needs fewer iterations from a nearby solution, and survives a useless one', () => {
    const nearby = { ...program, cost: program.cost.map((entry, i) => entry + 1e-4 * i) };
    const [start, cold] = [solveSdp(program), solveSdp(nearby)];
    const warm = solveSdp(nearby, { warmStart: start });
    expect(warm.iterations).toBeLessThan(cold.iterations);
    expect(warm.primalObjective / cold.primalObjective).toBeCloseTo(1, 7);
    for (const entry of [NaN, 1e9]) {
      expect(solveSdp(nearby, { warmStart: { ...start, x: start.x.map(() => entry) } })).toEqual(cold);
    }
  });

  it('stops at its iteration limit, and when interrupted', () => {
    expect(solveSdp(program, { settings: { maxIterations: 2 } })).toMatchObject({
      status: 'iteration-limit',
      iterations: 2,
    });
    let calls = 0;
    const interrupt = () => {
      if (++calls === 5) throw new Error('stop');
    };
    expect(() => solveSdp(program, { interrupt })).toThrow('stop');
  });

  it('is only almost solved if the tolerance is out of reach', () => {
    expect(solveSdp(program, { settings: { tolerance: 1e-18 } }).status).toBe('almost-solved');
  });

  it.each([NaN, Infinity])('stalls on %d in its data', (entry) => {
    const [block] = program.blocks;
    const value = block.coefficients.value.with(3, entry);
    expect(solveSdp({ ...program, cost: program.cost.with(0, entry) }).status).toBe('stalled');
    expect(
      solveSdp({ ...program, blocks: [{ ...block, coefficients: { ...block.coefficients, value } }] }).status,
    ).toBe('stalled');
    expect(solveSdp({ ...program, blocks: [{ ...block, constant: la.identity(6, entry) }] }).status).toBe(
      'stalled',
    );
  });

  it('judges a point by itself', () => {
    const solution = solveSdp(program);
    expect(assessPoint(program, solution).residuals).toEqual(solution.residuals);
    const { residuals } = assessPoint(program, {
      ...solution,
      x: solution.x.with(0, solution.x[0] - 0.01),
      blockDuals: [la.scale(1.01, solution.blockDuals[0])],
    });
    expect(Math.min(residuals.primal, residuals.dual, residuals.gap)).toBeGreaterThan(1e-5);
  });

  it('sees a pair that is not strictly complementary', () => {
    // The least y with [y, x; x, 1] ⪰ 0 and x ≥ bound. At a bound of 0 the row is active with no multiplier.
    const withBound = (bound) =>
      solveSdp(
        readSdpa(`2 2 2 -1 0 1  0 1 2 2 -1  1 1 1 2 1  2 1 1 1 1  1 2 1 1 1  0 2 1 1 ${bound}  0 1 1 1 -1`),
      );
    expect([-1, 0, 1].map((bound) => withBound(bound).strictlyComplementary)).toEqual([true, false, true]);
  });
});

describe('a program with no solution', () => {
  const { matrices } = planted(3);
  const traceless = matrices.slice(1).map((F) => la.addIdentity(F, -la.trace(F) / 6));

  it('is proved infeasible by its dual', () => {
    const constant = la.addIdentity(traceless[0], -0.01);
    const {
      status,
      blockDuals: [S],
    } = solveSdp({
      cost: new Float64Array(7).fill(1),
      blocks: [blockOf(constant, traceless)],
      rows: NO_ROWS,
    });
    expect(status).toBe('infeasible');
    expect(la.symmetricEigenvalues(S)[0]).toBeGreaterThan(0);
    for (const F of traceless) expect(Math.abs(la.dot(F, S))).toBeLessThan(-1e-6 * la.dot(constant, S));
  });

  it('is proved unbounded by a ray', () => {
    const cost = new Float64Array(8).with(0, -1);
    const { status, x } = solveSdp({ cost, blocks: [blockOf(traceless[0], matrices)], rows: NO_ROWS });
    expect(status).toBe('unbounded');
    expect(x[0]).toBeGreaterThan(1e6);
    expect(la.symmetricEigenvalues(combine(la.zeros(6), matrices, x))[0]).toBeGreaterThan(-1e-6 * x[0]);
  });

  it('is not called solved where it is only weakly infeasible', () => {
    // [x, 1; 1, 0] ⪰ 0 comes ever nearer as x grows.
    expect(['infeasible', 'stalled']).toContain(solveSdp(readSdpa('1 1 2 1  0 1 1 2 -1  1 1 1 1 1')).status);
  });
});

describe('the SDPA format', () => {
  const text = `"a comment\n2 = mDIM\n2 = nBLOCK\n(2, -2) = bLOCKsTRUCT\n{1, 1}\n0 1 1 2 -1\n1 1 1 1 1\n2 1 2 2 1\n0 2 1 1 2\n1 2 1 1 1\n2 2 2 2 1\n`;

  it('is read, with its diagonal blocks, and written again', () => {
    for (const program of [readSdpa(text), readSdpa(writeSdpa(readSdpa(text)))]) {
      const { x, rowDuals } = solveSdp(program);
      expect([...x, ...rowDuals]).toEqual([2, 0.5, 0.75, 0].map((entry) => expect.closeTo(entry, 5)));
    }
  });

  it('has a basis written out', () => {
    const { program, value } = planted(4, { width: 9 });
    expect(solveSdp(readSdpa(writeSdpa(program))).primalObjective / value).toBeCloseTo(1, 7);
  });

  it.each([
    '',
    '1 1 2',
    `${text}1 1 1`,
    `${text}1 1 3 1 1`,
    `${text}3 1 1 1 1`,
    `${text}1 2 1 2 1`,
    `${text}1 3 1 1 1`,
    `${text}1 1 1 1 x`,
  ])('refuses faulty text %#', (faulty) => expect(() => readSdpa(faulty)).toThrow(SyntaxError));
});

const folder = new URL('../../../../shared/data/sdplib/', import.meta.url);

describeWith(existsSync(folder), '../shared/data/sdplib is absent', 'the public set SDPLIB', () => {
  const read = (name) => readFileSync(new URL(name, folder), 'utf8');

  it.each<any>(JSON.parse(read('optimal.json')).cases)('$name is $publishedText', (entry) => {
    const { status, primalObjective, dualObjective } = solveSdp(readSdpa(read(entry.file)));
    if (entry.published === null) {
      expect(status).toBe(entry.status === 'primal infeasible' ? 'infeasible' : 'unbounded');
      return;
    }
    expect(entry.name.startsWith('hinf') ? ['solved', 'almost-solved'] : ['solved']).toContain(status);
    for (const value of [primalObjective, dualObjective]) {
      expect(Math.abs(value - entry.published)).toBeLessThanOrEqual(entry.publishedLastDigit);
    }
  });
});
