import type { Shortcut } from '../convert/codec';
import { plainDay, plainNumber } from '../convert/in-place';
import { type InPlaceReader, LONGEST_WHOLE, readWhole } from '../convert/shortcuts/in-place-reader';
import { enumReader, typeReader } from '../convert/shortcuts/readers-by-type';
import { ESCAPED } from '../delimited/record-scan';
import type { PlannedColumn } from '../plan/plan';
import type { Cursor } from '../rows/cursor';
import type { Blanks } from '../table/blanks';
import type { FieldShortcut } from './field-reader';
import type { NumberDoubts } from './number-doubts';
import { ABSENT } from './positions';

/** Makes a column's in-place reader for one run, if it has one. */
export function inPlaceReaderOf(
  column: PlannedColumn,
  numberDoubts: NumberDoubts | undefined,
): InPlaceReader | undefined {
  const { type, options, locale, timeZone, codec } = column;
  if (options.enum) return enumReader(options.enum, codec);
  return typeReader(type, { format: options.format, locale, timeZone }, numberDoubts?.doubtsPoint);
}

/** The shortcut of a column's reader, unless every cell must take the whole path. `own` is what that reader has. */
export function shortcutOf(
  { options, steps, isArray, codec, doubtResult, type }: PlannedColumn,
  numberDoubts: NumberDoubts | undefined,
  own: Omit<FieldShortcut, 'join' | 'steps' | 'kind'>,
): FieldShortcut | undefined {
  const { positions, inPlace, blanks, passesBlanks, finish, fail } = own;
  if (isArray || options.split !== undefined) return undefined;
  if (positions.length === 0 || positions.some((position) => position < 0 || position >= ABSENT))
    return undefined;
  if (numberDoubts && positions.length > 1 && steps.length === 0 && options.join === undefined)
    return undefined;
  const { shortcut: kind } = codec;
  const isFinal = !options.validate && (!doubtResult || type !== undefined);
  const mayPassDoubt = kind === 'number' && numberDoubts?.doubtsPoint;
  return {
    positions,
    join: options.join ?? ' ',
    steps,
    kind: isFinal && kind && !mayPassDoubt && (kind === 'text' || spares(blanks, kind)) ? kind : undefined,
    inPlace: isFinal && inPlace && spares(blanks, inPlace) ? inPlace : undefined,
    blanks,
    passesBlanks,
    finish,
    fail,
  };
}

/** What the reader's shortcut gives for a single cell that is only converted. */
export function quickValue(row: Cursor, { positions, steps, kind, inPlace, blanks }: FieldShortcut): unknown {
  if (positions.length > 1 || steps.length > 0) return undefined;
  const position = positions[0];
  if (kind === 'text') {
    const text = row.text(position);
    return blanks.isBlank(text) ? undefined : text;
  }
  const { scanner } = row;
  if (inPlace === undefined || scanner === undefined || position >= row.width) return undefined;
  const { bounds, codes, text } = scanner;
  const slot = scanner.slotOf(position);
  return bounds[slot + 2] === ESCAPED ? undefined : inPlace.read(codes, bounds[slot], bounds[slot + 1], text);
}

/** Whether a shortcut would pass none of the `nullValues` as a value. */
function spares({ texts }: Blanks, shortcut: Exclude<Shortcut, 'text'> | InPlaceReader): boolean {
  return [...(texts ?? [])].every((text) => {
    // A text that is too long to be tried may still be read in a file.
    if (typeof shortcut !== 'string')
      return text.length <= LONGEST_WHOLE && readWhole(shortcut, text) === undefined;
    return Number.isNaN(
      (shortcut === 'number' || shortcut === 'integer' ? plainNumber : plainDay)(text, 0, text.length),
    );
  });
}
