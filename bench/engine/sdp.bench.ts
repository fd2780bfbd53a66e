import { exportHalf } from '../../libs/codesign/steady-state/sdp/index.js';
import { requireAgreement, type Table } from '../harness/benchmark.js';
import { duration, ratio } from '../harness/format.js';
import { timeWarm } from '../harness/timing.js';
import { findCsdp, solveByCsdp } from '../peers/csdp.js';
import { paperProgram } from '../peers/paper-lmi.js';
import { NOT_INSTALLED } from '../peers/peer.js';
import { example, ringControl, type Document } from './documents.js';
import { Subject, valueOf } from './subject.js';

/** CSDP reaches only about 1e-5 on the unscaled LMI of the paper. */
const TOLERANCE = 5e-5;
const GAMMA_SQUARED = 20;

interface Case {
  readonly name: string;
  readonly document: Document;
  /** In SDPA's format. Their optima add up to our value. */
  programs(subject: Subject): string[];
}

const cases: Case[] = [
  {
    name: 'HVDC example, both masked SDPs',
    document: example('hvdc.yaml', { sensors: null }),
    programs: (subject) => [exportHalf(subject.half('control')), exportHalf(subject.half('estimation'))],
  },
  {
    name: 'Dense H2 at 30 states, route sdp',
    document: ringControl(30, { norm: 'h2', route: 'sdp' }),
    programs: (subject) => [exportHalf(subject.half('control'))],
  },
  {
    name: 'Dense H-infinity at 30 states, route auto',
    document: ringControl(30, { norm: 'hinf', gammaSquared: GAMMA_SQUARED }),
    programs: (subject) => [paperProgram(subject.half('control').plants[0], GAMMA_SQUARED)],
  },
];

export default function sdp(): Table[] {
  const csdp = findCsdp();
  const rows = cases.map(({ name, document, programs }) => {
    const subject = new Subject(document);
    const ours = timeWarm(() => subject.solve());
    if (!csdp) return [name, duration(ours.milliseconds), NOT_INSTALLED, '', ''];
    const runs = programs(subject).map(solveByCsdp);
    const optimum = runs.reduce((sum, run) => sum + run.result, 0);
    const milliseconds = runs.reduce((sum, run) => sum + run.milliseconds, 0);
    const difference = requireAgreement(name, [valueOf(ours.result)], [optimum], TOLERANCE);
    const speedUp = ratio(milliseconds / ours.milliseconds);
    return [name, duration(ours.milliseconds), duration(milliseconds), speedUp, difference.toExponential(0)];
  });
  return [
    {
      title: 'Semidefinite programs',
      method:
        'Our time runs from the design to the value and gradient, with no warm start. That of CSDP is the wall time of its command, reading the file included. ' +
        "It gets the reduced, scaled program that we solve, except in the last row: there we solve a Riccati equation, and it solves the paper's LMI.",
      columns: ['Problem', 'ContEst', csdp ?? 'CSDP', 'Speed-up', 'Values differ by'],
      rows,
    },
  ];
}
