import { columnsOf, type Plan } from '../plan/plan';
import { notationKind } from '../convert/auto-codec';

/** Whether a column leaves its notation to the file, which no part can settle alone. */
export function hasOpenLocale(plan: Plan): boolean {
  return columnsOf(plan).some(
    ({ auto, type, options }) => auto === 'open' && notationKind(type, options.format),
  );
}
