import { checkOptions } from '../check-options';
import { SchemaError } from '../errors';
import { shown } from '../printable';
import { checkRows, releaseRows, type Rows } from '../rows/source';
import { discardOneShot, isAsyncIterable, onePass } from '../sequence/iterables';
import { isRecord } from '../type-guards';
import { CsvEncoder } from './csv-encoder';
import { checkDestination, type Destination, openSink, pathOf, type Sink } from './destination';
import { checkCells, type RowEncoder, type WritableCell } from './writable-cells';
import { WRITE_RULES, type WriteOptions, type WriteSettings, writeSettings } from './write-options';
import { loadXlsxEncoder } from './xlsx/load-encoder';
import { openSheetRows, type SheetRowSource } from './xlsx/sheet-values';
import type { SheetOutline } from './xlsx/xlsx-encoder';

/** The rows of each sheet, by its name. */
function sheetsOf(
  given: RowsToWrite | Readonly<Record<string, RowsToWrite>>,
  options: WriteOptions,
  { format, sheet }: WriteSettings,
): [string, Rows][] {
  const isSheets =
    isRecord(given) &&
    !(Symbol.iterator in given || Symbol.asyncIterator in given) &&
    Object.keys(given).length > 0;
  const sheets: [string, unknown][] = isSheets ? Object.entries(given) : [[sheet, given]];
  const names = new Set<string>();
  return sheets.map(([name, rows]) => {
    checkRows('writeRows', rows);
    if (isSheets && format !== 'xlsx')
      throw new SchemaError(
        'writeRows: only xlsx has several sheets; end the path in .xlsx, or write a CSV file for each',
      );
    if (isSheets && options.sheet !== undefined)
      throw new SchemaError('writeRows: the keys name the sheets, so leave out the option "sheet"');
    checkOptions('writeRows', { sheet: name }, { sheet: WRITE_RULES.sheet });
    if (names.size === names.add(name.toLowerCase()).size)
      throw new SchemaError(`writeRows: two sheets are called ${shown(name)}, whatever the case`);
    return [name, rows];
  });
}

type RowsToWrite = Iterable<readonly WritableCell[]> | AsyncIterable<readonly WritableCell[]>;

/**
 * Streams rows as CSV, or as a workbook for a path that ends in `.xlsx`. A path is replaced only
 * when the write has succeeded. A stream is ended, or destroyed if the write fails. An object of
 * rows makes a workbook with a sheet for each key.
 *
 * @example
 * await writeRows('transmitters.csv', toRows(Transmitter, transmitters), { bom: true });
 */
export async function writeRows(
  destination: Destination,
  rows: RowsToWrite | Readonly<Record<string, RowsToWrite>>,
  options: WriteOptions = {},
): Promise<void> {
  checkDestination('writeRows', destination);
  const settings = writeSettings(options, pathOf(destination));
  const isXlsx = settings.format === 'xlsx';
  const sheets = sheetsOf(rows, options, settings).map(([name, own]): SheetOutline & { rows: Rows } => ({
    name,
    ...(isXlsx && openSheetRows in own ? (own as SheetRowSource)[openSheetRows]() : { rows: own }),
  }));
  const { signal } = options;
  signal?.throwIfAborted();

  const sink = openSink(destination, settings.encode);
  const onAbort = (): void => void sink.abort(signal?.reason);
  signal?.addEventListener('abort', onAbort);
  let encoder: RowEncoder | undefined;
  let started = 0;
  try {
    const XlsxEncoder = isXlsx && loadXlsxEncoder();
    encoder = XlsxEncoder ? new XlsxEncoder(sink, sheets) : new CsvEncoder(sink, settings);
    for (const sheet of sheets) {
      if (started++ > 0) await encoder.nextSheet?.();
      await copyRows(sheet.rows, encoder, sink);
    }
    await encoder.end();
    await sink.close();
  } catch (error) {
    encoder?.destroy?.();
    for (const sheet of sheets.slice(started)) {
      releaseRows(sheet.rows);
      discardOneShot(sheet.rows);
    }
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
