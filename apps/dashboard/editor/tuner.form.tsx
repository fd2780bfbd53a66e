import type { VNode } from 'preact';
import { useState } from 'preact/hooks';

import { unwrap } from '#contract/client';

import { formValues } from '../components/fields.js';
import { Menu } from '../components/menu.js';
import type { Actions } from '../hooks/action.hook.js';
import { navigate } from '../shell/routes.js';
import { client } from '../shell/service.js';

/** Makes the document a tuner's problem. It replaces a tuner that exists only when asked a second time. */
export function TunerForm({ text, actions }: { text: string; actions: Actions }): VNode {
  const [taken, setTaken] = useState(false);

  async function create({ name, saving }: Record<string, string>): Promise<void> {
    const params = { path: { name } };
    if (!taken) {
      const existing = client.GET('/v1/tuners/{name}', { params });
      if ((await existing).response.status !== 404) return setTaken(Boolean(await unwrap(existing)));
    }
    await unwrap(
      client.PUT('/v1/tuners/{name}', {
        params,
        body: { problem: text, policy: { minImprovement: Number(saving) / 100 } },
      }),
    );
    navigate(['tuners', name]);
  }

  return (
    <Menu label="Make a tuner">
      <form
        onSubmit={(event) => {
          const fields = formValues(event);
          actions.run(() => create(fields));
        }}
      >
        <label class="field">
          Tuner name
          <input
            name="name"
            required
            maxLength={100}
            pattern="[A-Za-z0-9][A-Za-z0-9._\-]*"
            title="Letters, digits, dots, dashes and underscores."
            autocomplete="off"
            onInput={() => setTaken(false)}
          />
        </label>
        <label class="field">
          Least saving worth adopting, in %
          <input name="saving" type="number" min="0" max="100" step="any" defaultValue="0" />
        </label>
        {taken && (
          <p class="worse" role="alert">
            A tuner of that name exists.
          </p>
        )}
        <button class={taken ? 'danger' : 'primary'}>
          {taken ? 'Replace its problem and policy' : 'Create tuner'}
        </button>
      </form>
    </Menu>
  );
}
