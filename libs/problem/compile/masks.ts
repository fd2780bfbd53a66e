import type { HalfDeclaration, Value as Written } from '#contract';

import { dotted } from '../pointer.js';
import type { Half, Mask } from '../problem.types.js';
import { FieldError } from '../report.js';
import { rounded } from '../wording.js';
import type { Environment } from './environment.js';
import { asMatrix, type Extent } from './shapes.js';

export type Side = 'control' | 'estimation';

function readMask(
  environment: Environment,
  written: Written,
  rows: Extent,
  cols: Extent,
  pointer: string,
): Mask {
  const values = asMatrix(environment.matrix(written, pointer, 'nothing'), rows, cols, pointer).values()!;
  const odd = values.findIndex((value) => value !== 0 && value !== 1);
  if (odd >= 0) {
    const entry = `(${Math.floor(odd / cols.size) + 1}, ${(odd % cols.size) + 1})`;
    throw new FieldError(
      pointer,
      `${dotted(pointer)} must hold only 0 and 1, but entry ${entry} is ${rounded(values[odd])}.`,
    );
  }
  return Array.from({ length: rows.size }, (_, i) =>
    Array.from(values.subarray(i * cols.size, (i + 1) * cols.size), Boolean),
  );
}

function checkCertificate(mask: Mask, pointer: string): Mask {
  for (const [i, row] of mask.entries()) {
    if (!row[i]) {
      throw new FieldError(
        pointer,
        `The certificate is positive definite, so diagonal entry ${i + 1} of its mask must be 1.`,
      );
    }
    const j = row.findIndex((entry, column) => entry !== mask[column][i]);
    if (j >= 0) {
      throw new FieldError(
        pointer,
        `${dotted(pointer)} must be symmetric, but entries (${i + 1}, ${j + 1}) and (${j + 1}, ${i + 1}) differ.`,
      );
    }
  }
  return mask;
}

/** States that the same channels may use share a block, and then K = L Y⁻¹ keeps the zeros of L. */
function certificateFor(gainMask: Mask, side: Side): Mask {
  const byState =
    side === 'estimation' ? gainMask : gainMask[0].map((_, state) => gainMask.map((row) => row[state]));
  const patterns = byState.map((channels) => channels.map(Number).join(''));
  const blocks = patterns.map((pattern) => patterns.indexOf(pattern));
  return blocks.map((block) => blocks.map((other) => other === block));
}

export function compileMasks(
  environment: Environment,
  half: HalfDeclaration,
  side: Side,
): Pick<Half, 'certificateMask' | 'gainMask'> {
  const { layout, report } = environment.compilation;
  const { perState } = layout;
  const { certificateMask, gainMask } = report.all({
    certificateMask: () => {
      if (half.certificateMask === undefined) return null;
      const pointer = `/inner/${side}/certificateMask`;
      return checkCertificate(
        readMask(environment, half.certificateMask, perState, perState, pointer),
        pointer,
      );
    },
    gainMask: () => {
      if (half.gainMask === undefined) return null;
      const [rows, cols] = side === 'control' ? [layout.perInput, perState] : [perState, layout.perOutput];
      return readMask(environment, half.gainMask, rows, cols, `/inner/${side}/gainMask`);
    },
  });
  return { gainMask, certificateMask: certificateMask ?? (gainMask && certificateFor(gainMask, side)) };
}
