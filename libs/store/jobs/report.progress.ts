import type { Progress } from '#contract';

import type { Report } from './work.types.js';

/** What a report adds to its job's progress. */
export interface Gain {
  readonly startsTotal: number;
  readonly startsDone: number;
  /** The report's own best design. If the report ends the job with a result, it is that result's. */
  readonly best: Progress['best'];
  readonly final: boolean;
  /** The iterates of its progress event as JSON, or null if it has nothing to tell. */
  readonly event: string | null;
}

export function gainOf({ created, advances, sequel }: Report): Gain {
  const startsTotal = created.filter(({ start }) => start !== null).length;
  const startsDone = advances.filter(({ summary }) => summary !== null).length;
  const iterates = advances.flatMap(({ start, iterates }) =>
    iterates.map(({ iteration, cost }) => ({ start, iteration, total: cost.total })),
  );
  const result = sequel.kind === 'end' ? sequel.ending.result : null;
  const best = advances
    .flatMap(({ iterates }) => iterates.filter(({ buildable }) => buildable))
    .reduce<Progress['best']>(
      (best, next) => (best && best.cost.total <= next.cost.total ? best : next),
      null,
    );
  const shown = result ?? best;
  return {
    startsTotal,
    startsDone,
    best: shown && { design: shown.design, cost: shown.cost },
    final: result !== null,
    event: startsTotal + startsDone + iterates.length > 0 ? JSON.stringify(iterates) : null,
  };
}
