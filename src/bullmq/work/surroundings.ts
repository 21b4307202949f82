import { filePart, type FilePart } from '../../conform/file-part';
import { columnsOf, type Plan, type PlannedColumn } from '../../plan/plan';
import type { Cursor } from '../../rows/cursor';
import { ListCursor } from '../../rows/list-cursor';
import { LocatedRow } from '../../rows/located-row';
import type { Rows } from '../../rows/open-rows';
import { Blanks } from '../../table/blanks';
import type { DataRows } from '../../table/table-reader';
import { FooterWatch, totalLabel } from '../../table/totals';
import type { ImportOptions } from '../../typeorm/import-options';
import type { DataStart } from '../data-start';
import type { PartJob } from '../part-job';
import { walkRows } from '../walk-rows';
import { FirstRows } from './first-rows';
import { isNumberType } from '../../record/number-doubts';

/** Opens the rows of the file, of the part, and below the part. The last part has none below. */
export interface PartSources {
  whole(): Rows;
  own(): Rows;
  below: (() => Rows) | undefined;
}

/** What the rows of a part show that only other rows can settle. */
interface OwnRows {
  /** How many are not blank. */
  count: number;
  widest: number;
  hasTotal: boolean;
  /** Those with a currency sign. */
  unitColumns: PlannedColumn[];
}

/**
 * Tells a part what one run over the whole file would know on reaching it, and would find on looking past it.
 *
 * Design: a first pass over the part's own rows shows what it needs, which is mostly nothing. Only then is the file
 * read from its start, or on from the part's end, and only until that is known.
 */
export class Surroundings {
  constructor(
    private readonly job: PartJob,
    private readonly plan: Plan,
    private readonly options: ImportOptions,
    private readonly start: DataStart,
    private readonly sources: PartSources,
  ) {}

  /** The options under which the part's rows read as they would in the whole file. */
  async partOptions(): Promise<ImportOptions> {
    const { options } = this;
    const own = await this.ownRows();
    const skipped = await this.shareOfSkipLast();
    if (skipped === 0 || own.count > skipped) await this.checkHeadersAbove();
    // `skipLast` also takes the blank rows below the first that it takes.
    const mayBeInFooter = options.skipBlanks === false && own.count < skipped;
    const { mapper, fill } = await this.rowsAbove(own, own.hasTotal || mayBeInFooter);
    const rowsBelow = own.hasTotal ? await this.rowsBelow(fill || own.widest) : undefined;
    return {
      ...this.optionsOf({ header: this.start.header, mapperAbove: mapper, usualFill: fill, rowsBelow }),
      // Given as 0, it says that the file has no total.
      skipLast: options.skipLast ? skipped || undefined : options.skipLast,
      skipBlanks: (mayBeInFooter && fill > 0) || options.skipBlanks,
    };
  }

  private async ownRows(): Promise<OwnRows> {
    const { plan, start, options } = this;
    const amounts = columnsOf(plan).filter(
      ({ type, steps, locale, auto }) => isNumberType(type) && steps.length === 0 && (locale ?? auto),
    );
    const units = new FirstRows(plan, amounts, start.header, options);
    const own = { count: 0, widest: 0, hasTotal: false };
    let open = amounts;
    await this.walkFilled(this.sources.own(), (rows) => {
      own.count++;
      if (rows.cursor.width > own.widest) own.widest = rows.cursor.width;
      own.hasTotal ||= rows.mayBeLabelled && totalLabel(rows.cursor, rows.firstFilled) !== undefined;
      if (open.length === 0) return false;
      units.see(rows);
      if (open.some((column) => units.hasUnit(column)))
        open = open.filter((column) => !units.hasUnit(column));
      return false;
    });
    return { ...own, unitColumns: amounts.filter((column) => units.hasUnit(column)) };
  }

  /** How many of the file's last rows that `skipLast` takes do not stand below the part. */
  private async shareOfSkipLast(): Promise<number> {
    const { below } = this.sources;
    let left = this.options.skipLast ?? 0;
    if (below && left > 0) await this.walkFilled(below(), () => --left === 0);
    return left;
  }

  /** Throws if a header with other columns stands above the part, which would then be misread. */
  private async checkHeadersAbove(): Promise<void> {
    const { job, start } = this;
    const rows = (job.text!.otherHeaders ?? [])
      .filter(({ line }) => line >= start.firstLine && line < job.range.firstLine)
      .map(({ cells, line }) => new LocatedRow(cells, line));
    if (rows.length === 0) return;
    await walkRows(
      this.plan,
      rows,
      { ...this.optionsOf({ header: start.header }), skipLast: 0 },
      () => false,
    );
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

    let walked: DataRows;
    let isAtPart = false;
    const skipIf = (cells: string[]): unknown =>
      (isAtPart = walked.cursor.line >= firstLine) || options.skipIf?.(cells);
    await walkRows(plan, this.sources.whole(), { ...options, skipIf, skipLast: 0 }, (rows, isData) => {
      walked = rows;
      if (isData) first.see(rows);
      return isAtPart || isSettled();
    });
    return first;
  }

  /** `usualFill` may be too high, which only makes for more rows than are needed. */
  private async rowsBelow(usualFill: number): Promise<Cursor[]> {
    const { below } = this.sources;
    const found: Cursor[] = [];
    if (!below) return found;
    const footer = new FooterWatch(new Blanks(this.options.nullValues), usualFill);
    await walkRows(this.plan, below(), this.optionsOf({ header: this.start.header }), (rows, isData) => {
      if (!isData || rows.table > 0) return rows.table > 0;
      const row = new ListCursor().load([rows.hold().row]);
      row.advance();
      found.push(row);
      return footer.see(row);
    });
    return found;
  }

  /** Goes through the rows that `skipLast` counts: all that are not blank, be they skipped or a header. */
  private async walkFilled(input: Rows, see: (rows: DataRows) => boolean): Promise<void> {
    const options = {
      ...this.optionsOf({ header: undefined }),
      skipIf: undefined,
      skipLast: 0,
      skipBlanks: true,
    };
    await walkRows(this.plan, input, options, (rows, isData) => isData && see(rows));
  }

  private optionsOf(part: FilePart): ImportOptions & { [filePart]: FilePart } {
    return { ...this.options, skipRows: 0, [filePart]: part };
  }
}
