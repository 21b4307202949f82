import type { Notation } from '../codec';
import { choices } from '../refusal';
import { PERCENT_FORMAT } from './percent';

// Between them they have each common pair of marks.
const LOCALES = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'];

/** Advice on the options under which a text is read, if there are any. `reads` tries a notation on it. */
export function numberHint(
  text: string,
  given: Notation,
  isAmbiguous: boolean,
  reads: (notation: Notation) => boolean,
): string | undefined {
  const format = /[%％٪]/.test(text) ? PERCENT_FORMAT : given.format;
  const setFormat = `set "format" to "${PERCENT_FORMAT}"`;
  if (format !== given.format && reads({ ...given, format })) return setFormat;
  if (given.locale !== undefined) return undefined;
  const locales = LOCALES.filter((locale) => reads({ locale, format }));
  if (locales.length === 0) return undefined;
  // Where no comma or point is in doubt, any of them will do. Else the first two disagree, or only one fits.
  const examples = locales.slice(0, isAmbiguous && locales[0] === LOCALES[0] ? 2 : 1);
  const aim = isAmbiguous
    ? 'say which mark is the decimal one'
    : 'read a currency sign, a trailing minus or other groups';
  return `${format === given.format ? 'set' : `${setFormat}, and`} "locale" to ${aim}, such as ${choices(examples)}`;
}
