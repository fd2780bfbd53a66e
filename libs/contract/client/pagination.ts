import { type Answer, unwrap } from './api.error.js';

interface Page<Item> {
  readonly items: Item[];
  readonly nextCursor: string | null;
}

/** Every item of a list, fetching each page only when it is needed. */
export async function* paginate<Item>(
  getPage: (cursor: string | undefined) => Promise<Answer<Page<Item> | string>>,
): AsyncGenerator<Item, void> {
  let cursor: string | undefined;
  do {
    const page: Page<Item> | string = await unwrap(getPage(cursor));
    // The iterates can also be had as CSV.
    if (typeof page === 'string') throw new Error('A list can be paged only as JSON.');
    yield* page.items;
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined);
}
