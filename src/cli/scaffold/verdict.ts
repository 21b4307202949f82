import type { ColumnType } from '../../convert/codecs';
import type { Digits } from './digits';

/** How a column is to be declared. */
export interface Verdict {
  readonly type: Exclude<ColumnType, 'json' | 'raw'>;
  readonly locale?: string;
  readonly timeZone?: string;
  /** Why, where a reader may wonder. It is safe to print. */
  readonly note?: string;
  /** Set for the types of numbers. */
  readonly digits?: Digits;
}

/** The verdict for a column that stays text for a reason worth telling. */
export function staysText(reason: string): Verdict {
  return { type: 'string', note: `Text: ${reason}` };
}
