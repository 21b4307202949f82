import type { QueryRunner } from 'typeorm';

type Broadcast = Parameters<QueryRunner['broadcaster']['broadcastBeforeInsertEvent']>[0];

/** Sends an event for one item after the other, so that no subscriber still runs when another's error rolls back. */
export async function announce<Item>(
  items: readonly Item[],
  send: (result: Broadcast, item: Item) => void,
): Promise<void> {
  for (const item of items) {
    const promises: Promise<unknown>[] = [];
    try {
      send({ count: 0, promises } as Broadcast, item);
    } finally {
      await Promise.allSettled(promises);
    }
    await Promise.all(promises);
  }
}
