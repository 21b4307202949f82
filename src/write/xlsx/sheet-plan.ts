import { Refusal } from '../../convert/refusal';
import { notationOf, type PlannedColumn } from '../../plan/plan';
import type { CellWriter } from '../record-writer';
import type { RowLayout } from '../row-layout';
import { asColumnNumber, columnWriter } from '../value-writers';
import { type SheetType, sheetTypeOf, TEXT_TYPE } from './sheet-types';
import type { SheetColumn, SheetLayout, SheetValue } from './sheet-values';

/** Settles how the columns of one schema are stored in a sheet: their cells, formats and drop-down lists. */
export class SheetPlan {
  /** For each cell of a row, the columns that read it. */
  private readonly readers: PlannedColumn[][];
  /** The columns that share a cell with another. */
  private readonly sharing: ReadonlySet<PlannedColumn>;

  constructor(private readonly rowLayout: RowLayout) {
    this.readers = Array.from({ length: rowLayout.width }, () => []);
    for (const [column, indexes] of rowLayout.indexes) {
      for (const index of indexes) this.readers[index].push(column);
    }
    this.sharing = new Set(this.readers.filter((readers) => readers.length > 1).flat());
  }

  layout(): SheetLayout {
    const columns = this.readers.map((readers): SheetColumn => {
      const column = readers.findLast(({ steps }) => steps.length === 0) ?? readers.at(0);
      if (column === undefined) return { room: 0 };
      const { format, room, cellOf } = this.typeOf(column);
      const choices = this.choicesOf(column);
      return {
        format,
        room: choices ? 0 : room,
        choices,
        isNumeric: cellOf !== undefined,
        isRequired: readers.some(mustBeFilled),
      };
    });
    return { headerLine: this.rowLayout.header ? 1 : 0, columns };
  }

  writerOf(column: PlannedColumn): CellWriter<SheetValue> {
    const write = columnWriter(column);
    const { cellOf } = this.typeOf(column);
    if (cellOf === undefined) return write;
    if (column.options.enum === undefined) return (value) => cellOf(value) ?? asText(write(value));
    return (value) => {
      const written = write(value);
      return written instanceof Refusal ? written : (cellOf(value) ?? asText(written));
    };
  }

  private typeOf(column: PlannedColumn): SheetType {
    const { type, options, steps } = column;
    if (options.split !== undefined) return TEXT_TYPE;
    if (type === undefined) return options.enum && membersOf(column).every(isText) ? TEXT_TYPE : {};
    const sheetType = sheetTypeOf(type, notationOf(column));
    if (sheetType.cellOf === undefined) return sheetType;
    if (options.write) return {};
    // A preprocessor that drops the points of `1.234,5` would make 12345 of a number cell.
    const isReadAsText = steps.length > 0 || this.sharing.has(column);
    return isReadAsText && !sheetType.readsAsWritten ? TEXT_TYPE : sheetType;
  }

  /** A drop-down list refuses all else, so a column gets none unless its cells are simply its members. */
  private choicesOf(column: PlannedColumn): SheetValue[] | undefined {
    const { options, steps } = column;
    if (!options.enum || options.split !== undefined || options.write || steps.length > 0) return undefined;
    const write = this.writerOf(column);
    return membersOf(column)
      .map(write)
      .filter((cell): cell is SheetValue => !(cell instanceof Refusal) && cell !== '');
  }
}

/** A numeric enum also has an entry from each value back to its key, which is not written. */
function membersOf(column: PlannedColumn): unknown[] {
  const { options, type } = column;
  const members = Object.values(options.enum ?? []).map((member) => asColumnNumber(member, type));
  return [...new Set(members)].filter((member) => !(columnWriter(column)(member) instanceof Refusal));
}

function mustBeFilled({ isRequired, lacksNull, options }: PlannedColumn): boolean {
  return isRequired() || (lacksNull && options.default === undefined && !options.allowMissing);
}

function isText(value: unknown): boolean {
  return typeof value === 'string';
}

/** A number for which a sheet has no exact cell. */
function asText(cell: SheetValue | Refusal): SheetValue | Refusal {
  return typeof cell === 'number' ? String(cell) : cell;
}
