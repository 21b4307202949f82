import { inspect } from 'node:util';
import { setImmediate } from 'node:timers/promises';

/** A value on one line, one level deep, with long strings cut short. */
export function inspectValue(value: unknown, maxStringLength: number): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxStringLength });
}

/** Where a warning goes when no `onWarning` is given. */
export function emitWarning(warning: Error & { code: string }): void {
  try {
    process.emitWarning(warning);
  } catch {
    // Node refuses an `Error` of another realm, as all are under jest.
    process.emitWarning(warning.message, { type: warning.name, code: warning.code });
  }
}

/** Waits for one round of the event loop. */
export function nextTurn(): Promise<void> {
  return setImmediate();
}
