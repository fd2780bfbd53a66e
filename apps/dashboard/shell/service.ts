import { createClient } from '#contract/client';

import { loadKey, storeKey } from './stored.key.js';

/** Fires `change` when the key is set, forgotten or refused. */
class Access extends EventTarget {
  key = loadKey();
  needsKey = false;
  keyWasRefused = false;

  setKey(key: string | null, remember = false): void {
    storeKey(key, remember);
    this.key = key;
    this.needsKey = false;
    if (key !== null) this.keyWasRefused = false;
    this.dispatchEvent(new Event('change'));
  }

  /** A stale key is dropped before another is asked for, as the service may by now need none. */
  refuse(): void {
    if (this.key !== null) {
      this.keyWasRefused = true;
      return this.setKey(null);
    }
    this.needsKey = true;
    this.dispatchEvent(new Event('change'));
  }
}

export const access = new Access();

async function fetchWithKey(request: Request): Promise<Response> {
  const { key } = access;
  if (key) request.headers.set('Authorization', `Bearer ${key}`);
  const response = await fetch(request);
  // A late answer to a request made with an earlier key says nothing about this one.
  if (response.status === 401 && key === access.key) access.refuse();
  return response;
}

/** Relative to the page, so that the service may sit below a path of a proxy. */
export const client = createClient({ url: new URL('.', location.href).href, fetch: fetchWithKey });
