import { existsSync, readFileSync } from 'node:fs';

import { describeWith } from '../../support/requirements.js';

/** A suite on one of the public sets beside the repository, skipped where it is absent. */
export function describePublicSet(name: string, suite: (cases: any[]) => void) {
  const file = new URL(`../../../../shared/data/${name}.json`, import.meta.url);
  describeWith(existsSync(file), `../shared/data/${name}.json is absent`, `the public set ${name}`, () =>
    suite(JSON.parse(readFileSync(file, 'utf8')).cases),
  );
}
