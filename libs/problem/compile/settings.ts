import { DEFAULTS } from '../defaults.js';
import { LIMITS } from '../limits.js';
import { child, dotted } from '../pointer.js';
import type { SearchSettings, SensorSettings, ValidationSettings } from '../problem.types.js';
import { FieldError, type Report } from '../report.js';
import { counted } from '../wording.js';
import type { Compilation } from './compilation.js';
import { asColumn } from './shapes.js';

function limit(report: Report, pointer: string, value: number, most: number): void {
  if (Math.abs(value) <= most) return;
  report.refuse(
    pointer,
    `${dotted(pointer)} is ${value}, past the limit of ${most.toLocaleString('en-US')}.`,
  );
}

export function compileSearch({ document, report }: Compilation): SearchSettings {
  const { maxStep: _inTheBox, ...search } = { ...DEFAULTS.search, ...document.search };
  limit(report, '/search/starts', search.starts, LIMITS.starts);
  limit(report, '/search/seed', search.seed, Number.MAX_SAFE_INTEGER);
  limit(report, '/search/maxIterations', search.maxIterations, LIMITS.iterations);
  limit(report, '/search/timeLimitSeconds', search.timeLimitSeconds, LIMITS.timeLimitSeconds);
  return search;
}

export function compileValidation({ document, report }: Compilation): ValidationSettings | null {
  if (document.validation === undefined) return null;
  const validation = { ...DEFAULTS.validation, ...document.validation };
  limit(report, '/validation/trajectories', validation.trajectories, LIMITS.trajectories);
  limit(report, '/validation/steps', validation.steps, LIMITS.steps);
  limit(report, '/validation/seed', validation.seed, Number.MAX_SAFE_INTEGER);
  return validation;
}

export function compileSensors({ document, base, layout, report }: Compilation): SensorSettings | null {
  if (document.sensors === undefined) return null;
  const { perOutput } = layout;
  const outputs = counted(perOutput.size, 'output');
  if (perOutput.size === 0)
    throw new FieldError('/sensors', 'The candidate sensors are the outputs, and the plant has none.');
  const {
    method,
    price: written,
    frontier = [],
    atMost = perOutput.size,
  } = { ...DEFAULTS.sensors, ...document.sensors };
  if (method === 'exact' && perOutput.size > LIMITS.exactSensors) {
    const message = `method: exact is limited to ${LIMITS.exactSensors} candidate sensors, and the plant has ${outputs}.`;
    report.refuse('/sensors/method', `${message} Use l1 or greedy.`);
  }
  limit(report, '/sensors/frontier', frontier.length, LIMITS.outputs);
  for (const [index, count] of frontier.entries()) {
    if (count >= 1 && count <= perOutput.size) continue;
    const message = `A frontier count must be from 1 to ${perOutput.size}, as the plant has ${outputs}, not ${count}.`;
    report.refuse(child('/sensors/frontier', index), message);
  }
  const price = asColumn(
    base.matrix(written, '/sensors/price', 'nothing'),
    perOutput,
    '/sensors/price',
  ).values()!;
  if (price.some((entry) => entry < 0))
    throw new FieldError('/sensors/price', 'A price must not be negative.');
  return { method, price, atMost: Math.min(atMost, perOutput.size), frontier };
}
