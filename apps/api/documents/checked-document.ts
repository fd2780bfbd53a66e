import { ENGINE_VERSION } from '#codesign';
import { type CompiledProblem, problemHash } from '#problem';
import type { CheckedDocument } from '#store';

/** What the store keeps of a compiled problem. */
export function checked({ name, labels, task, search, resolved }: CompiledProblem): CheckedDocument {
  return {
    name,
    labels,
    task,
    timeLimitSeconds: search.timeLimitSeconds,
    problemHash: problemHash(resolved),
    engineVersion: ENGINE_VERSION,
    resolved: JSON.stringify(resolved),
  };
}
