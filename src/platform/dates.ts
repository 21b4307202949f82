import type * as Luxon from 'luxon';
import { MINUTE } from '../convert/dates/clock-time';
import type { CompiledPattern, PatternWriter } from './compiled-pattern';

let loaded: typeof Luxon | undefined;

/** Luxon, loaded on first use, so that only those who name a pattern or a zone pay for it. */
function luxon(): typeof Luxon {
  return (loaded ??= require('luxon') as typeof Luxon);
}

/** Luxon's defaults belong to the application, so none is relied on. */
const SETTLED = { numberingSystem: 'latn', outputCalendar: 'gregory' } as const;

/** A sound pattern, to read with. */
export function compilePattern(pattern: string, locale: string): CompiledPattern {
  const options = { locale, ...SETTLED };
  let parser: Luxon.TokenParser | undefined;
  return {
    parse(text) {
      const { DateTime } = luxon();
      try {
        parser ??= DateTime.buildFormatParser(pattern, options);
        const parsed = DateTime.fromFormatParser(text, parser, { ...options, zone: 'utc', setZone: true });
        if (!parsed.isValid) return undefined;
        const { offset, zoneName } = parsed;
        return { instant: parsed.toMillis(), offset: Math.round(offset * MINUTE), zoneName };
      } catch {
        // The application may have set Luxon's `throwOnInvalid`.
        return undefined;
      }
    },
    writtenHour: (text) =>
      luxon().DateTime.fromFormatExplain(text, pattern, options).result?.hour as number | undefined,
    afternoon: () => luxon().Info.meridiems(options)[1],
  };
}

/** The same, to write with. */
export function patternWriter(pattern: string, locale: string): PatternWriter {
  return (instant, nameOrOffset) => {
    const { DateTime, FixedOffsetZone } = luxon();
    const zone = typeof nameOrOffset === 'string' ? nameOrOffset : FixedOffsetZone.instance(nameOrOffset);
    return DateTime.fromMillis(instant, { locale, ...SETTLED, zone }).toFormat(pattern);
  };
}

/** How many milliseconds a named zone is ahead of UTC, or `NaN` if there is no such zone or time. */
export function zoneOffset(zoneName: string, instant: number): number {
  return Math.round(luxon().IANAZone.create(zoneName).offset(instant) * MINUTE);
}

/** The last year of two digits that is read as 20xx. */
export function twoDigitCutoffYear(): number {
  return luxon().Settings.twoDigitCutoffYear;
}

/** Whether `Intl` claims a locale whose data it lacks. Node's never does. */
export const lacksData: (locale: string) => boolean = () => false;
