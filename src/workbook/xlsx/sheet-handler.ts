import { shown } from '../../printable';
import type { Area, RowRange, SheetReading } from '../book';
import { isSkimmablePrefix, localName, type XmlAttributes, type XmlHandler } from '../container/xml-scanner';
import type { XmlWindow } from '../container/xml-window';
import { damaged } from '../faults';
import type { BatchBuilder, CellElement } from './cell-batch';
import { RowSkimmer } from './row-skimmer';
import { isOutsideValues, TextElement } from './texts';

const ADDRESS = /^\s*\$?([A-Z]{0,7})\$?(\d{0,15})\s*$/i;
const READ_LISTS = new Set(['mergeCells', 'AlternateContent', 'Fallback']);
const LONG_TEXT = 1 << 24;
const BYTES_PER_MERGE = 32;

/** Reads the XML of a sheet, however it is spelled, into batches. */
export class SheetHandler implements XmlHandler {
  readonly merges: Area[] = [];
  readonly hiddenRows: RowRange[] = [];
  private place: 'start' | 'sheet' | 'data' | 'row' = 'start';
  private readonly position = { line: 0, column: -1 };
  private skimmer: RowSkimmer | undefined;
  private cell: CellElement | undefined;
  private cellLine = 0;
  /** The `<v>` or `<is>` that is open. */
  private content: { name: string; element: TextElement; size: number } | undefined;

  constructor(
    private readonly partName: string,
    private readonly builder: BatchBuilder,
    private readonly reading: SheetReading,
  ) {}

  get wantsText(): boolean {
    return this.content !== undefined;
  }

  open(name: string, attributes: XmlAttributes): boolean {
    const local = localName(name);
    if (this.place === 'start') {
      if (local !== 'worksheet') throw damaged(`its part ${shown(this.partName)} is no sheet`);
      this.place = 'sheet';
    } else if (this.place === 'sheet') {
      if (local === 'mergeCell' && this.reading.fillMerged) this.addMerge(attributes.get('ref') ?? '');
      if (local === 'row') throw damaged('a row stands outside the data of its sheet');
      if (local !== 'sheetData') return READ_LISTS.has(local);
      this.place = 'data';
      const prefix = name.slice(0, -local.length);
      this.skimmer = isSkimmablePrefix(prefix)
        ? new RowSkimmer(prefix, this.position, this.builder)
        : undefined;
    } else if (local === 'row') this.openRow(attributes);
    else if (local === 'c') this.openCell(attributes);
    else if (this.cell && local === 'f') this.cell.hasFormula = true;
    else if (this.cell && (local === 'v' || local === 'is' || local === 't')) {
      this.content ??= { name: local, element: new TextElement(), size: 0 };
    }
    this.content?.element.open(local);
    return !isOutsideValues(local);
  }

  text(text: string): void {
    const { content } = this;
    if (!content) return;
    content.element.text(text);
    if ((content.size += text.length) > LONG_TEXT) this.reading.budget.checkRoomFor(content.size);
  }

  close(name: string): void {
    const local = localName(name);
    const { cell, content } = this;
    content?.element.close();
    if (cell && local === content?.name) {
      cell[local === 'v' ? 'value' : 'inlineText'] = content.element.value;
      this.content = undefined;
    } else if (cell && local === 'c') {
      this.builder.addElement(this.cellLine, this.position.column, cell);
      this.cell = undefined;
    } else if (local === 'row') {
      this.builder.endRow();
      this.place = 'data';
    } else if (local === 'sheetData' && this.place === 'data') this.place = 'sheet';
  }

  skim(window: XmlWindow, at: number, openNames: string[]): number {
    const { skimmer } = this;
    if (!skimmer || this.place === 'sheet' || this.cell) return at;
    if (this.place === 'row') return skimmer.skimCells(window, at);
    const end = skimmer.skimRows(window, at);
    if (skimmer.isInRow) {
      this.place = 'row';
      openNames.push(skimmer.rowName);
    }
    return end;
  }

  private openRow(attributes: XmlAttributes): void {
    const number = attributes.get('r');
    if (this.place === 'row') throw damaged('a row stands inside another');
    const line = number ? Number(number) : this.position.line + 1;
    if (!Number.isSafeInteger(line) || line < 0) throw damaged(`a row has the number ${shown(number)}`);
    Object.assign(this.position, { line, column: -1 });
    if (this.reading.skipHidden && /^(1|true)$/.test(attributes.get('hidden') ?? '')) this.hideRow(line - 1);
    this.place = 'row';
  }

  private hideRow(row: number): void {
    const last = this.hiddenRows.at(-1);
    if (last?.bottom === row - 1) last.bottom = row;
    else this.reading.budget.checkRoomFor(this.hiddenRows.push({ top: row, bottom: row }) * BYTES_PER_MERGE);
  }

  private openCell(attributes: XmlAttributes): void {
    if (this.place !== 'row' || this.cell) throw damaged('a cell stands outside its row');
    const { position } = this;
    const [line = position.line, column = position.column + 1] = parseAddress(attributes.get('r') ?? '');
    if (line === 0) throw damaged('a cell lies outside its sheet');
    [this.cellLine, position.column] = [line, column];
    const [type, style] = [attributes.get('t') || 'n', Number(attributes.get('s')) >>> 0];
    this.cell = { type, style, hasFormula: false, value: undefined, inlineText: undefined };
  }

  private addMerge(range: string): void {
    const corners = range.split(':', 2).map(parseAddress);
    const [first = 0, left = -1] = corners[0];
    const [last = first, right = left] = corners[corners.length - 1];
    if (!this.reading.budget.isExplicit)
      this.reading.budget.checkRoomFor(this.merges.length * BYTES_PER_MERGE);
    this.merges.push({ top: first - 1, left, bottom: last - 1, right });
  }
}

/** The line and the column of an address such as `B7`, as far as it has them. */
function parseAddress(address: string): [line?: number, column?: number] {
  const match = ADDRESS.exec(address);
  if (!match) throw damaged(`a cell has the address ${shown(address)}`);
  const [, letters, digits] = match;
  const column = [...letters].reduce((sum, letter) => sum * 26 + parseInt(letter, 36) - 9, 0) - 1;
  return [digits ? Number(digits) : undefined, letters ? column : undefined];
}
