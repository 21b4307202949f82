import type { Notation } from '../../../convert/codec';
import { clockTimeOf, DAY } from '../../../convert/dates/clock-time';
import { EXCEL_FORMAT } from '../../../convert/dates/excel-serial';
import { instantOf, timeZoneOf } from '../../../convert/dates/time-zone';
import { plainDay } from '../../../convert/in-place';
import { timeWriter } from '../../../convert/writers/date-writers';
import { DAY_AND_TIME_FORMAT, DAY_FORMAT, sheetDate } from '../../../rows/sheet-numbers';
import { FormattedNumber } from '../../../rows/sheet-rows';
import { isDate } from '../../../type-guards';
import { excelDateFormat } from './excel-date-format';
import type { SheetType } from './sheet-type';

const TIME_FORMAT = 'hh:mm:ss';

export function dateType(notation: Notation): SheetType {
  const zone = timeZoneOf(notation.timeZone ?? 'UTC');
  const format = shownFormat(notation);
  return {
    format: format ?? DAY_AND_TIME_FORMAT,
    room: 0,
    cellOf(value) {
      if (!isDate(value) || Number.isNaN(value.getTime())) return undefined;
      const instant = value.getTime();
      const wall = instant + zone.offsetAt(instant);
      // A cell has no offset, so it cannot say which of the two is meant when the clocks go back.
      const readsBack = zone.fixedOffset !== undefined || instantOf(clockTimeOf(wall), zone) === instant;
      return readsBack ? sheetDate(wall, value, format) : undefined;
    },
  };
}

export function dayType(notation: Notation): SheetType {
  const format = shownFormat(notation) ?? DAY_FORMAT;
  return {
    format,
    room: 0,
    cellOf: (value) =>
      typeof value === 'string' ? sheetDate(plainDay(value, 0, value.length), value, format) : undefined,
    readsAsWritten: notation.format === undefined,
  };
}

export function timeType({ format }: Notation): SheetType {
  const serialOf = timeWriter({ format: EXCEL_FORMAT });
  return {
    format: TIME_FORMAT,
    room: 0,
    cellOf(value) {
      const days = serialOf(value);
      if (typeof days !== 'number') return undefined;
      const fraction = Math.round(days * DAY) % 1000 === 0 ? '' : '.000';
      // Only hours in brackets show 24:00 as that.
      return new FormattedNumber(days, days === 1 ? '[hh]:mm:ss' : TIME_FORMAT + fraction, value);
    },
    readsAsWritten: format === undefined,
  };
}

/** The first of a column's patterns that Excel can show. */
function shownFormat({ format = [] }: Notation): string | undefined {
  return [format].flat().map(excelDateFormat).find(Boolean);
}
