import { LIMITS } from '../limits.js';
import type { Half, LinearizedModel, Mask } from '../problem.types.js';
import { FieldError } from '../report.js';
import { counted, listed } from '../wording.js';
import type { Side } from './masks.js';

const triangle = (order: number): number => (order * (order + 1)) / 2;
const ones = (mask: Mask): number => mask.reduce((sum, row) => sum + row.filter(Boolean).length, 0);

/** The sizes of the groups of states that a certificate's pattern links, directly or not. */
function linkedGroups(mask: Mask): number[] {
  const unseen = new Set(mask.keys());
  return Array.from(unseen, (first) => {
    const group = unseen.delete(first) ? [first] : [];
    for (const state of group) {
      for (const other of unseen) if (mask[state][other] && unseen.delete(other)) group.push(other);
    }
    return group.length;
  });
}

/** The scalar unknowns of one half's program, for n states and m inputs or outputs. */
function unknowns(half: Half, n: number, m: number, noiseLevels: number): number {
  const { certificateMask, gainMask, gainPenalty, gammaSquared } = half;
  const certificate = certificateMask ? (ones(certificateMask) + n) / 2 : triangle(n);
  const gain = gainMask ? ones(gainMask) : m * n;
  const groups = certificateMask ? linkedGroups(certificateMask) : [n];
  const costed = gammaSquared !== null && gammaSquared.kind !== 'minimal';
  const epigraph = costed ? noiseLevels * groups.reduce((sum, size) => sum + triangle(size), 0) : 0;
  const penalties = { l1: gain, nuclear: triangle(n) + triangle(m), channels: m, trace: 0 };
  return certificate + gain + triangle(m) + epigraph + (gainPenalty ? penalties[gainPenalty.kind] : 0);
}

function advice(half: Half, reasons: readonly string[]): string {
  const remedies = [
    reasons.length > 0 ? `drop ${listed(reasons)} so that the Riccati route can solve it` : 'use route: auto',
    ...(half.certificateMask
      ? ['make the masks sparser']
      : ['add a block-diagonal certificateMask and a gainMask']),
    ...(half.vertices.length > 0 ? ['use fewer vertices'] : []),
    ...(/l1|nuclear/.test(half.gainPenalty?.kind ?? '') ? ['use the channels penalty'] : []),
    'reduce the model',
  ];
  return `To shrink it, ${listed(remedies, 'or')}.`;
}

/** Refuses a semidefinite program that would take minutes a solve. `reasons` are the options that call for one. */
export function checkSdpSize(
  half: Half,
  model: LinearizedModel,
  side: Side,
  reasons: readonly string[],
): void {
  const n = model.linear.A.rows;
  const m = side === 'control' ? model.linear.B.cols : model.linear.C.rows;
  // Estimation is control transposed, so Q stands where W does.
  const noise = (plant: LinearizedModel): Int32Array =>
    (side === 'control' ? plant.noise.W : plant.weights.Q).entries;
  const varies = half.vertices.some((vertex) =>
    noise(vertex).some((entry, index) => entry !== noise(model)[index]),
  );
  const plants = 1 + half.vertices.length;
  const sizes = [
    [unknowns(half, n, m, varies ? plants : 1), LIMITS.sdpUnknowns, 'unknown'],
    [n + m + plants * (half.norm === 'h2' ? n : 2 * n + m), LIMITS.sdpRows, 'row'],
    [2 * n + m, LIMITS.sdpBlockRows, 'row'],
  ] as const;
  const excess = sizes.find(([size, limit]) => size > limit);
  if (excess === undefined) return;
  const [size, limit, unit] = excess;
  const finding = `The ${side} half needs an SDP with ${counted(size, unit)}, past the size limit of ${counted(limit, unit)}.`;
  throw new FieldError(`/inner/${side}`, `${finding} ${advice(half, reasons)}`);
}
