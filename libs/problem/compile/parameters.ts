import type { NamedValues, Value as Written } from '#contract';

import { child, dotted } from '../pointer.js';
import type { Block, Parameters } from '../problem.types.js';
import { FieldError } from '../report.js';
import { rounded } from '../wording.js';
import type { Compilation } from './compilation.js';
import { asColumn, requireFinite } from './shapes.js';

/** How far outside its bounds, as a fraction of the box, a value is still taken for rounding. */
const CLAMPED_FRACTION = 1e-6;

type Range = Readonly<Record<'min' | 'max', number[]>>;

export function member(values: NamedValues | undefined, name: string): Written | undefined {
  return values && Object.hasOwn(values, name) ? values[name] : undefined;
}

/** Reads the numbers of one parameter. */
class ParameterReader {
  private readonly pointer: string;

  constructor(
    private readonly compilation: Compilation,
    private readonly block: Block,
    private readonly index: number,
  ) {
    this.pointer = child('/parameters', index);
  }

  read(): Range & Record<'nominal' | 'at' | 'step', number[]> {
    const { document, report } = this.compilation;
    const { name, size } = this.block;
    const { nominal: writtenNominal } = document.parameters![this.index];
    const optional = (written: Written | undefined, pointer: string): number[] | undefined =>
      written === undefined ? undefined : this.numbers(written, pointer, 'finite');
    const given = report.all({
      range: () => this.range(),
      nominal: () => optional(writtenNominal, `${this.pointer}/nominal`),
      at: () => optional(member(document.at, name), child('/at', name)),
      step: () => this.step(member(document.search?.maxStep, name)) ?? Array<number>(size).fill(Infinity),
    });
    const { range, step } = given;
    const { nominal, at } = report.all({
      nominal: () => given.nominal && this.inside(given.nominal, range, `${this.pointer}/nominal`),
      at: () => given.at && this.inside(given.at, range, child('/at', name)),
    });
    const centre = range.min.map((low, entry) => low / 2 + range.max[entry] / 2);
    const usual = nominal ?? (centre.every(Number.isFinite) ? centre : at);
    if (usual === undefined)
      throw new FieldError(`${this.pointer}/nominal`, `${name} needs a nominal value.`);
    return { ...range, nominal: usual, at: at ?? usual, step };
  }

  private entry(index: number): string {
    return this.block.size === 1 ? this.block.name : `${this.block.name}(${index + 1})`;
  }

  private numbers(written: Written, pointer: string, finite?: 'finite'): number[] {
    const { name, size } = this.block;
    const matrix = this.compilation.base.unbounded(written, pointer, 'nothing');
    if (finite) requireFinite(matrix, pointer);
    const sized = this.compilation.document.parameters![this.index].size !== undefined;
    const advice = sized ? '' : ` If ${name} is a vector, give it size: ${matrix.count}.`;
    return Array.from(asColumn(matrix, { size, per: `entry of ${name}` }, pointer, advice).values()!);
  }

  private range(): Range {
    const range = this.compilation.report.all({ min: () => this.bound('min'), max: () => this.bound('max') });
    const crossed = range.min.findIndex((low, entry) => low > range.max[entry]);
    if (crossed < 0) return range;
    const [low, high] = [range.min[crossed], range.max[crossed]];
    throw new FieldError(
      `${this.pointer}/min`,
      `The min of ${this.entry(crossed)}, ${low}, is above its max, ${high}.`,
    );
  }

  private bound(side: 'min' | 'max'): number[] {
    const { document, report } = this.compilation;
    const pointer = `${this.pointer}/${side}`;
    const none = side === 'min' ? -Infinity : Infinity;
    const bound = this.numbers(document.parameters![this.index][side] ?? none, pointer);
    if (bound.includes(-none))
      throw new FieldError(pointer, `No value of ${this.block.name} meets this ${side}.`);
    // Half the largest number, so that the width of the box is finite too.
    if (document.task === 'evaluate' || bound.every((value) => Number.isFinite(2 * value))) return bound;
    report.relyOn('/task');
    const advice = 'The search needs a finite box; only task: evaluate does without.';
    throw new FieldError(pointer, `${this.block.name} needs a finite ${side}. ${advice}`);
  }

  private step(written: Written | undefined): number[] | undefined {
    if (written === undefined) return undefined;
    const pointer = child('/search/maxStep', this.block.name);
    const step = this.numbers(written, pointer);
    if (step.every((distance) => distance >= 0)) return step;
    throw new FieldError(pointer, `The largest step of ${this.block.name} must not be negative.`);
  }

  private inside(values: number[], { min, max }: Range, pointer: string): number[] {
    return values.map((value, entry) => {
      const clamped = Math.min(Math.max(value, min[entry]), max[entry]);
      if (clamped === value) return value;
      const width = max[entry] - min[entry];
      const scale = width > 0 && width < Infinity ? width : Math.abs(clamped);
      const bounds = `[${rounded(min[entry])}, ${rounded(max[entry])}]`;
      const finding = `${dotted(pointer)} puts ${this.entry(entry)} at ${value}, outside its bounds ${bounds}`;
      if (Math.abs(value - clamped) >= CLAMPED_FRACTION * scale) throw new FieldError(pointer, `${finding}.`);
      this.compilation.report.warn('clamped', pointer, `${finding}, so it was moved onto the bound.`);
      return clamped;
    });
  }
}

/** The box, the nominal design and the baseline, as numbers. */
export function compileParameters(compilation: Compilation): Parameters {
  const { document, layout, report } = compilation;
  const variables = layout.parameters();
  layout.checkKeys(document.at ?? {}, variables.blocks, '/at', 'parameters');
  layout.checkKeys(document.search?.maxStep ?? {}, variables.blocks, '/search/maxStep', 'parameters');
  const parts = report.each(variables.blocks, (block, index) =>
    new ParameterReader(compilation, block, index).read(),
  );
  const [nominal, min, max, at, step] = (['nominal', 'min', 'max', 'at', 'step'] as const).map((key) =>
    Float64Array.from(parts.flatMap((part) => part[key])),
  );
  const box = {
    min: min.map((low, entry) => Math.max(low, at[entry] - step[entry])),
    max: max.map((high, entry) => Math.min(high, at[entry] + step[entry])),
  };
  return { ...variables, nominal, min, max, at, box };
}
