import { MAX_NUMBER_LENGTH } from './decimal-of';

/** Why a cell gives no number. The codec makes a `Refusal` of it. */
export interface Flaw {
  readonly code: 'invalid' | 'ambiguous';
  /** Where there is none, the codec looks for a notation that reads the cell. */
  readonly advice?: string;
  readonly cause?: string;
}

export const NO_NUMBER: Flaw = { code: 'invalid' };
export const TOO_LONG: Flaw = { code: 'invalid', advice: `the limit is ${MAX_NUMBER_LENGTH} characters` };

/** The flaw of a numeral that a double cannot hold. It names the types that can. */
export function beyondDouble(fault: string, types: string): Flaw {
  return {
    code: 'invalid',
    advice: `${fault}; use type ${types}`,
    cause: 'it is too large or too small to be kept exactly',
  };
}
