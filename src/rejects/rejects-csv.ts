import { Refusal } from '../convert/refusal';
import { SheetCell } from '../convert/sheet-cell';
import type { Dialect } from '../delimited/dialect';
import { EXTRA_SEPARATOR } from '../delimited/fixed-width-scan';
import { guardFormula } from '../delimited/formula-guard';
import { columnsOf, type Plan } from '../plan/plan';
import { positionsOf } from '../record/field-reader';
import type { Findings } from '../rows/source';
import { isDate } from '../type-guards';
import type { Sink } from '../write/destination';
import { createLineWriter } from '../write/line-writer';
import { columnWriter } from '../write/value-writers';
import type { ReadRow, RejectsFormat } from './rejects-format';

/** Excel needs the mark to read UTF-8, and the mark outranks an `encoding` that was meant for the input. */
const BYTE_ORDER_MARK = '\ufeff';

/** Writes bad rows as text in the dialect of the input. */
export class RejectsCsv implements RejectsFormat {
  readonly showsReasons = false;
  private readonly writeLine: RejectsLineWriter;
  private start: string;

  constructor(
    private readonly sink: Sink,
    private readonly plan: Plan,
    { dialect }: Findings,
    skipRows: number,
  ) {
    this.writeLine = rejectsLineWriter(dialect);
    this.start = BYTE_ORDER_MARK + '\n'.repeat(skipRows);
  }

  write(cells: readonly unknown[], notes: readonly string[]): Promise<void> | undefined {
    const text = this.start + this.writeLine(cells as string[], notes as string[]);
    this.start = '';
    return this.sink.write(text);
  }

  cellsOf(row: ReadRow): string[] {
    return cellTexts(this.plan, row);
  }

  end(): Promise<void> | undefined {
    return this.sink.write(this.start);
  }
}

/** Gives the line of a row with its notes. */
type RejectsLineWriter = (cells: string[], notes: string[]) => string;

/** Makes the function that writes a row in the dialect of the input, so that the same options read it again. */
export function rejectsLineWriter(dialect: Partial<Dialect> = {}): RejectsLineWriter {
  const { colSep = ',', quoteChar = '"', escapeChar, skipLines, widths } = dialect;
  if (widths) return (cells, notes) => fixedWidthLine(cells, notes, widths, skipLines);
  if (quoteChar === null) {
    return (cells, notes) =>
      `${[...cells.map(guardFormula), ...notes.map((note) => note.replaceAll(colSep, colSep === ' ' ? '_' : ' '))].join(colSep)}\n`;
  }
  const escape = escapeChar === quoteChar ? undefined : escapeChar;
  const writeLine = createLineWriter(
    {
      colSep,
      rowSep: '\n',
      quoteChar,
      // A bare first cell could look like a comment.
      forceQuotes: skipLines === undefined ? false : new Set([0]),
      quoteEmpty: false,
      escapeFormulas: true,
      // Without quotes, any of the usual separators could be taken for that of the file.
      alsoQuote: `,;\t|${escape ?? ''}`,
    },
    String,
  );
  return (cells, notes) =>
    writeLine([...cells, ...notes].map((text) => (escape ? text.split(escape).join(escape + escape) : text)));
}

/** The notes follow the last column, where the scanner takes them as extra cells. */
function fixedWidthLine(
  cells: string[],
  notes: string[],
  widths: readonly number[],
  skipLines: Dialect['skipLines'],
): string {
  const [overflow = '', ...others] = cells.slice(widths.length);
  const extras = [...others, ...notes].map((text) => EXTRA_SEPARATOR + text.replace(/[\t\r\n]/g, ' '));
  // Text that ran over the last width gets no gap before it, so that it is doubted again.
  const lineOf = (isRightAligned: boolean): string =>
    widths.map((width, at) => fitted(cells[at] ?? '', width, isRightAligned)).join('') +
    overflow +
    extras.join('');
  const line = lineOf(false);
  // Without its leading spaces, a first cell could look like a comment.
  const isSkipped =
    skipLines !== undefined &&
    (typeof skipLines === 'string' ? line.startsWith(skipLines) : line.search(skipLines) >= 0);
  return `${isSkipped ? lineOf(true) : line}\n`;
}

/** A cell came out of its column, so it fits. A guard may not, nor a name given by the `headers` option. */
function fitted(cell: string, width: number, isRightAligned: boolean): string {
  const guarded = [...guardFormula(cell)];
  const characters = guarded.length <= width ? guarded : [...cell].slice(0, width);
  const padding = ' '.repeat(width - characters.length);
  return isRightAligned ? padding + characters.join('') : characters.join('') + padding;
}

/**
 * A row's cells as text that reads the same. A workbook's or the caller's numbers and dates knew nothing of
 * their column's `locale` and `format`, but as text they are read under them, so they are written under them.
 */
function cellTexts(plan: Plan, { cells, header }: ReadRow): string[] {
  const texts = cells.map(plainTextOf);
  if (cells.every((cell) => typeof cell === 'string')) return texts;
  for (const column of columnsOf(plan)) {
    const { codec, type, steps, places, isArray } = column;
    if (!type || type === 'string' || type === 'raw' || steps.length > 0 || (places.length > 1 && !isArray))
      continue;
    for (const position of positionsOf(column, { header })) {
      const index = position < 0 ? cells.length + position : position;
      const cell = cells[index];
      if (typeof cell === 'string' || !texts[index] || (cell instanceof SheetCell && cell.kind === 'error'))
        continue;
      const value = codec.read(cell);
      const written = value instanceof Refusal || value === null ? value : columnWriter(column)(value);
      if (!(written instanceof Refusal)) texts[index] = plainTextOf(written);
    }
  }
  return texts;
}

/** Any cell as text. */
export function plainTextOf(cell: unknown): string {
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return `${cell as string}`;
  if (cell instanceof SheetCell) return cell.text;
  if (isDate(cell)) return cell.toJSON() ?? 'Invalid Date';
  return JSON.stringify(cell, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
}
