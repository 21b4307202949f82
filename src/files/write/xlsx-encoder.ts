import { openGzip } from '../../platform/compression';
import { sheetDate, sheetInteger } from '../../rows/sheet-numbers';
import type { SheetLayout, SheetValue } from '../../rows/sheet-rows';
import { isDate } from '../../type-guards';
import { XlsxWriter } from '../../workbook/write/xlsx-writer';
import type { Sink } from './text-sink';
import type { CheckedCell, RowEncoder } from './writable-cells';

/** Streams rows to a sink as a workbook. Rows that come with a `layout` hold sheet values already. */
export class XlsxEncoder implements RowEncoder {
  private readonly writer: XlsxWriter;

  constructor(
    private readonly sink: Sink,
    sheetName: string,
    private readonly layout: SheetLayout | undefined,
  ) {
    this.writer = new XlsxWriter({ openGzip, write: (bytes) => sink.write(bytes) }, sheetName, layout);
  }

  add(cells: readonly CheckedCell[], line: number): Promise<void> | undefined {
    // Many rows may pass before the next write would tell.
    this.sink.failure.throwIfAborted();
    return this.writer.add(this.layout ? (cells as SheetValue[]) : cells.map(sheetValueOf), line);
  }

  end(): Promise<void> {
    return this.writer.end();
  }

  destroy(): void {
    this.writer.destroy();
  }
}

function sheetValueOf(cell: CheckedCell): SheetValue {
  if (typeof cell === 'bigint') return sheetInteger(cell) ?? String(cell);
  if (isDate(cell)) return sheetDate(cell.getTime(), cell) ?? cell.toISOString();
  return cell ?? null;
}
