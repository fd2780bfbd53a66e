// The sparse format of SDPA, which SDPLIB and CSDP use. Its constraint is Σ xᵢFᵢ − F₀ ⪰ 0, so F₀ changes sign here.
import { type Matrix, zeros } from '#linalg';

import { BlockMap } from './block-map.js';
import { type Coefficient, packCoefficients, type SemidefiniteProgram } from './program.js';

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 1 && value <= count;
}

/** Throws a SyntaxError unless the text is a whole program. */
export function readSdpa(text: string): SemidefiniteProgram {
  const numbers = text
    .split('\n')
    .filter((line) => !/^\s*["*]/.test(line))
    .flatMap((line) => line.replace(/=.*/, '').split(/[\s,(){}]+/))
    .filter((word) => word !== '')
    .map(Number);
  const [variableCount, blockCount] = numbers;
  const firstEntry = 2 + blockCount + variableCount;
  const orders = numbers.slice(2, 2 + blockCount);
  const isWhole = firstEntry <= numbers.length && (numbers.length - firstEntry) % 5 === 0;
  if (!isWhole || !numbers.every(Number.isFinite) || ![variableCount, ...orders].every(Number.isInteger)) {
    throw new SyntaxError('This is not a program in the sparse SDPA format.');
  }

  // A negative order marks a diagonal block. All of those become the linear rows.
  let rowCount = 0;
  const offsets = orders.map((order) => (order < 0 ? (rowCount -= order) + order : 0));
  const rowConstant = new Float64Array(rowCount);
  const rowList: Coefficient[] = [];
  const blocks = orders.map((order) => ({ constant: zeros(Math.max(order, 0)), list: [] as Coefficient[] }));
  for (let at = firstEntry; at < numbers.length; at += 5) {
    const [matrix, b, i, j, value] = numbers.slice(at, at + 5);
    const order = orders[b - 1];
    const isInside = [i, j].every((index) => isIndex(index, Math.abs(order))) && (order > 0 || i === j);
    if (!isInside || !isIndex(matrix + 1, variableCount + 1)) {
      throw new SyntaxError(`The entry "${matrix} ${b} ${i} ${j}" lies outside the program.`);
    }
    const [variable, row, column] = [matrix - 1, offsets[b - 1] + i - 1, j - 1];
    const { constant, list } = blocks[b - 1];
    if (order < 0 && matrix === 0) rowConstant[row] = -value;
    else if (order < 0) rowList.push({ variable, row, column: 0, value });
    else if (matrix === 0) constant.data[row * order + column] = constant.data[column * order + row] = -value;
    else list.push({ variable, row, column, value: i === j ? value / 2 : value });
  }
  return {
    cost: Float64Array.from(numbers.slice(2 + blockCount, firstEntry)),
    blocks: blocks
      .filter(({ constant }) => constant.rows > 0)
      .map(({ constant, list }) => ({ constant, basis: null, coefficients: packCoefficients(list) })),
    rows: { constant: rowConstant, coefficients: packCoefficients(rowList) },
  };
}

function writeUpperTriangle(lines: string[], prefix: string, sign: number, { rows: n, data }: Matrix): void {
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      if (data[i * n + j] !== 0) lines.push(`${prefix} ${i + 1} ${j + 1} ${sign * data[i * n + j]}`);
    }
  }
}

/** The format has no bases, so each Fᵢ is written out in full. */
export function writeSdpa({ cost, quadraticCost, blocks, rows }: SemidefiniteProgram): string {
  if (quadraticCost) throw new RangeError('The SDPA format has no quadratic cost.');
  const orders = blocks.map(({ constant }) => constant.rows);
  if (rows.constant.length > 0) orders.push(-rows.constant.length);
  const lines = [`${cost.length}`, `${orders.length}`, orders.join(' '), cost.join(' ')];

  blocks.forEach((block, b) => {
    writeUpperTriangle(lines, `0 ${b + 1}`, -1, block.constant);
    const map = BlockMap.of(block);
    const F = zeros(block.constant.rows);
    for (const variable of new Set(block.coefficients.variable)) {
      const unit = cost.map((_, i) => (i === variable ? 1 : 0));
      writeUpperTriangle(lines, `${variable + 1} ${b + 1}`, 1, map.applyInto(F, unit));
    }
  });

  const linear = new Map<string, number>();
  const addLinear = (matrix: number, row: number, value: number): void => {
    const place = `${matrix} ${orders.length} ${row + 1} ${row + 1}`;
    linear.set(place, (linear.get(place) ?? 0) + value);
  };
  rows.constant.forEach((value, row) => addLinear(0, row, -value));
  const { variable, row, value } = rows.coefficients;
  value.forEach((entry, e) => addLinear(variable[e] + 1, row[e], entry));
  for (const [place, entry] of linear) if (entry !== 0) lines.push(`${place} ${entry}`);
  return `${lines.join('\n')}\n`;
}
