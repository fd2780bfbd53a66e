import type { Value as Written } from '#contract';

import { DEFAULTS } from '../defaults.js';
import { LIMITS } from '../limits.js';
import { child, dotted } from '../pointer.js';
import type { SearchSettings, SensorSettings, ValidationSettings } from '../problem.types.js';
import { FieldError } from '../report.js';
import { counted } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Environment } from './environment.js';
import { asColumn, asWhole, wrongSize } from './shapes.js';

function limited(pointer: string, value: number, most: number): number {
  if (Math.abs(value) <= most) return value;
  throw new FieldError(
    pointer,
    `${dotted(pointer)} is ${value}, past the limit of ${most.toLocaleString('en-US')}.`,
  );
}

function count(base: Environment, written: Written, pointer: string, least: number, most: number): number {
  return limited(pointer, base.wholeNumber(least, written, pointer), most);
}

function seed(base: Environment, written: Written, pointer: string): number {
  return count(base, written, pointer, -Infinity, Number.MAX_SAFE_INTEGER);
}

export function compileSearch({ document, base, report }: Compilation): SearchSettings {
  const search = { ...DEFAULTS.search, ...document.search };
  return report.all({
    starts: () => count(base, search.starts, '/search/starts', 1, LIMITS.starts),
    seed: () => seed(base, search.seed, '/search/seed'),
    maxIterations: () => count(base, search.maxIterations, '/search/maxIterations', 0, LIMITS.iterations),
    tolerance: () => base.nonNegative(search.tolerance, '/search/tolerance'),
    timeLimitSeconds: () => {
      const pointer = '/search/timeLimitSeconds';
      return limited(pointer, base.numberAbove(0, search.timeLimitSeconds, pointer), LIMITS.timeLimitSeconds);
    },
  });
}

export function compileValidation({ document, base, report }: Compilation): ValidationSettings | null {
  if (document.validation === undefined) return null;
  const validation = { ...DEFAULTS.validation, ...document.validation };
  return report.all({
    trajectories: () =>
      count(base, validation.trajectories, '/validation/trajectories', 2, LIMITS.trajectories),
    steps: () => count(base, validation.steps, '/validation/steps', 1, LIMITS.steps),
    seed: () => seed(base, validation.seed, '/validation/seed'),
  });
}

function compileFrontier({ base, layout, report }: Compilation, written: Written): number[] {
  const pointer = '/sensors/frontier';
  const { size } = layout.perOutput;
  const counts = base.matrix(written, pointer, 'nothing');
  if (counts.count > 0 && !counts.isVector) throw wrongSize(pointer, 'a list of counts', counts);
  limited(pointer, counts.count, LIMITS.outputs);
  const entryByEntry = Array.isArray(written) && written.length === counts.count;
  return report.each(Array.from(counts.values()!), (value, index) => {
    const whole = asWhole(value);
    if (whole !== undefined && whole >= 1 && whole <= size) return whole;
    throw new FieldError(
      entryByEntry ? child(pointer, index) : pointer,
      `A frontier count must be from 1 to ${size}, as the plant has ${counted(size, 'output')}, not ${value}.`,
    );
  });
}

function compilePrice({ base, layout }: Compilation, written: Written): Float64Array {
  const pointer = '/sensors/price';
  const price = asColumn(base.matrix(written, pointer, 'nothing'), layout.perOutput, pointer).values()!;
  if (price.some((entry) => entry < 0)) throw new FieldError(pointer, 'A price must not be negative.');
  return price;
}

export function compileSensors(compilation: Compilation): SensorSettings | null {
  const { document, base, layout, report } = compilation;
  if (document.sensors === undefined) return null;
  const { size } = layout.perOutput;
  if (size === 0)
    throw new FieldError('/sensors', 'The candidate sensors are the outputs, and the plant has none.');
  const { method, price, frontier = [], atMost = size } = { ...DEFAULTS.sensors, ...document.sensors };
  if (method === 'exact' && size > LIMITS.exactSensors) {
    const message = `method: exact is limited to ${LIMITS.exactSensors} candidate sensors, and the plant has ${counted(size, 'output')}.`;
    report.refuse('/sensors/method', `${message} Use l1 or greedy.`);
  }
  const settings = report.all({
    frontier: () => compileFrontier(compilation, frontier),
    price: () => compilePrice(compilation, price),
    atMost: () => Math.min(base.wholeNumber(0, atMost, '/sensors/atMost'), size),
  });
  if (document.task === 'evaluate' && settings.atMost < size) {
    report.warn(
      'unused-key',
      '/sensors/atMost',
      'sensors.atMost is ignored, because an evaluation fits every sensor.',
    );
  }
  return { method, ...settings };
}
