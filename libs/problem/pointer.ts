/** The JSON Pointer (RFC 6901) of a member of whatever `parent` points at. */
export function child(parent: string, key: string | number): string {
  if (typeof key === 'number') return `${parent}/${key}`;
  return `${parent}/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;
}

export function parentOf(pointer: string): string {
  return pointer.slice(0, Math.max(0, pointer.lastIndexOf('/')));
}

export function isWithin(pointer: string, ancestor: string): boolean {
  return pointer === ancestor || pointer.startsWith(`${ancestor}/`);
}

export function segments(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((segment) => segment.replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function valueAt(root: unknown, pointer: string): unknown {
  let value = root;
  for (const key of segments(pointer)) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
  }
  return value;
}

/** A pointer as the manual writes it: `/plant/states/0/size` is `plant.states[0].size`. */
export function dotted(pointer: string): string {
  const path = segments(pointer).map((key) => (/^\d+$/.test(key) ? `[${key}]` : `.${key}`));
  return path.join('').replace(/^\./, '') || 'the document';
}
