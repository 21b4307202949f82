import type { ColumnType } from '../../convert/column-types';
import type { Digits } from './digits';

/** How a column is to be declared. */
export interface Verdict {
  readonly type: Exclude<ColumnType, 'json' | 'raw'>;
  readonly format?: string;
  readonly locale?: string;
  readonly timeZone?: string;
  /** Why, where a reader may wonder. It is safe to print. */
  readonly note?: string;
  /** Set for the types of numbers. */
  readonly digits?: Digits;
}

/** What a file's other columns and its separator say of a column whose own cells leave the notation open. */
export interface Neighbours {
  /** The locale of a column with decimal commas, if there is one. */
  readonly commaLocale: string | undefined;
  /** Whether `;` stands between cells, as it does where the comma is the decimal mark. */
  readonly hasSemicolons: boolean;
  /** Whether a column holds dates, as in a list of payments. */
  readonly hasDates: boolean;
  /** With `--locale auto`: the notations that the other columns agree on. */
  readonly agreed: { readonly number?: string; readonly date?: string };
}

/** The verdict for a column that stays text for a reason worth telling. */
export function staysText(reason: string): Verdict {
  return { type: 'string', note: `Text: ${reason}` };
}
