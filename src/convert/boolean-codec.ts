import { bareWord, BOOLEAN_LANGUAGES, booleanWordsOf, ownWordsOf } from './boolean-words';
import type { Codec, Notation } from './codec';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

const TYPED = new Map<unknown, boolean>([
  ...[true, 1, 1n].map((cell) => [cell, true] as const),
  ...[false, 0, 0n].map((cell) => [cell, false] as const),
]);
export const NOT_A_BOOLEAN = new Refusal('wrong-type', 'boolean');
const MAX_WORD_LENGTH = 40;

/** The type `'boolean'`. */
export function booleanCodecOf({ locale }: Notation): Codec<boolean> {
  const words = booleanWordsOf(locale);
  const own = ownWordsOf(locale);
  const expected = { booleanWords: own?.map(([first]) => first) ?? [] };
  const noReading = new Refusal('not-a-boolean', expected);

  function readWord(text: string): boolean | Refusal {
    if (text.length > MAX_WORD_LENGTH) return noReading;
    const word = own ? bareWord(text) : text.toLowerCase();
    return words.get(word) ?? new Refusal('not-a-boolean', expected, () => ({ locale: languageOf(text) }));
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

/** The first language in which this is a word for true or false. An initial proves none. */
function languageOf(text: string): string | undefined {
  const word = bareWord(text);
  return word.length > 1 ? BOOLEAN_LANGUAGES.find((each) => booleanWordsOf(each).has(word)) : undefined;
}
