import { bareWord, BOOLEAN_LANGUAGES, booleanWordsOf, ownWordsOf } from './boolean-words';
import type { Codec, Notation } from './codec';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

const TYPED = new Map<unknown, boolean>([
  ...[true, 1, 1n].map((cell) => [cell, true] as const),
  ...[false, 0, 0n].map((cell) => [cell, false] as const),
]);
export const NOT_A_BOOLEAN = new Refusal('invalid', 'a boolean');
const MAX_WORD_LENGTH = 40;

/** The type `'boolean'`. */
export function booleanCodecOf({ locale }: Notation): Codec<boolean> {
  const words = booleanWordsOf(locale);
  const own = ownWordsOf(locale);
  const ownPair = own ? `${own[0][0]}/${own[1][0]}, ` : '';
  const expected = `a boolean (${ownPair}true/false, t/f, yes/no, y/n, on/off or 1/0)`;
  const noReading = new Refusal('invalid', expected);

  function readWord(text: string): boolean | Refusal {
    if (text.length > MAX_WORD_LENGTH) return noReading;
    const word = own ? bareWord(text) : text.toLowerCase();
    return words.get(word) ?? new Refusal('invalid', expected, () => languageHint(text));
  }

  return {
    read(cell) {
      if (typeof cell === 'string') return words.get(cell) ?? readWord(cell.trim());
      const isSheetFlag = cell instanceof SheetCell && (cell.kind === 'boolean' || cell.kind === 'number');
      return TYPED.get(isSheetFlag ? cell.value : cell) ?? noReading;
    },
  };
}

/** The type `'boolean'` with no locale. */
export const booleanCodec = booleanCodecOf({});

function languageHint(text: string): string | undefined {
  const word = bareWord(text);
  const language = word.length > 1 && BOOLEAN_LANGUAGES.find((each) => booleanWordsOf(each).has(word));
  return language ? `a "locale" such as "${language}" reads this word` : undefined;
}
