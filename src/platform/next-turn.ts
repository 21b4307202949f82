import { setImmediate } from 'node:timers/promises';

/** Waits for one round of the event loop. */
export function nextTurn(): Promise<void> {
  return setImmediate();
}
