import { readFileSync } from 'node:fs';
import { runJob } from '#codesign';
import { requireAgreement, type Table } from '../harness/benchmark.js';
import { duration } from '../harness/format.js';
import { projectFile } from '../harness/project-file.js';
import { timeOnce, timeWarm } from '../harness/timing.js';
import { example, type Document } from './documents.js';
import { compiled } from './subject.js';

interface Reference {
  readonly name: string;
  readonly problem: string;
  readonly patch: Document;
  readonly expect: { readonly 'cost.total': { readonly atMost: number } | { readonly value: number } };
}

const STUDIES = ['spacecraft', 'hvdc', 'pll-quiet', 'pll-fault', 'distillation', 'suspension'];
const TOLERANCE = 1e-5;
/** A study quicker than this is run again until its code is warm. */
const QUICK_MS = 1000;

function measure({ name, problem, patch, expect }: Reference): string[] {
  const document = example(problem, patch);
  const study = (): ReturnType<typeof runJob> => runJob(compiled(document));
  const first = timeOnce(study);
  const { milliseconds, result: outcome } = first.milliseconds < QUICK_MS ? timeWarm(study) : first;
  if (outcome.status === 'failed') throw new Error(`${name}: ${outcome.error.message}`);

  const { total } = outcome.result.cost;
  const reference = expect['cost.total'];
  requireAgreement(
    name,
    [total],
    ['value' in reference ? reference.value : Math.min(total, reference.atMost)],
    TOLERANCE,
  );
  const { starts } = compiled(document).search;
  return [
    name,
    String(starts),
    outcome.result.evaluations.toLocaleString('en-US'),
    total.toPrecision(6),
    duration(milliseconds),
  ];
}

export default function studies(): Table[] {
  const { cases }: { cases: Reference[] } = JSON.parse(
    readFileSync(projectFile('test/reference/expected.json'), 'utf8'),
  );
  return [
    {
      title: 'Whole studies',
      method:
        'From the document to the result, on one thread, without the service. A study under a second is the median of warm runs. Each total cost is checked against test/reference/expected.json.',
      columns: ['Study', 'Starts', 'Inner solves', 'Total cost', 'Time'],
      rows: STUDIES.map((study) => measure(cases.find(({ name }) => name === study)!)),
    },
  ];
}
