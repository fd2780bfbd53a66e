const slot = 'contest.key';

/** A browser may refuse all storage, and the dashboard must work without it. */
export function attempt<T>(useStorage: () => T): T | null {
  try {
    return useStorage();
  } catch {
    return null;
  }
}

export function loadKey(): string | null {
  return attempt(() => sessionStorage.getItem(slot) ?? localStorage.getItem(slot));
}

/** Keeps the key for this tab, or if asked for this browser. Null forgets it. */
export function storeKey(key: string | null, remember: boolean): void {
  attempt(() => {
    sessionStorage.removeItem(slot);
    localStorage.removeItem(slot);
    if (key !== null) (remember ? localStorage : sessionStorage).setItem(slot, key);
  });
}
