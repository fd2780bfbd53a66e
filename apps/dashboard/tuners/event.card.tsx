import type { VNode } from 'preact';

import type { NamedValues, Tuner, Value } from '#contract';
import { unwrap } from '#contract/client';

import { formValues } from '../components/fields.js';
import { Card } from '../components/layout.js';
import { Failure, Loaded } from '../components/states.js';
import { useActions } from '../hooks/action.hook.js';
import { useResource } from '../hooks/resource.hook.js';
import { client } from '../shell/service.js';

export const valueText = (value: Value): string =>
  typeof value === 'string' ? value : JSON.stringify(value).replaceAll(',', ', ');

/** As in a document: a number or a list where it is one, and otherwise an expression. */
function parseValue(text: string): Value {
  try {
    return JSON.parse(text) as Value;
  } catch {
    return text;
  }
}

/** Each definition's name, with its value in the base problem. */
async function loadDefinitions(name: string, signal: AbortSignal): Promise<[string, string][]> {
  const { definitions = {} } = await unwrap(
    client.GET('/v1/tuners/{name}/problem', { params: { path: { name } }, signal }),
  );
  return Object.entries(definitions).map(([defined, value]) => [defined, valueText(value)]);
}

interface EventCardProps {
  readonly tuner: Tuner;
  readonly onSent: () => void;
}

export function EventCard({ tuner, onSent }: EventCardProps): VNode {
  const definitions = useResource(tuner.problemHash, (signal) => loadDefinitions(tuner.name, signal));
  const actions = useActions();

  function send(event: Event): void {
    const fields = formValues(event);
    const typed = (definitions.data ?? []).map(([name], index) => [
      name,
      fields[`definition-${index}`].trim(),
    ]);
    const set: NamedValues = Object.fromEntries(
      typed.filter(([, text]) => text).map(([name, text]) => [name, parseValue(text)]),
    );
    actions.run(() =>
      unwrap(
        client.POST('/v1/tuners/{name}/events', { params: { path: { name: tuner.name } }, body: { set } }),
      ).then(onSent),
    );
  }

  return (
    <Card
      title="Send an event"
      hint="Fill in what now differs from the base problem. Nothing means back to normal."
    >
      <Loaded resource={definitions}>
        {(entries) => (
          <form class="event" onSubmit={send}>
            <div class="definitions">
              {entries.map(([name, base], index) => (
                <label>
                  <span>{name}</span>
                  <input
                    class="mono"
                    name={`definition-${index}`}
                    placeholder={base}
                    autocomplete="off"
                    spellcheck={false}
                  />
                </label>
              ))}
              {entries.length === 0 && (
                <p class="muted">This problem has no definitions for an event to change.</p>
              )}
            </div>
            <Failure error={actions.error} />
            <div class="actions">
              <button class="primary" aria-disabled={actions.busy}>
                Send event
              </button>
              <button type="reset">Clear</button>
            </div>
          </form>
        )}
      </Loaded>
    </Card>
  );
}
