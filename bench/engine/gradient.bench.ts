import { requireAgreement, type Table } from '../harness/benchmark.js';
import { duration, ratio } from '../harness/format.js';
import { timeWarm } from '../harness/timing.js';
import { densePlant } from './documents.js';
import { Subject, valueOf } from './subject.js';

const STEP = 1e-5;
const TOLERANCE = 1e-6;

function centralDifferences(subject: Subject, step: number): Float64Array {
  const { at } = subject;
  const valueAt = (k: number, offset: number): number => valueOf(subject.solve(at.with(k, at[k] + offset)));
  return at.map((_, k) => (valueAt(k, step) - valueAt(k, -step)) / (2 * step));
}

export default function gradient(): Table[] {
  const rows = [3, 30, 300].map((parameters) => {
    const subject = new Subject(densePlant(parameters));
    const ours = timeWarm(() => subject.solve());
    const differences = timeWarm(() => centralDifferences(subject, STEP), 100);
    const error = requireAgreement(
      `The gradient by ${parameters} parameters`,
      ours.result.gradient,
      differences.result,
      TOLERANCE,
    );
    return [
      String(parameters),
      duration(ours.milliseconds),
      duration(differences.milliseconds),
      ratio(differences.milliseconds / ours.milliseconds),
      error.toExponential(0),
    ];
  });
  return [
    {
      title: 'The gradient and the number of parameters',
      method:
        'Both H2 halves of a dense plant of 30 states. Central differences make two of the same solves for each parameter.',
      columns: ['Parameters', 'Value and gradient', 'Central differences', 'Speed-up', 'Gradients differ by'],
      rows,
    },
  ];
}
