import type { NumberHint } from '../../messages/cells';
import type { Notation } from '../codec';
import { PERCENT_FORMAT } from './percent';

// Between them they have each common pair of marks.
const LOCALES = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN'];

/** The options under which a text is read, if there are any. `reads` tries a notation on it. */
export function numberHint(
  text: string,
  given: Notation,
  isAmbiguous: boolean,
  reads: (notation: Notation) => boolean,
): NumberHint {
  const format = /[%％٪]/.test(text) ? PERCENT_FORMAT : given.format;
  const needsPercentFormat = format !== given.format;
  if (needsPercentFormat && reads({ ...given, format })) return { needsPercentFormat };
  if (given.locale !== undefined) return {};
  const locales = LOCALES.filter((locale) => reads({ locale, format }));
  if (locales.length === 0) return {};
  // Where no comma or point is in doubt, any of them will do. Else the first two disagree, or only one fits.
  return { needsPercentFormat, locales: locales.slice(0, isAmbiguous && locales[0] === LOCALES[0] ? 2 : 1) };
}
