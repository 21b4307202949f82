import type { Cell } from '../book';
import { numberCell } from '../cells/number-cell';
import { type DateSystem, numberFormat } from '../cells/number-format';
import { debitOrCreditIn } from '../cells/units';
import type { Attributes } from '../xml/xml-scanner';

const MOST_DIGITS = 30;

type NumberReader = (value: number, displayed: string | undefined) => Cell;

/** What the styles of an OpenDocument spreadsheet say about its sheets and its numbers. */
export class OdsStyles {
  private readonly hiddenSheetStyles = new Set<string | undefined>();
  private readonly dataStyleNames = new Map<string | undefined, string | undefined>();
  private readonly readers = new Map<string | undefined, NumberReader>();
  /** The `Dr` or `Cr` that a data style shows, and the style that it leaves positive numbers to. */
  private readonly sides = new Map<string | undefined, string>();
  private readonly positiveStyles = new Map<string | undefined, string | undefined>();
  private dateSystem: DateSystem = 1899;
  /** The name of the style that is being read. */
  private current: string | undefined;

  /** Takes note of an element, if it affects styles. */
  enter(element: string, attributes: Attributes): void {
    if (element.endsWith('style')) this.current = attributes.get('style:name');
    const readAs = (format: string): unknown =>
      this.readers.set(this.current, (value) => numberFormat(format, this.dateSystem).read(value));
    if (element === 'style:style')
      this.dataStyleNames.set(this.current, attributes.get('style:data-style-name'));
    else if (element === 'number:date-style') readAs('yyyy');
    else if (element === 'number:time-style')
      readAs(attributes.get('number:truncate-on-overflow') === 'false' ? '[h]' : 'h');
    else if (element === 'number:number') this.readers.set(this.current, paddedReader(attributes));
    else if (element === 'style:map' && !this.positiveStyles.has(this.current))
      this.positiveStyles.set(this.current, attributes.get('style:apply-style-name'));
    else if (attributes.get('table:display') === 'false') this.hiddenSheetStyles.add(this.current);
    else if (attributes.get('table:date-value') === '1904-01-01') this.dateSystem = 1904;
  }

  /** Takes note of text that the current data style shows. */
  addText(text: string): void {
    const side = debitOrCreditIn(text);
    if (side) this.sides.set(this.current, side);
  }

  /** Whether a cell style shows `Dr` or `Cr` only to tell negative numbers from positive ones. */
  showsSignAsSide(cellStyle: string | undefined): boolean {
    const own = this.dataStyleNames.get(cellStyle);
    const positive = this.positiveStyles.get(own);
    return positive !== undefined && this.sides.get(positive) !== this.sides.get(own);
  }

  isHidden(sheet: Attributes): boolean {
    return this.hiddenSheetStyles.has(sheet.get('table:style-name'));
  }

  /** The cell of a plain number, which some programs make a date by its style alone. */
  readNumber(cell: Attributes, value: number, displayed: string | undefined): Cell {
    const dataStyle = this.dataStyleNames.get(cell.get('table:style-name'));
    return ((dataStyle && this.readers.get(dataStyle)) || numberCell)(value, displayed);
  }
}

function paddedReader(attributes: Attributes): NumberReader {
  const [width, places] = ['number:min-integer-digits', 'number:decimal-places'].map((name) =>
    Math.min(Math.abs(Number(attributes.get(name))) || 0, MOST_DIGITS),
  );
  // Spreadsheet programs store the text as the style shows it. Libraries store the bare number, or none.
  return (value, displayed = String(value)) => {
    if (displayed !== String(value)) return numberCell(value, displayed);
    return numberCell(
      value,
      value.toFixed(places).replace(/\d+/, (whole) => whole.padStart(width, '0')),
    );
  };
}
