import { asciiFolder } from './ascii-folder';
import type { Codec, Notation } from './codec';
import { memoize, MAX_CACHED_NOTATIONS } from './memoize';
import { Refusal } from './refusal';
import { SheetCell } from './sheet-cell';

// What spreadsheets write for true and false comes first, then yes and no. An initial is listed only where it is
// customary.
const NORWEGIAN = ['sann sant ja j', 'usann usant nei'] as const;
const WORDS: Record<string, readonly [forTrue: string, forFalse: string]> = {
  de: ['wahr ja j', 'falsch nein'],
  fr: ['vrai oui o', 'faux non'],
  es: ['verdadero sí s', 'falso'],
  it: ['vero sì s', 'falso'],
  pt: ['verdadeiro sim s', 'falso não'],
  nl: ['waar ja j', 'onwaar nee'],
  ru: ['истина да', 'ложь нет'],
  ja: ['真 はい', '偽 いいえ'],
  zh: ['真 是', '假 否'],
  ko: ['참 예 네', '거짓 아니요 아니오'],
  pl: ['prawda tak', 'fałsz nie'],
  cs: ['pravda ano a', 'nepravda ne'],
  sk: ['pravda áno', 'nepravda nie'],
  sv: ['sant ja j', 'falskt nej'],
  da: ['sand sandt ja j', 'falsk nej'],
  nb: NORWEGIAN,
  nn: NORWEGIAN,
  no: NORWEGIAN,
  fi: ['tosi kyllä', 'epätosi ei'],
  hu: ['igaz igen', 'hamis nem'],
  tr: ['doğru evet', 'yanlış hayır'],
  uk: ['істина так', 'хибність хиба ні'],
  el: ['αληθές αληθής ναι', 'ψευδές ψευδής όχι'],
  ro: ['adevărat da', 'fals nu'],
  bg: ['вярно истина да', 'невярно лъжа не'],
  hr: ['točno istina da', 'netočno laž ne'],
  sr: ['тачно tačno да da', 'нетачно netačno не ne'],
  sl: ['resnično da', 'neresnično ne'],
  ca: ['cert vertader sí', 'fals'],
  et: ['tõene jah', 'väär ei'],
  lv: ['patiess jā', 'aplams nē'],
  lt: ['tiesa taip', 'netiesa ne'],
  id: ['benar ya', 'salah tidak'],
  ms: ['benar ya', 'palsu tidak'],
  vi: ['đúng có', 'sai không'],
  th: ['จริง ใช่', 'เท็จ ไม่ ไม่ใช่'],
  hi: ['सत्य सही हाँ हां', 'असत्य गलत नहीं'],
  ar: ['صحيح صواب نعم', 'خطأ لا'],
  he: ['אמת כן', 'שקר לא'],
};
const ENGLISH = ['true t yes y on 1', 'false f no n off 0'] as const;

/** The languages that have words of their own, the commonest first. */
export const BOOLEAN_LANGUAGES: readonly string[] = Object.keys(WORDS);

/** The cells other than text that count as booleans. */
const TYPED = new Map<unknown, boolean>([
  ...[true, 1, 1n].map((cell) => [cell, true] as const),
  ...[false, 0, 0n].map((cell) => [cell, false] as const),
]);
export const NOT_A_BOOLEAN = new Refusal('wrong-type', 'boolean');
const MAX_WORD_LENGTH = 40;

/** A word without its case and accents, which capitals often lack. */
export function bareWord(word: string): string {
  return asciiFolder(undefined)(word)
    .toUpperCase()
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '');
}

/** The words for true and the words for false in a locale's language, without the English ones. */
export function ownWordsOf(locale: string | undefined): readonly string[][] | undefined {
  const language = locale === undefined ? '' : new Intl.Locale(locale).language;
  return Object.hasOwn(WORDS, language) ? WORDS[language].map((words) => words.split(' ')) : undefined;
}

/** The English initials that start a word of the opposite meaning in a locale: the Indonesian t and the Turkish y mean no. */
function unclearInitials(own: readonly string[][] | undefined): string[] {
  return ENGLISH.flatMap((words, index) =>
    words
      .split(' ')
      .filter((word) => word.length === 1 && own?.[1 - index].some((other) => other.startsWith(word))),
  );
}

/** The meaning of each English word and each of the locale's: in lower case, in upper case, capitalised and bare. */
export const booleanWordsOf = memoize(MAX_CACHED_NOTATIONS, (locale: string | undefined) => {
  const own = ownWordsOf(locale);
  const unclear = unclearInitials(own);
  const meanings = new Map<string, boolean>();
  for (const [index, english] of ENGLISH.entries()) {
    for (const word of [...english.split(' '), ...(own?.[index] ?? [])]) {
      if (unclear.includes(word)) continue;
      const capitalised = word[0].toUpperCase() + word.slice(1);
      for (const spelling of [word, word.toUpperCase(), capitalised, bareWord(word)])
        meanings.set(spelling, index === 0);
    }
  }
  return meanings as ReadonlyMap<string, boolean>;
});

/** The type `'boolean'`. */
export function booleanCodec({ locale }: Notation): Codec<boolean> {
  const words = booleanWordsOf(locale);
  const own = ownWordsOf(locale);
  const expected = { booleanWords: own?.map(([first]) => first) ?? [] };
  const refusal = new Refusal('not-a-boolean', expected);
  const unclear = unclearInitials(own);

  function readWord(text: string): boolean | Refusal {
    if (text.length > MAX_WORD_LENGTH) return refusal;
    const word = own ? bareWord(text) : text.toLowerCase();
    if (unclear.includes(word)) return new Refusal('unclear-initial', expected);
    return words.get(word) ?? new Refusal('not-a-boolean', expected, () => ({ locale: languageOf(text) }));
  }

  return {
    read(cell) {
      if (typeof cell === 'string') return words.get(cell) ?? readWord(cell.trim());
      const isSheetFlag = cell instanceof SheetCell && (cell.kind === 'boolean' || cell.kind === 'number');
      return TYPED.get(isSheetFlag ? cell.value : cell) ?? refusal;
    },
  };
}

/** The first language in which this is a word for true or false. An initial proves none. */
function languageOf(text: string): string | undefined {
  const word = bareWord(text);
  return word.length > 1 ? BOOLEAN_LANGUAGES.find((each) => booleanWordsOf(each).has(word)) : undefined;
}
