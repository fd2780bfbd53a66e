// Estimation is control transposed. This is the only file that knows how.
import { dot, type Matrix, scale, scaleRowsAndColumns, select, transpose, zeros } from '#linalg';
import type { Half, Mask } from '#problem';

import type { DesignPoint } from '../inner/inner-problem.js';
import type { HalfProblem, Plant, Sensitivities, Side } from './half.types.js';
import type { System, SystemSensitivities } from './plant-model.js';
import type { HalfLevels } from './solution.types.js';

export type FittedSensors = Pick<DesignPoint, 'sensors' | 'sensorGains'>;

/** The system as its fitted sensors show it. */
export function measured(system: System, { sensors, sensorGains }: FittedSensors): System {
  if (!sensors && !sensorGains) return system;
  const rows = (M: Matrix): Matrix =>
    scaleRowsAndColumns(sensorGains ?? null, select(M, sensors ?? null, null), null);
  return {
    ...system,
    C: rows(system.C),
    D: rows(system.D),
    V: select(system.V, sensors ?? null, sensors ?? null),
  };
}

/** Turns sensitivities to the measured system into those to the whole one, and to the sensor gains. */
export function unmeasured(
  seeds: SystemSensitivities,
  system: System,
  { sensors, sensorGains }: FittedSensors,
): { seeds: SystemSensitivities; byGains: number[] } {
  const { C: byC, V: byV } = seeds;
  if (!byC || !byV || (!sensors && !sensorGains)) return { seeds, byGains: [] };
  const { rows: p, cols: n } = system.C;
  const fitted = sensors ?? Array.from({ length: p }, (_, i) => i);
  const [C, V] = [zeros(p, n), zeros(p)];
  fitted.forEach((output, k) => {
    for (let j = 0; j < n; j++) C.data[output * n + j] = (sensorGains?.[k] ?? 1) * byC.data[k * n + j];
    fitted.forEach((other, l) => (V.data[output * p + other] = byV.data[k * fitted.length + l]));
  });
  const byGains = sensorGains
    ? fitted.map((output, k) => dot(select(byC, [k], null), select(system.C, [output], null)))
    : [];
  return { seeds: { ...seeds, C, V }, byGains };
}

export function toControlForm(side: Side, { A, B, C, Q, R, N, W, V }: System): Plant {
  if (side === 'control') return { A, B, Q, R, N, W };
  return { A: transpose(A), B: transpose(C), Q: W, R: V, N: zeros(C.cols, C.rows), W: Q };
}

export function fromControlForm(side: Side, sensitivities: Sensitivities): SystemSensitivities {
  if (side === 'control') return sensitivities;
  const { A, B, Q, R, W } = sensitivities;
  return { A: transpose(A), C: transpose(B), Q: W, W: Q, V: R };
}

/** K itself, or the predictor's G = −Kᵀ. */
export function gainOf(side: Side, K: Matrix): Matrix {
  // Adding zero turns −0 into 0.
  return side === 'control'
    ? K
    : { rows: K.cols, cols: K.rows, data: scale(-1, transpose(K)).data.map((entry) => entry + 0) };
}

/** The gain mask, shaped like K. */
export function controlFormMask(side: Side, { gainMask }: Half, { sensors }: FittedSensors): Mask | null {
  if (side === 'control' || !gainMask) return gainMask;
  return (sensors ?? Array.from(gainMask[0].keys())).map((output) => gainMask.map((row) => row[output]));
}

/** `systems` holds the measured base plant, and then the half's vertices. */
export function poseHalf(
  side: Side,
  half: Half,
  levels: HalfLevels,
  systems: readonly System[],
  sensors: FittedSensors,
): HalfProblem {
  const { varianceCap, certificateMask, gainPenalty } = half;
  return {
    side,
    plants: systems.map((system) => toControlForm(side, system)),
    ...levels,
    varianceCap,
    certificateMask,
    gainMask: controlFormMask(side, half, sensors),
    gainPenalty,
  };
}
