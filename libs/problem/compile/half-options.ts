import type { HalfDeclaration } from '#contract';

import { LIMITS } from '../limits.js';
import { listed } from '../wording.js';
import type { Compilation } from './compilation.js';
import type { Side } from './masks.js';

/** The options that no Riccati equation can express. */
export function sdpOptions(half: HalfDeclaration): string[] {
  const keys = (['certificateMask', 'gainMask', 'gainPenalty', 'varianceCap'] as const).filter(
    (key) => half[key] !== undefined,
  );
  return [
    ...keys,
    ...(half.vertices?.length ? ['vertices'] : []),
    ...(half.gammaSquared === 'minimal' ? ['gammaSquared: minimal'] : []),
  ];
}

/** All that makes a half more than plain H2. */
function extras(half: HalfDeclaration): string[] {
  return [
    ...(half.norm === 'hinf' ? ['norm: hinf'] : []),
    ...(half.effortCap === undefined ? [] : ['effortCap']),
    ...sdpOptions(half),
  ];
}

/** Refuses options of one half that contradict one another or the plant. */
export function checkHalfOptions({ document, layout, report }: Compilation, side: Side): void {
  const half = document.inner?.[side] ?? {};
  const pointer = `/inner/${side}`;
  report.relyOn(`${pointer}/norm`);
  const refuse = (key: string, message: string): void => report.refuse(`${pointer}/${key}`, message);

  if (half.norm === 'hinf' && half.gammaSquared === undefined) {
    refuse('gammaSquared', 'norm: hinf needs gammaSquared: a number, {timesMinimal: 5} or minimal.');
  }
  if (half.norm !== 'hinf' && half.gammaSquared !== undefined) {
    refuse('gammaSquared', 'gammaSquared belongs to norm: hinf. Set that norm, or remove gammaSquared.');
  }
  for (const cap of (['effortCap', 'varianceCap'] as const).filter((key) => half[key] !== undefined)) {
    if (side === 'estimation')
      refuse(cap, `${cap} bounds the controlled plant, so it belongs under inner.control.`);
    else if (half.norm === 'hinf')
      refuse(cap, `${cap} needs norm: h2. Under hinf, raise the weight R or Q instead.`);
  }
  if (half.gammaSquared === 'minimal' && half.gainPenalty !== undefined) {
    refuse(
      'gainPenalty',
      'With gammaSquared: minimal the cost is γ² itself, so it takes no penalty. Use {timesMinimal: 1.1} instead.',
    );
  }
  if ((half.vertices?.length ?? 0) > LIMITS.vertices) {
    refuse('vertices', `${half.vertices!.length} vertices are past the limit of ${LIMITS.vertices}.`);
  }
  if (half.route === 'riccati' && sdpOptions(half).length > 0) {
    refuse(
      'route',
      `The Riccati route cannot handle ${listed(sdpOptions(half), 'or')}. Use route: auto or sdp.`,
    );
  }

  const beyondPlain = listed(extras(half));
  if (document.inner?.objective === 'closed-loop' && (beyondPlain || half.route === 'sdp')) {
    const message = `objective: closed-loop needs plain H2 halves on the Riccati route, but ${side} has ${beyondPlain || 'route: sdp'}.`;
    report.refuse(
      '/inner/objective',
      `${message} Use objective: separated, which reports the closed loop too.`,
    );
  }
  const channels = side === 'control' ? layout.perInput : layout.perOutput;
  if (channels.size > 0) return;
  if (beyondPlain) {
    report.refuse(
      pointer,
      `The plant has no ${channels.per}s, so there is no ${side} half for ${beyondPlain} to apply to.`,
    );
  }
  if (side === 'control' && document.inner?.objective === 'closed-loop') {
    report.refuse(
      '/inner/objective',
      'The plant has no inputs, so there is no loop to close. Use objective: separated.',
    );
  }
}
