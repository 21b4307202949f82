import type { Converters, HeaderConverters } from '../options';
import { convertDate, convertDateTime } from './date-converters';
import { convertFloat, convertInteger } from './number-converters';

/** The field converters that options can name. */
export const fieldConverters: Record<string, Converters> = {
  integer: convertInteger,
  float: convertFloat,
  numeric: ['integer', 'float'],
  date: convertDate,
  dateTime: convertDateTime,
  all: ['dateTime', 'numeric'],
};

/** The header converters that options can name. */
export const headerConverters: Record<string, HeaderConverters> = {
  downcase: (header) => header.toLowerCase(),
  symbol: (header) =>
    header
      .toLowerCase()
      .replace(/[^\w \t-\r]+/g, '')
      .trim()
      .replace(/\s+/g, '_'),
};
