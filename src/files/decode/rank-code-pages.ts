import { latin1Bytes, latin1Text } from '../../platform/bytes';
import { chardet } from '../../platform/jschardet';
import { CodePageDecoder } from './decoders';
import { CODE_PAGES, DETECTOR_NAMES, MAC, WESTERN } from './guessable-code-pages';

const SAMPLE_SIZE = 8192;
/** A lead of less than this factor is a near tie. */
const NEAR_TIE = 1.5;
/** Below about this, the detector's confidence is noise. */
const NOISE = 0.01;
/** A reading in which every word is odd keeps this share of its score. */
const ODD_WORD_PENALTY = 0.01;

/** The letters outside ASCII of each language that is saved in a Latin code page of Windows. */
const ALPHABETS = [
  'äöüßé', // German, Swedish and Finnish
  'åäöé',
  'æøåé', // Danish and Norwegian
  'àâæçéèêëîïôœùûüÿ', // French and Dutch
  'áéíñóúüºª', // Spanish
  'áâãàçéêíóôõúºª', // Portuguese
  'àçèéìíïòóùúü', // Italian and Catalan
  'áæðéíóöúýþ', // Icelandic
  'ąćęłńóśźż', // Polish
  'áčďéěíňóřšťúůýž', // Czech
  'áäčďéíĺľňóôŕšťúýž', // Slovak
  'áéíóöőúüű', // Hungarian
  'čćđšž', // Croatian and Slovene
  'ăâîşţ', // Romanian
  'âçğıİîöşûü', // Turkish
  'āčēģīķļņšūž', // Latvian
  'ąčęėįšūųž', // Lithuanian
  'äõöüšž', // Estonian
];

const OTHER_SCRIPT = '[\\p{sc=Cyrillic}\\p{sc=Greek}\\p{sc=Hebrew}\\p{sc=Arabic}\\p{sc=Thai}]';
const EAST_ASIAN = '[\\p{sc=Han}\\p{sc=Hangul}\\uff61-\\uff9f]';
/** Spellings that no language has, as sources of regular expressions. */
const ODD_SPELLINGS = [
  // Private and control codes
  '[\\p{Co}\\x80-\\x9f]',
  // Two scripts in one word
  `\\p{sc=Latin}${OTHER_SCRIPT}|${OTHER_SCRIPT}\\p{sc=Latin}|[a-z]${EAST_ASIAN}|${EAST_ASIAN}[a-z]`,
  '\\p{sc=Han}[\\p{sc=Hangul}\\uff61-\\uff9f]|[\\p{sc=Hangul}\\uff61-\\uff9f]\\p{sc=Han}',
  // A sign that belongs in no word, or that belongs only at its end
  '[¢-©¬¯±¶¸¹¼-¾÷ˆ˜ˇ˘˙˛˝†‡‰]\\p{L}|\\p{L}[¢-¨¬¯±¶¸¹¼-¾÷ˆ˜ˇ˘˙˛˝‡‰¡¿]|\\p{L}[®²³«»™‚„‹›]\\p{L}|\\p{L}{3}[²³]',
  // A capital after a small letter, unless both are ASCII
  '\\p{Ll}(?![A-Z])\\p{Lu}|(?![a-z])\\p{Ll}\\p{Lu}',
  // Signs in a row, and a letter of another script on its own, where windows-1252 has § or Ø
  '[¡¿†‡‰•ˆ˜][¡-¿†‡‰•ˆ˜–—]',
  '^\\d*[\\p{sc=Arabic}\\p{sc=Thai}]\\d*$',
  // Nothing but accents
  '[À-ž]{5}|^[À-ž]{3,}$',
  // A mark with no letter under it, and a final letter that is not final
  '^\\p{M}|[ךםןףץςة]\\p{L}',
  // Letters where their own language has none: ń and ñ share a byte, as do ś and œ, ş and þ, ğ and ð
  'ń[aeiouáéíóú]|ñ(?![aeiouáéíóú])|[Œœ](?![uidnsUIDNS])|\\p{Ll}þ|^ð|^Ý|[ìºª]\\p{L}',
  // Greek of two syllables or more has an accent
  '^[Α-Ω]?[α-ωϊϋ]{4,}$|^[α-ω]*[αεηιουω][β-δζθκ-ξπ-τφ-ψ]+[αεηιουω]$|^[ϊϋΰΐ]',
];

/** Compiled on first use, since the Unicode properties take milliseconds. */
let spellingPatterns: { odd: RegExp; alphabets: RegExp[] } | undefined;

/** A code page, and how well it reads some bytes. */
interface RankedCodePage {
  encoding: string;
  score: number;
  /** The words outside ASCII, as this code page decodes them. */
  reading: string;
}

/**
 * The code pages that define all these bytes, the likeliest first; a near tie goes to windows-1252. The detector
 * is made for prose, and errs on the few words of a table, so readings that no language would spell count less.
 */
export function rankCodePages(
  bytes: Uint8Array,
  candidates: readonly string[] = hasMacLineEnds(bytes) ? [...CODE_PAGES, MAC] : CODE_PAGES,
): RankedCodePage[] {
  const sample = wordsOutsideAscii(bytes);
  const answers = chardet.detectAll(sample, {
    includeEncodings: [...CODE_PAGES, ...(candidates.includes(MAC) ? [MAC] : [])].map(
      (name) => DETECTOR_NAMES[name],
    ),
    ignoreThreshold: true,
    compatNames: false,
  });
  const ranked = candidates.flatMap((encoding) => {
    if (!defines(encoding, bytes)) return [];
    const confidence =
      answers.find((answer) => answer.encoding === DETECTOR_NAMES[encoding])?.confidence ?? 0;
    const reading = new CodePageDecoder(encoding).write(sample, false);
    const score = (confidence + NOISE) * ODD_WORD_PENALTY ** shareOfOddWords(reading);
    return [{ encoding, score, reading }];
  });
  return ranked.sort((a, b) => weightOf(b) - weightOf(a));
}

/**
 * Whether the best code page is well ahead. If the sample was the whole text, a page that reads it alike is no
 * rival.
 */
export function hasClearLead([best, ...others]: RankedCodePage[], isWholeText: boolean): boolean {
  return others.every(
    (other) => (isWholeText && other.reading === best.reading) || weightOf(other) * NEAR_TIE < best.score,
  );
}

function weightOf({ encoding, score }: RankedCodePage): number {
  return encoding === WESTERN || encoding === MAC ? score * NEAR_TIE : score;
}

/** A CR that ends the sample may yet be followed by an LF. */
function hasMacLineEnds(bytes: Uint8Array): boolean {
  const text = latin1Text(bytes);
  return text.split(/\r(?=[^\n])/).length > text.split('\n').length;
}

/** Whether a code page has a character for all of these bytes. */
function defines(encoding: string, bytes: Uint8Array): boolean {
  const decoder = new CodePageDecoder(encoding);
  decoder.write(bytes, false);
  return !decoder.fault;
}

/**
 * The distinct words that have a byte outside ASCII; numbers, codes and repeats would drown them. Splitting is
 * safe, since no byte below 0x30 is part of a longer character.
 */
function wordsOutsideAscii(bytes: Uint8Array): Uint8Array {
  const words = latin1Text(bytes).split(/[\0-&(-/:-?]+/);
  const distinct = new Set(words.filter((word) => /[\x80-\xff]/.test(word)));
  return latin1Bytes(`${[...distinct].join(' ').slice(0, SAMPLE_SIZE)} `);
}

/** The share of a text's words that no language would spell so. A wrong code page makes many such words. */
function shareOfOddWords(text: string): number {
  const words = text.trim().split(' ');
  // Korean has few words in Hanja, and Chinese read as Korean has a mix of both scripts.
  const isMixed =
    /\p{sc=Hangul}/u.test(text) &&
    words.filter((word) => /\p{sc=Han}/u.test(word)).length * 5 >= words.length;
  // Chinese characters that stand alone read as pairs of letters, of which the first is never a small one.
  const arePairs =
    words.length > 3 &&
    words.filter((word) => /^(?!\p{Ll})[\xa0-\u2fff]{2}$/u.test(word)).length * 4 > words.length * 3;
  return isMixed || arePairs ? 1 : words.filter(isOdd).length / words.length;
}

function isOdd(word: string): boolean {
  const { odd, alphabets } = (spellingPatterns ??= {
    odd: new RegExp(ODD_SPELLINGS.join('|'), 'u'),
    alphabets: ALPHABETS.map((letters) => new RegExp(`^[a-z${letters}]*$`, 'i')),
  });
  const latin = word.replace(/\P{sc=Latin}/gu, '');
  return odd.test(word) || !alphabets.some((alphabet) => alphabet.test(latin));
}
