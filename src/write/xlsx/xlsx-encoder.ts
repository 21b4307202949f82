import { TextEncoder } from '../../platform/bytes';
import { Pacer } from '../../sequence/run';
import { isDate } from '../../type-guards';
import type { Sink } from '../destination';
import type { CheckedCell, RowEncoder } from '../writable-cells';
import { CellStyles } from './cell-styles';
import { ColumnWidths } from './column-widths';
import { DropDowns } from './drop-downs';
import { sheetDate, sheetInteger, type SheetLayout, type SheetValue, type SpecialCell } from './sheet-values';
import { checkRowFits, filterOf, NO_LAYOUT, SheetData, sheetEnd, sheetStart } from './sheet-xml';
import {
  packageParts,
  SharedStringWriter,
  type SheetName,
  sheetPart,
  STRINGS_PART,
  STYLES_PART,
} from './workbook-parts';
import { type ZipEntryWriter, ZipWriter } from './zip-writer';

const ENCODER = new TextEncoder();
/** A sheet states its widths before its rows, so this much XML is held back while they are measured. */
const MEASURED_SIZE = 1 << 20;
const CHUNK_SIZE = 1 << 18;

/** A sheet that is to be written. Rows that come with a `layout` hold sheet values already. */
export interface SheetOutline {
  readonly name: string;
  readonly layout?: SheetLayout;
  readonly isHidden?: boolean;
}

/** The sheet that rows go to. */
interface OpenSheet {
  readonly index: number;
  readonly layout: SheetLayout;
  readonly data: SheetData;
  /** The widths are measured until the sheet's entry in the archive starts. */
  target: ColumnWidths | ZipEntryWriter;
  hasValues: boolean;
}

/** Streams rows as a workbook, one sheet after the other. Each chunk is compressed while the next is being made. */
export class XlsxEncoder implements RowEncoder {
  private readonly styles = new CellStyles();
  private readonly strings = new SharedStringWriter();
  private readonly pacer = new Pacer();
  private readonly dropDowns: DropDowns;
  private readonly validations: readonly string[];
  private readonly zip: ZipWriter;
  private sheet: OpenSheet;
  private compressing: Promise<void> | undefined;

  constructor(
    private readonly sink: Sink,
    private readonly sheets: readonly SheetOutline[],
  ) {
    this.zip = new ZipWriter((bytes) => sink.write(bytes));
    this.dropDowns = new DropDowns(sheets.map(({ name }) => name));
    this.validations = sheets.map(({ layout = NO_LAYOUT }) => this.dropDowns.add(layout));
    this.sheet = this.open(0);
  }

  add(cells: readonly (CheckedCell | SpecialCell)[], line: number): Promise<void> | undefined {
    const { sheet, pacer } = this;
    const { data, layout, target } = sheet;
    // Many rows may pass before the next write would report it.
    this.sink.failure.throwIfAborted();
    const values =
      layout === NO_LAYOUT ? (cells as CheckedCell[]).map(sheetValueOf) : (cells as SheetValue[]);
    const isHeader = line <= layout.headerLine;
    data.addRow(values, line);
    sheet.hasValues = !isHeader;
    const isMeasuring = target instanceof ColumnWidths;
    if (isMeasuring) target.measure(values, isHeader);
    if (data.xml.length >= (isMeasuring ? MEASURED_SIZE : CHUNK_SIZE)) return this.flush(true).then(() => {});
    return pacer.isDue() ? pacer.pause() : undefined;
  }

  /** Ends the current sheet, so that rows go to the next. */
  async nextSheet(): Promise<void> {
    const { index, layout, data, hasValues } = this.sheet;
    data.xml.add(sheetEnd(layout, this.validations[index] ?? ''));
    const entry = await this.flush(!hasValues);
    await this.compressing;
    await entry.end();
    this.sheet = this.open(index + 1);
  }

  async end(): Promise<void> {
    const { zip, dropDowns } = this;
    await this.nextSheet();
    if (dropDowns.hiddenSheet !== undefined) {
      let line = 0;
      for (const row of dropDowns.hiddenRows()) this.sheet.data.addRow(row, ++line);
      await this.nextSheet();
    }
    await zip.addEntry(STYLES_PART, ENCODER.encode(this.styles.toXml()));
    await zip.addEntry(STRINGS_PART, this.strings.end());
    await zip.end();
  }

  destroy(): void {
    this.zip.destroy();
  }

  private open(index: number): OpenSheet {
    const layout = this.sheets.at(index)?.layout ?? NO_LAYOUT;
    const data = new SheetData(this.styles, this.strings, layout);
    return { index, layout, data, target: new ColumnWidths(layout.columns), hasValues: false };
  }

  /** Starts to compress the rows so far, and gives the entry that they go to. */
  private async flush(expectsMore: boolean): Promise<ZipEntryWriter> {
    const { sheet } = this;
    if (sheet.target instanceof ColumnWidths)
      sheet.target = await this.startSheet(sheet.target.widths(expectsMore));
    await this.compressing;
    this.compressing = sheet.target.write(sheet.data.xml.take());
    // The next flush reports a failure.
    this.compressing.catch(() => {});
    return sheet.target;
  }

  private async startSheet(widths: readonly number[]): Promise<ZipEntryWriter> {
    const {
      zip,
      dropDowns: { hiddenSheet },
      sheet: { index, layout },
    } = this;
    checkRowFits(1, widths.length);
    if (index === 0) {
      const names: SheetName[] = this.sheets.map((each) => ({
        ...each,
        filter: each.layout && filterOf(each.layout),
      }));
      if (hiddenSheet !== undefined) names.push({ name: hiddenSheet, isHidden: true });
      for (const [name, xml] of packageParts(names)) await zip.addEntry(name, ENCODER.encode(xml));
    }
    const entry = await zip.startEntry(sheetPart(index));
    await entry.write(ENCODER.encode(sheetStart(layout, widths, this.styles)));
    return entry;
  }
}

/** The cell for a value that comes with no column. */
function sheetValueOf(cell: CheckedCell): SheetValue {
  if (typeof cell === 'bigint') return sheetInteger(cell) ?? String(cell);
  if (isDate(cell)) return sheetDate(cell.getTime(), cell) ?? cell.toISOString();
  return cell ?? null;
}
