import { checkOptions, is, oneOf, type OptionRules } from '../check-options';
import { SchemaError } from '../errors';
import { hasManyControlCodes, headOf, unmarkedUtf16 } from '../files/decode/encoding-signs';
import { PrefixBuffer } from '../files/prefix-buffer';
import { READ_RULES } from '../files/read-options';
import { binaryKind, isFence, markupKind } from '../files/sniff/detect-content';
import { utf8Bytes } from '../platform/bytes';
import { checkRows, type Rows } from '../rows/source';
import { isAsyncIterable, onePass } from '../sequence/iterables';
import { looksLikeWorkbook } from '../workbook/signatures';
import { checkDestination, type Destination, openSink, pathOf, type Sink } from './destination';
import { createLineWriter } from './line-writer';
import { checkCells, type CheckedCell, type RowEncoder, type WritableCell } from './writable-cells';
import { loadXlsxEncoder } from './xlsx/load-encoder';
import { openSheetRows, type SheetRowSource } from './xlsx/sheet-values';

// eslint-disable-next-line no-control-regex -- XML cannot hold control codes
const SHEET_NAME = /^(?!'|history$)[^\\/?*[\]:\x00-\x1f]{1,31}(?<!')$/i;
const EXTENSION = /(?<=[^/\\])\.\w+$/;
const OTHER_FORMAT =
  /^\.(xls|xlsb|xlsm|xlt[xm]?|f?ods|numbers|json|jsonl|ndjson|xml|html?|ya?ml|parquet|avro|orc|arrow|feather|sqlite|pdf|docx?|gz|zip|bz2|xz|zst|7z|tar)$/;

const WRITE_RULES: OptionRules<WriteOptions> = {
  format: oneOf('csv', 'xlsx'),
  colSep: READ_RULES.colSep,
  rowSep: is.filledText,
  quoteChar: is.character,
  forceQuotes: is.boolean,
  bom: is.boolean,
  escapeFormulas: is.boolean,
  sheet: [
    'a name that Excel allows: 1 to 31 characters, none of \\ / ? * [ ] :, no apostrophe at an end, not "History"',
    (value) => typeof value === 'string' && SHEET_NAME.test(value),
  ],
  signal: is.signal,
};

const BOM = '\ufeff';
/** A cell with any of these is quoted, so that a reader detects the right separator. */
const SNIFFED_SEPARATORS = ',;\t|';
// Readers take this for a declaration, quoted or not.
const SEPARATOR_LINE = /^"?sep=[^\r\n"]"?[,;\t| ]*[\r\n]/i;
/** How a line starts that a reader may take for Markdown, HTML or the like. */
const MAY_LOOK_FOREIGN = /^\s*[`~<{M]/;

/** A first line that may be that of a page or of JSON. */
const MAY_OPEN_DOCUMENT = /<[a-z!]|^\s*\[\s*(?:[[\]\d-]|$)/i;

/** The options of `writeRows`. Those of the other format are ignored. */
export interface WriteOptions {
  /** Default: `'xlsx'` for a path that ends in `.xlsx`, else `'csv'`. */
  format?: 'csv' | 'xlsx';
  /** CSV: what separates cells. Default `,`, or a tab for a path that ends in `.tsv`. */
  colSep?: string;
  /** CSV: what ends a row. Default `\n`. */
  rowSep?: string;
  /** CSV: what quotes a cell. Default `"`. */
  quoteChar?: string;
  /** CSV: quotes every cell. Default `false`. */
  forceQuotes?: boolean;
  /** CSV: starts with a byte-order mark, by which Excel knows UTF-8. Default `false`. */
  bom?: boolean;
  /** CSV: puts an apostrophe before text that a spreadsheet would run. Default `true`. */
  escapeFormulas?: boolean;
  /** xlsx: the name of the sheet. Default `'Sheet1'`. */
  sheet?: string;
  /** Stops the write, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** Checked options, with every default filled in. */
type WriteSettings = Required<Omit<WriteOptions, 'signal'>>;

/** Checks the options of `writeRows`, and fills in the defaults for this path. */
function writeSettings(options: WriteOptions, path = ''): WriteSettings {
  checkOptions('writeRows', options, WRITE_RULES);
  const extension = EXTENSION.exec(path)?.[0].toLowerCase() ?? '';
  if (options.format === undefined && OTHER_FORMAT.test(extension)) {
    throw new SchemaError(
      `writeRows: cannot write a ${extension} file; use .csv or .xlsx, or the option "format"`,
    );
  }
  const {
    format = extension === '.xlsx' ? 'xlsx' : 'csv',
    colSep = extension === '.tsv' ? '\t' : ',',
    rowSep = '\n',
    quoteChar = '"',
    forceQuotes = false,
    bom = false,
    escapeFormulas = true,
    sheet = 'Sheet1',
  } = options;
  if (`${colSep}${rowSep}\r\n`.includes(quoteChar) || colSep.includes(rowSep) || rowSep.includes(colSep)) {
    throw new SchemaError(
      'writeRows: colSep, rowSep and quoteChar must differ, and quoteChar must not be a line end',
    );
  }
  return { format, colSep, rowSep, quoteChar, forceQuotes, bom, escapeFormulas, sheet };
}

type RowsToWrite = Iterable<readonly WritableCell[]> | AsyncIterable<readonly WritableCell[]>;

/**
 * Streams rows as CSV, or as a workbook for a path that ends in `.xlsx`. A path is replaced only
 * when the write has succeeded. A stream is ended, or destroyed if the write fails.
 *
 * @example
 * await writeRows('transmitters.csv', toRows(Transmitter, transmitters), { bom: true });
 */
export async function writeRows(
  destination: Destination,
  rows: RowsToWrite,
  options: WriteOptions = {},
): Promise<void> {
  checkDestination('writeRows', destination);
  checkRows('writeRows', rows);
  const settings = writeSettings(options, pathOf(destination));
  const isXlsx = settings.format === 'xlsx';
  const sheet = isXlsx && openSheetRows in rows ? (rows as SheetRowSource)[openSheetRows]() : undefined;
  const { signal } = options;
  signal?.throwIfAborted();

  const sink = openSink(destination);
  const onAbort = (): void => void sink.abort(signal?.reason);
  signal?.addEventListener('abort', onAbort);
  let encoder: RowEncoder | undefined;
  try {
    const XlsxEncoder = isXlsx && loadXlsxEncoder();
    encoder = XlsxEncoder
      ? new XlsxEncoder(sink, settings.sheet, sheet?.layout)
      : new CsvEncoder(sink, settings);
    await copyRows(sheet?.rows ?? rows, encoder, sink);
    await encoder.end();
    await sink.close();
  } catch (error) {
    encoder?.destroy?.();
    await sink.abort(error);
    throw error;
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

async function copyRows(rows: Rows, encoder: RowEncoder, sink: Sink): Promise<void> {
  let line = 0;
  const write = (row: unknown): Promise<void> | undefined => {
    checkCells(row, ++line);
    return encoder.add(row, line);
  };
  if (isAsyncIterable(rows)) {
    for await (const row of onePass(rows, sink.failure)) {
      const wait = write(row);
      if (wait) await wait;
    }
    return;
  }
  for (const row of rows) {
    const wait = write(row);
    if (wait) await wait;
  }
}

type LineWriter = (cells: ArrayLike<unknown>) => string;

/** Writes CSV that `readRows` gives back cell for cell, whatever the first cells happen to look like. */
class CsvEncoder implements RowEncoder {
  private readonly writeLine: LineWriter;
  private readonly writeQuoted: LineWriter;
  /** Holds back the first bytes, since text that starts like a binary file needs a byte-order mark. */
  private prefix: PrefixBuffer | undefined = new PrefixBuffer();
  private heldText = '';

  constructor(
    private readonly sink: Sink,
    private readonly settings: WriteSettings,
  ) {
    const style = { ...settings, quoteEmpty: false, alsoQuote: SNIFFED_SEPARATORS };
    this.writeLine = createLineWriter(style, cellText);
    this.writeQuoted = createLineWriter({ ...style, forceQuotes: new Set([0]) }, cellText);
  }

  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined {
    const { colSep, rowSep } = this.settings;
    let text = this.writeLine(cells);
    if (text === rowSep || looksForeign(text, line)) text = this.writeQuoted(cells);
    if (line === 1 && SEPARATOR_LINE.test(text)) text = `sep=${colSep[0]}${rowSep}${text}`;
    return this.sink.write(this.prefix ? this.holdOrRelease(this.prefix, text, false) : text);
  }

  end(): Promise<void> | undefined {
    return this.sink.write(this.prefix ? this.holdOrRelease(this.prefix, '', true) : '');
  }

  private holdOrRelease(prefix: PrefixBuffer, text: string, isLast: boolean): string {
    this.heldText += text;
    const head = headOf(prefix.add(utf8Bytes(text)), isLast);
    if (!head) return '';
    this.prefix = undefined;

    const looksBinary =
      looksLikeWorkbook(head) || binaryKind(head) || hasManyControlCodes(head) || unmarkedUtf16(head);
    return (this.settings.bom || looksBinary ? BOM : '') + this.heldText;
  }
}

function looksForeign(line: string, number: number): boolean {
  if (number <= 2 && (number === 1 ? MAY_OPEN_DOCUMENT : /^\s*<[a-z]/i).test(line)) return true;
  return MAY_LOOK_FOREIGN.test(line) && (isFence(line.trim()) || markupKind(line.trim()) !== undefined);
}

function cellText(value: unknown): string {
  if (typeof value === 'object') return (value as Date).toISOString();
  // Plain digits beyond 2^53 would claim an exactness that the number lacks.
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return (value as number | bigint | boolean).toString();
}
