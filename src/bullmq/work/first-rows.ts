import type { ConformOptions } from '../../conform/conform-options';
import type { Plan, PlannedColumn } from '../../plan/plan';
import { RowMapper } from '../../record/row-mapper';
import { Blanks } from '../../table/blanks';
import type { HeaderRow } from '../../table/header-row';
import type { DataRows } from '../../table/table-reader';
import { ignoredDoubts } from '../walk-rows';

/** Learns what the first rows of a run set for all the others. It runs none of the schema's own code. */
export class FirstRows {
  mapper: RowMapper | undefined;
  /** Whether a row has set the usual width. */
  hasWidth = false;
  /** How many cells the first row fills that fills any. */
  fill = 0;
  private readonly plan: Plan;
  private readonly blanks: Blanks;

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
    this.blanks = new Blanks(options.nullValues);
  }

  /** Looks at the next row of data. */
  see({ cursor, found }: DataRows): void {
    const { header, blanks } = this;
    const mapper = (this.mapper ??= new RowMapper(
      this.plan,
      { allowExtraCells: this.options.allowExtraCells },
      { header, found, blanks, doubts: ignoredDoubts() },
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
