// Luxon is large, and a sync run could not wait for it, so a page reads and writes its patterns with Intl.

import type { CompiledPattern } from './compiled-pattern';
import { dateOfFields } from './intl-dates/date-of-fields';
import { fieldReader } from './intl-dates/field-reader';
import { namesToRead } from './intl-dates/names';

export { twoDigitCutoffYear } from './intl-dates/field-reader';
export { patternWriter } from './intl-dates/pattern-writer';
export { zoneOffset } from './intl-dates/zone-offset';

export function compilePattern(pattern: string, locale: string): CompiledPattern {
  const fieldsOf = fieldReader(pattern, locale);
  let afternoon: string | undefined;
  return {
    parse(text) {
      const fields = fieldsOf(text);
      return fields && dateOfFields(fields);
    },
    writtenHour: (text) => fieldsOf(text)?.H,
    afternoon: () => (afternoon ??= namesToRead('a', locale)[1]),
  };
}

/** Chromium claims locales such as `kk` and `uz`, for which it has only ICU's stand-ins, such as the month `M01`. */
export function lacksData(locale: string): boolean {
  return new Intl.DateTimeFormat(locale, { month: 'long', timeZone: 'UTC' }).format(0) === 'M01';
}
