import { printable } from '../printable';
import type { Lined } from '../sequence/sequence';
import { plural } from './terminal';

const CELL_LENGTH = 32;
const GAP = '  ';
const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60\uffe0-\uffe6]/gu;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/gu;

/** Lays records out under their properties. Columns that do not fit into `room` are counted instead. */
export function recordTable(records: readonly Lined<Record<string, unknown>>[], room: number): string[] {
  const properties = [...new Set(records.flatMap(({ record }) => Object.keys(record)))];
  const columns = [
    aligned(
      'line',
      records.map(({ line }) => line),
    ),
    ...properties.map((property) =>
      aligned(
        property,
        records.map(({ record }) => record[property]),
      ),
    ),
  ];
  let used = -GAP.length;
  const kept = columns.filter(([title], index) => (used += GAP.length + widthOf(title)) <= room || index < 2);
  const lines = kept[0].map((_, row) =>
    kept
      .map((column) => column[row])
      .join(GAP)
      .trimEnd(),
  );
  const hidden = columns.length - kept.length;
  return hidden > 0 ? [...lines, `and ${plural(hidden, 'more column')}, which --json shows`] : lines;
}

/** A column's title, rule and cells, all of one width. Numbers are aligned to the right. */
function aligned(property: string, values: readonly unknown[]): string[] {
  const [title, ...cells] = [property, ...values].map(cellText);
  const width = Math.max(...[title, ...cells].map(widthOf));
  const isNumeric = values.some((value) => typeof value === 'number' || typeof value === 'bigint');
  return [title, '-'.repeat(width), ...cells].map((text) => {
    const padding = ' '.repeat(width - widthOf(text));
    return isNumeric ? padding + text : text + padding;
  });
}

function cellText(value: unknown): string {
  if (value === undefined) return '';
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  const isPlain = typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
  return printable(isPlain ? String(value) : toJson(value), CELL_LENGTH);
}

function widthOf(text: string): number {
  return [...text.replace(NO_WIDTH, '').replace(WIDE, '..')].length;
}

/** A value as one line of JSON that is safe in a terminal. A `bigint` becomes a string, as a number would be rounded. */
export function toJson(value: unknown): string {
  const json = JSON.stringify(value, (_, each: unknown) => {
    if (each instanceof Set) return [...each] as unknown;
    if (each instanceof Map) return Object.fromEntries(each) as unknown;
    return typeof each === 'bigint' ? String(each) : each;
  }) as string | undefined;
  // What JSON.stringify leaves raw, this spells as \uXXXX, which is JSON too.
  return printable(json ?? 'null', Infinity);
}
