import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';

import type { Revision, Tuner } from '#contract';
import { unwrap } from '#contract/client';
import { designEntries } from '#presentation';

import { designColour } from '../charts/palette.js';
import { SmallMultiples } from '../charts/small.multiples.js';
import { Card } from '../components/layout.js';
import { Failure } from '../components/states.js';
import { Table } from '../components/table.js';
import { Ago, Badge, Change, JobLink } from '../components/values.js';
import { useActions } from '../hooks/action.hook.js';
import { client } from '../shell/service.js';
import { valueText } from './event.card.js';

function Cause({ revision: { cause, event, rollbackOf, error } }: { revision: Revision }): VNode {
  const changes = Object.entries(event?.set ?? {}).map(([name, value]) => `${name} = ${valueText(value)}`);
  const plain = {
    definition: 'The problem was defined',
    rollback: `Rolled back to revision ${rollbackOf}`,
    event: 'Back to normal',
  };
  return (
    <>
      {changes.length > 0 ? <code class="excerpt">{changes.join('; ')}</code> : plain[cause]}
      {error && <p class="worse">{error.message}</p>}
    </>
  );
}

function DesignHistory({ revisions }: { revisions: readonly Revision[] }): VNode | null {
  const settled = revisions.filter(({ design }) => design).toReversed();
  if (settled.length < 2) return null;
  const designs = settled.map(({ design }) => new Map(designEntries(design!)));
  const charts = [...designs.at(-1)!.keys()].map((title) => ({
    title,
    xLabel: 'revision',
    x: settled.map(({ revision }) => revision),
    series: [
      { label: 'in force', colour: designColour, values: designs.map((design) => design.get(title) ?? null) },
    ],
    stepped: true,
    points: true,
    height: 120,
  }));
  return <SmallMultiples charts={charts} limit={4} />;
}

interface TimelineProps {
  readonly tuner: Tuner;
  readonly revisions: readonly Revision[];
  readonly onChange: () => void;
  readonly children: ComponentChildren;
}

export function TimelineCard({ tuner, revisions, onChange, children }: TimelineProps): VNode {
  const actions = useActions();
  // A rollback retunes a running plant, so it takes a second press.
  const [armed, setArmed] = useState<number | null>(null);

  function press(revision: number): void {
    setArmed(armed === revision ? null : revision);
    if (armed !== revision) return;
    actions.run(() =>
      unwrap(
        client.POST('/v1/tuners/{name}/rollback', {
          params: { path: { name: tuner.name } },
          body: { revision },
        }),
      ).then(onChange),
    );
  }

  function control({ revision, outcome }: Revision): VNode | false {
    if (revision === tuner.revision) return <span class="tag accent">in force</span>;
    return (
      outcome === 'adopted' && (
        <button
          class={`small ${armed === revision ? 'danger' : ''}`}
          onClick={() => press(revision)}
          onBlur={() => setArmed(null)}
        >
          {armed === revision ? 'Confirm rollback' : 'Roll back'}
        </button>
      )
    );
  }

  return (
    <Card
      title="Timeline"
      size="full"
      hint="Every revision, newest first. Cost is against the design that was in force, under the event's conditions."
    >
      <DesignHistory revisions={revisions} />
      <Failure error={actions.error} />
      <Table
        label="Revisions"
        rows={revisions}
        limit={Infinity}
        rowKey={({ revision }) => revision}
        columns={[
          { title: 'No.', style: 'number strong', cell: ({ revision }) => revision },
          { title: 'Outcome', cell: ({ outcome }) => <Badge status={outcome} /> },
          { title: 'Cause', style: 'grow', cell: (revision) => <Cause revision={revision} /> },
          {
            title: 'Cost',
            style: 'number optional',
            cell: ({ improvement }) => <Change fraction={improvement && -improvement} />,
          },
          { title: 'Job', style: 'optional', cell: ({ job }) => job && <JobLink id={job} /> },
          {
            title: 'When',
            style: 'number optional muted',
            cell: ({ createdAt }) => <Ago time={createdAt} />,
          },
          { title: 'Design', style: 'number', cell: control },
        ]}
      />
      {children}
    </Card>
  );
}
