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
].map((letters) => new RegExp(`^[a-z${letters}]*$`, 'i'));

const OTHER_SCRIPT = '[\\p{sc=Cyrillic}\\p{sc=Greek}\\p{sc=Hebrew}\\p{sc=Arabic}\\p{sc=Thai}]';
const EAST_ASIAN = '[\\p{sc=Han}\\p{sc=Hangul}\\uff61-\\uff9f]';
const ODD = new RegExp(
  [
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
  ].join('|'),
  'u',
);

/** The share of a text's words that no language would spell so, which is what a wrong code page makes of them. */
export function shareOfOddWords(text: string): number {
  const words = text.trim().split(' ');
  return words.filter(isOdd).length / words.length;
}

function isOdd(word: string): boolean {
  const latin = word.replace(/\P{sc=Latin}/gu, '');
  return ODD.test(word) || !ALPHABETS.some((alphabet) => alphabet.test(latin));
}
