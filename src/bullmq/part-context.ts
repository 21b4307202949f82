import { filePart, type FilePart } from '../conform/conform';
import { Footer, MAX_LABELS } from '../conform/total-watch';
import { isNumberType } from '../convert/column-types';
import type { ConformOptions } from '../plan/conform-options';
import { columnsOf, type Plan, type PlannedColumn } from '../plan/plan';
import { silentDoubts } from '../record/doubt-reporter';
import { RowMapper } from '../record/row-mapper';
import { LocatedRow } from '../rows/cursor';
import type { Rows } from '../rows/source';
import { Blanks } from '../table/blanks';
import type { HeaderRow, HeldRow } from '../table/header-row';
import type { TableOptions, TableReader } from '../table/table-reader';
import { isBareLabel } from '../table/totals';
import type { ImportOptions } from '../typeorm/import-options';
import type { PartJob } from './part-job';
import { type DataStart, walkRows } from './walk-rows';

/** Opens the rows of the file, of the part, and below the part. The last part has none below. */
interface PartSources {
  whole(): Rows;
  own(): Rows;
  below: (() => Rows) | undefined;
}

/** What the rows of a part show that only other rows can settle. */
interface OwnRows {
  /** How many rows are not blank. */
  count: number;
  widest: number;
  hasTotal: boolean;
  /** The last longer label of a total, unless it repeats within the part. It is data if a row above has it too. */
  longLabel?: string;
  /** The columns that have a currency sign. */
  unitColumns: PlannedColumn[];
}

/**
 * Finds what one run over the whole file would know on reaching a part, and would find on looking past it.
 *
 * Design: a first pass over the part's own rows shows what the part needs, which is mostly nothing. Only then is the file
 * read from its start, or on from the part's end, and only until that is known.
 */
export class PartContext {
  constructor(
    private readonly job: PartJob,
    private readonly plan: Plan,
    private readonly options: ImportOptions,
    private readonly start: DataStart,
    private readonly sources: PartSources,
  ) {}

  /** The options under which the part's rows read as they would in the whole file. */
  async partOptions(): Promise<ImportOptions & { [filePart]: FilePart }> {
    const { options } = this;
    const own = await this.ownRows();
    const skipped = await this.shareOfSkipLast();
    if (skipped === 0 || own.count > skipped) await this.checkHeadersAbove();

    const { mapper, fill } = await this.rowsAbove(own, own.hasTotal || skipped > 0);
    const isInFooter = own.count < skipped && fill > 0;
    const below = own.hasTotal ? await this.rowsBelow(fill || own.widest) : undefined;
    // Only the end of a table is worth reading the whole file for.
    const labelsAbove =
      own.longLabel !== undefined && below?.endsTable ? await this.labelsAbove() : undefined;
    return {
      ...options,
      [filePart]: {
        header: this.start.header,
        mapperAbove: mapper,
        usualFill: fill,
        isInFooter,
        labelsAbove,
        rowsBelow: below?.rows,
      },
      skipRows: 0,
      // A `skipLast` of 0 would say that the file has no total.
      skipLast: options.skipLast ? skipped || undefined : options.skipLast,
      // `skipLast` also takes the blank rows below the first row that it takes.
      skipBlanks: isInFooter || options.skipBlanks,
    };
  }

  private async ownRows(): Promise<OwnRows> {
    const { plan, start, options } = this;
    const amounts = columnsOf(plan).filter(
      ({ type, steps, locale, auto }) => isNumberType(type) && steps.length === 0 && (locale ?? auto),
    );
    const units = new FirstRows(plan, amounts, start.header, options);
    const own: Omit<OwnRows, 'unitColumns'> = { count: 0, widest: 0, hasTotal: false };
    let open = amounts;
    const labels = new Set<string>();
    await this.walkFilled(this.sources.own(), (table) => {
      own.count++;
      own.widest = Math.max(own.widest, table.cursor.width);
      const label = table.totalLabel;
      own.hasTotal ||= label !== undefined;
      if (label !== undefined && !isBareLabel(label)) {
        own.longLabel = labels.has(label) ? undefined : label;
        labels.add(label);
      }
      if (open.length === 0) return false;
      units.see(table);
      if (open.some((column) => units.hasUnit(column)))
        open = open.filter((column) => !units.hasUnit(column));
      return false;
    });
    return { ...own, unitColumns: amounts.filter((column) => units.hasUnit(column)) };
  }

  /** How many of the rows that `skipLast` leaves out are in the part or above it. */
  private async shareOfSkipLast(): Promise<number> {
    const { below } = this.sources;
    let left = this.options.skipLast ?? 0;
    if (below && left > 0) await this.walkFilled(below(), () => --left === 0);
    return left;
  }

  /** Throws if a header with other columns is above the part, which would then be misread. */
  private async checkHeadersAbove(): Promise<void> {
    const { job, start } = this;
    const rows = (job.text?.otherHeaders ?? [])
      .filter(({ line }) => line >= start.firstLine && line < job.range.firstLine)
      .map(({ cells, line }) => new LocatedRow(cells, line));
    if (rows.length > 0)
      await walkRows(this.plan, rows, { ...this.under(start.header), skipLast: 0 }, () => false);
  }

  private async rowsAbove({ widest, unitColumns }: OwnRows, needsFill: boolean): Promise<FirstRows> {
    const { plan, options, start } = this;
    const { firstLine } = this.job.range;
    const first = new FirstRows(plan, columnsOf(plan), start.header, options);
    const needsWidth = widest > (start.header?.names.length ?? Infinity) && !options.allowExtraCells;
    const isSettled = (): boolean =>
      (first.hasWidth || !needsWidth) &&
      (first.fill > 0 || !needsFill) &&
      unitColumns.every((column) => first.hasUnit(column));
    if (firstLine <= start.firstLine || isSettled()) return first;

    await this.walkAbove((table, isData) => {
      if (isData) first.see(table);
      return isSettled();
    });
    return first;
  }

  private async labelsAbove(): Promise<string[]> {
    const labels = new Set<string>();
    let tableIndex = 0;
    await this.walkAbove((table, isData) => {
      if (table.tableIndex !== tableIndex) labels.clear();
      tableIndex = table.tableIndex;
      const label = isData ? table.totalLabel : undefined;
      if (label !== undefined && !isBareLabel(label) && labels.size < MAX_LABELS) labels.add(label);
      return false;
    });
    return [...labels];
  }

  /** Goes through the rows above the part, until `visit` gives true. */
  private async walkAbove(visit: (table: TableReader, isData: boolean) => boolean): Promise<void> {
    const { plan, options, job } = this;
    let reader: TableReader | undefined;
    let isAtPart = false;
    // The part's first row is skipped, so that a changed header there is left for the part itself to report.
    const skipIf = (cells: string[]): unknown =>
      (isAtPart = reader !== undefined && reader.cursor.line >= job.range.firstLine) ||
      options.skipIf?.(cells);
    await walkRows(plan, this.sources.whole(), { ...options, skipIf, skipLast: 0 }, (table, isData) => {
      reader = table;
      return visit(table, isData) || isAtPart;
    });
  }

  /** `usualFill` may be too high, which only makes for more rows than are needed. */
  private async rowsBelow(usualFill: number): Promise<{ rows: HeldRow[]; endsTable: boolean }> {
    const { below } = this.sources;
    const found = { rows: [] as HeldRow[], endsTable: true };
    if (!below) return found;
    const footer = new Footer(new Blanks(this.options.nullValues), usualFill);
    await walkRows(this.plan, below(), this.under(this.start.header), (table, isData) => {
      if (!isData || table.tableIndex > 0) return table.tableIndex > 0;
      found.rows.push(table.hold());
      found.endsTable = !footer.isEndedBy(table.cursor);
      return !found.endsTable;
    });
    return found;
  }

  /** Goes through the rows that `skipLast` counts: all that are not blank, be they skipped or a header. */
  private async walkFilled(rows: Rows, visit: (table: TableReader) => boolean): Promise<void> {
    const options = { ...this.under(undefined), skipIf: undefined, skipLast: 0, skipBlanks: true };
    await walkRows(this.plan, rows, options, (table, isData) => isData && visit(table));
  }

  /** The options for rows from the middle of the file. */
  private under(header: HeaderRow | undefined): ImportOptions & Pick<TableOptions, 'continues'> {
    return { ...this.options, skipRows: 0, continues: { header } };
  }
}

/** Learns what the first rows of a run set for all the others. It runs none of the schema's own code. */
class FirstRows {
  mapper: RowMapper | undefined;
  /** Whether a row has set the usual width. */
  hasWidth = false;
  /** How many cells the first row that is not blank fills. */
  fill = 0;
  private readonly plan: Plan;

  constructor(
    plan: Plan,
    columns: readonly PlannedColumn[],
    private readonly header: HeaderRow | undefined,
    private readonly options: ConformOptions,
  ) {
    const fields = columns.map((column, at) => ({
      ...column,
      property: `column${at}`,
      steps: [],
      options: { ...column.options, validate: undefined, default: undefined },
    }));
    this.plan = { ...plan, blueprint: { ...plan.blueprint, model: undefined }, fields };
  }

  /** Looks at the next row of data. */
  see({ cursor, found, blanks }: TableReader): void {
    const mapper = (this.mapper ??= new RowMapper(
      this.plan,
      { allowExtraCells: this.options.allowExtraCells },
      { header: this.header, found, blanks, doubts: silentDoubts() },
    ));
    this.fill ||= blanks.countFilled(cursor);
    mapper.map(cursor);
    const isShifted =
      !mapper.isGood && mapper.takeError(cursor).issues.some(({ code }) => code === 'extra-cells');
    this.hasWidth ||= !isShifted;
  }

  /** Whether a row has shown a currency sign in this column. */
  hasUnit({ path }: PlannedColumn): boolean {
    return this.mapper?.firstUnit(path) !== undefined;
  }
}
