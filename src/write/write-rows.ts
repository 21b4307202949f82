import { checkRows, type Rows } from '../rows/open-rows';
import { isAsyncIterable, onePass } from '../sequence/iterables';
import { CsvEncoder } from './csv-encoder';
import { checkDestination, type Destination, pathOf } from './destination';
import { openSink, type Sink } from './sink';
import { checkCells, type RowEncoder, type WritableCell } from './writable-cells';
import { type WriteOptions, writeSettings } from './write-options';
import { openSheetRows, type SheetRowSource } from './xlsx/sheet-values';
import { XlsxEncoder } from './xlsx/xlsx-encoder';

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
    encoder = isXlsx ? new XlsxEncoder(sink, settings.sheet, sheet?.layout) : new CsvEncoder(sink, settings);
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
