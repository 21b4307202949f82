import type { Cell } from '../book';
import { numberCell } from '../cells/number-cell';
import { type DateSystem, numberReader } from '../cells/number-format';

const MOST_DIGITS = 30;

type Attributes = Map<string, string>;
type NumberReader = (value: number, displayed: string | undefined) => Cell;

/** What the styles of an OpenDocument spreadsheet say about its sheets and its numbers. */
export class OdsStyles {
  private readonly hiddenSheetStyles = new Set<string | undefined>();
  private readonly dataStyleNames = new Map<string | undefined, string | undefined>();
  private readonly readers = new Map<string | undefined, NumberReader>();
  private dateSystem: DateSystem = 1899;
  /** The name of the style that is being read. */
  private current: string | undefined;

  /** Takes note of an element, if it bears on styles. */
  enter(element: string, attributes: Attributes): void {
    if (element.endsWith('style')) this.current = attributes.get('style:name');
    const readAs = (format: string): unknown =>
      this.readers.set(this.current, (value) => numberReader(format, this.dateSystem)(value));
    if (element === 'style:style')
      this.dataStyleNames.set(this.current, attributes.get('style:data-style-name'));
    else if (element === 'number:date-style') readAs('yyyy');
    else if (element === 'number:time-style')
      readAs(attributes.get('number:truncate-on-overflow') === 'false' ? '[h]' : 'h');
    else if (element === 'number:number') this.readers.set(this.current, paddedReader(attributes));
    else if (attributes.get('table:display') === 'false') this.hiddenSheetStyles.add(this.current);
    else if (attributes.get('table:date-value') === '1904-01-01') this.dateSystem = 1904;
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
