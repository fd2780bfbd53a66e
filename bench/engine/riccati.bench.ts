import { subtract, toRows } from '#linalg';
import { requireAgreement, type Table } from '../harness/benchmark.js';
import { duration, ratio } from '../harness/format.js';
import { timeWarm } from '../harness/timing.js';
import { NOT_INSTALLED } from '../peers/peer.js';
import { findOctave, findScipy, type RegulatorData } from '../peers/riccati-peers.js';
import { ringControl } from './documents.js';
import { Subject, valueOf } from './subject.js';

const VALUE_TOLERANCE = 1e-9;
const GRADIENT_TOLERANCE = 1e-7;

function regulatorData(subject: Subject): RegulatorData {
  const [{ A, B, Q, R, W }] = subject.half('control').plants;
  // A is affine in the droop gains, so a unit step gives its slope.
  const slopes = [...subject.at].flatMap((gain, parameter) => {
    const [stepped] = subject.half('control', subject.at.with(parameter, gain - 1)).plants;
    return toRows(subtract(A, stepped.A)).flatMap((row, i) =>
      row.flatMap((slope, j) => (slope === 0 ? [] : [[parameter, i, j, slope]])),
    );
  });
  return { A: toRows(A), B: toRows(B), Q: toRows(Q), R: toRows(R), W: toRows(W), slopes };
}

export default function riccati(): Table[] {
  const peers = [findScipy(), findOctave()];
  const rows = [30, 100, 200].map((states) => {
    const subject = new Subject(ringControl(states));
    const data = regulatorData(subject);
    const ours = timeWarm(() => subject.solve());
    const comparisons = peers.flatMap((peer) => {
      if (!peer) return [NOT_INSTALLED, ''];
      const theirs = peer.solve(data);
      const what = `${peer.name} at ${states} states`;
      requireAgreement(`The value of ${what}`, [valueOf(ours.result)], [theirs.value], VALUE_TOLERANCE);
      requireAgreement(`The gradient of ${what}`, ours.result.gradient, theirs.gradient, GRADIENT_TOLERANCE);
      return [duration(theirs.milliseconds), ratio(theirs.milliseconds / ours.milliseconds)];
    });
    return [String(states), duration(ours.milliseconds), ...comparisons];
  });
  return [
    {
      title: 'H2 value and gradient',
      method:
        'The control half of the HVDC ring, with no warm start; medians on one thread. Our time includes evaluating the model, while the peers are handed its matrices. ' +
        `Values must agree to ${VALUE_TOLERANCE} and gradients to ${GRADIENT_TOLERANCE}.`,
      columns: [
        'States',
        'ContEst',
        peers[0]?.name ?? 'SciPy',
        'Speed-up',
        peers[1]?.name ?? 'Octave',
        'Speed-up',
      ],
      rows,
    },
  ];
}
