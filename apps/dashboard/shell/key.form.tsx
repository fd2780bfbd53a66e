import type { VNode } from 'preact';

import { formValues } from '../components/fields.js';
import { access } from './service.js';

export function KeyForm(): VNode {
  return (
    <form
      class="card key-form"
      onSubmit={(event) => {
        const { key, remember } = formValues(event);
        access.setKey(key.trim(), Boolean(remember));
      }}
    >
      <h1>This service needs a key</h1>
      <p class="muted">
        Its operator can make one with <code>contest keys create NAME</code>. The key is sent only to this
        service.
      </p>
      {access.keyWasRefused && (
        <p class="notice bad" role="alert">
          That key was refused. It may be mistyped, or revoked.
        </p>
      )}
      <label class="field">
        API key
        <input
          name="key"
          type="password"
          required
          pattern="\s*[!-~]+\s*"
          title="A key is ASCII text without spaces."
          autocomplete="off"
          ref={(input) => input?.focus()}
        />
      </label>
      <label class="check">
        <input name="remember" type="checkbox" /> Remember it in this browser
      </label>
      <button class="primary">Continue</button>
    </form>
  );
}
