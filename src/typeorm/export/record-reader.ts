import type { ObjectLiteral } from 'typeorm';
import { createCodec } from '../../convert/codecs';
import type { ColumnType } from '../../convert/column-types';
import { Refusal } from '../../convert/refusal';
import { SchemaError } from '../../errors';
import { childrenOf, columnsOf, parentOf, type Plan, type PlannedColumn } from '../../plan/plan';
import type { Session } from '../database/session';
import { inKeyOrder, type StoredRow } from '../database/table';
import {
  hydrated,
  notDeletedSql,
  referencedBy,
  setColumnValue,
  storedColumnsOf,
  type TableColumn,
} from '../entity/columns';
import { linkTableOf, type Lookup } from '../entity/lookups';
import type { EntityMapping } from '../entity/mapping';
import { Links } from '../lookup/links';
import { nameSelections, storedNameIn } from '../lookup/stored-names';
import type { TableTarget } from '../write/strategy';

/** Throws for a column that the table cannot fill. Written as blanks, it would erase when the file comes back. */
export function checkExportable(mapping: EntityMapping, plan: Plan): void {
  for (const field of columnsOf(parentOf(plan))) {
    const isLookedUp = mapping.lookups.some(({ path }) => mapping.fields.get(path)?.path === field.path);
    if (isLookedUp || columnsFor(mapping, field).length > 0 || isGetter(mapping, field)) continue;
    throw new SchemaError(
      `exportRows: ${field.label} is no column of ${mapping.metadata.name}; give a relation a "lookup", or leave it out with "columns"`,
    );
  }
  const children = childrenOf(plan);
  if (children && mapping.children) checkExportable(mapping.children.mapping, children.plan);
}

function columnsFor(mapping: EntityMapping, { path }: PlannedColumn): TableColumn[] {
  return storedColumnsOf(mapping.metadata).filter((column) => mapping.fieldOf(column)?.path === path);
}

function isGetter({ metadata }: EntityMapping, { property }: PlannedColumn): boolean {
  return (
    typeof metadata.target === 'function' &&
    property in (metadata.target.prototype as object) &&
    !metadata.findRelationWithPropertyPath(property)
  );
}

/** How one property of a record is read. */
interface PropertyReader {
  /** The nested models on the way to it, and its name. */
  readonly owners: readonly string[];
  readonly property: string;
  read(stored: StoredRow, index: number, names: ReadonlyMap<Lookup, unknown[][]>): unknown;
}

/** Makes of stored rows the records that a plan writes. TypeORM's own hydration would take several times as long. */
export class RecordReader {
  readonly selections: string[];
  private readonly properties: PropertyReader[];

  private constructor(
    readonly target: TableTarget,
    private readonly plan: Plan,
    names: readonly string[],
    private readonly links: readonly Links[],
    private readonly children: RecordReader | undefined,
  ) {
    const { table, mapping } = target;
    const fields = columnsOf(parentOf(plan));
    const referenced = [
      ...links.flatMap(({ lookup }) => linkTableOf(lookup.relation).own),
      ...(mapping.children?.foreignKey ?? []),
    ].map(referencedBy);
    const needsAll = fields.some(
      (field) => columnsFor(mapping, field).length === 0 && isGetter(mapping, field),
    );
    const columns = needsAll ? table.columns : fields.flatMap((field) => columnsFor(mapping, field));
    this.selections = [
      ...table.selectionsOf([
        ...columns,
        ...referenced,
        ...(mapping.isOfChildren ? table.metadata.primaryColumns : []),
      ]),
      ...names,
    ];
    this.properties = fields.map((field) => this.readerOf(field));
  }

  /** Opens the tables of the entity, its links and its children. */
  static async open(session: Session, mapping: EntityMapping, plan: Plan): Promise<RecordReader> {
    const target = { session, mapping, table: await session.table(mapping.metadata) };
    const links: Links[] = [];
    for (const lookup of mapping.lookups) if (lookup.isToMany) links.push(await Links.open(target, lookup));
    const field = childrenOf(plan);
    const children =
      field && mapping.children && (await RecordReader.open(session, mapping.children.mapping, field.plan));
    return new RecordReader(target, plan, await nameSelections(target), links, children);
  }

  async recordsOf(rows: readonly StoredRow[]): Promise<ObjectLiteral[]> {
    const names = new Map<Lookup, unknown[][]>();
    for (const links of this.links) names.set(links.lookup, await links.namesOf(rows));
    const records = rows.map((stored, index) => {
      const record: ObjectLiteral = {};
      for (const reader of this.properties) {
        let owner = record;
        for (const name of reader.owners) owner = (owner[name] ??= {}) as ObjectLiteral;
        owner[reader.property] = reader.read(stored, index, names);
      }
      return record;
    });
    await this.addChildren(rows, records);
    return records;
  }

  private async addChildren(rows: readonly StoredRow[], records: readonly ObjectLiteral[]): Promise<void> {
    const { children, target } = this;
    const field = childrenOf(this.plan);
    const columns = target.mapping.children?.foreignKey;
    if (!children || !field || !columns) return;
    const { table } = children.target;
    const { primaryColumns } = table.metadata;
    const keys = rows.map((row) => target.table.referenceTo(row, columns));
    const lists = await table.find(
      { columns, where: notDeletedSql(table.metadata) },
      keys,
      children.selections,
    );
    const all = await children.recordsOf(lists.flatMap((list) => inKeyOrder(table, primaryColumns, list)));
    let start = 0;
    lists.forEach(({ length }, at) => (records[at][field.property] = all.slice(start, (start += length))));
  }

  private readerOf(field: PlannedColumn): PropertyReader {
    const { table, mapping } = this.target;
    const [path = field.path] = [...mapping.fields].find(([, each]) => each.path === field.path) ?? [];
    const owners = path.split('.').slice(0, -1);
    const fit = fitterOf(field);
    const reader = (read: PropertyReader['read']): PropertyReader => ({
      owners,
      property: field.property,
      read,
    });
    const lookup = mapping.lookups.find((each) => each.path === path);
    if (lookup?.isToMany) return reader((_, index, names) => names.get(lookup)?.[index].map(fit));
    if (lookup) return reader((stored) => fit(storedNameIn(mapping, stored, lookup)));
    const columns = columnsFor(mapping, field);
    const [column] = columns;
    if (columns.length === 1 && (column.propertyPath === path || !column.embeddedMetadata)) {
      const name = table.labelOf(column);
      return reader((stored) => fit(hydrated(column, stored[name])));
    }
    // A getter, or a whole embedded object in one cell.
    const { prototype = Object.prototype } = mapping.metadata.target as { prototype?: object };
    return reader((stored) => {
      const entity = Object.create(prototype) as ObjectLiteral;
      for (const each of columns.length > 0 ? columns : table.columns)
        setColumnValue(each, entity, hydrated(each, table.valueIn(stored, each)));
      return fit(
        path
          .split('.')
          .reduce<unknown>((owner, name) => (owner as ObjectLiteral | undefined)?.[name], entity),
      );
    });
  }
}

/** Makes the function from what an entity holds to what the column writes: a `date` column holds text, and a time microseconds. */
function fitterOf({ type, timeZone, options }: PlannedColumn): (value: unknown) => unknown {
  const isOther = type && !options.write && !options.enum ? NEEDS_CONVERSION[type] : undefined;
  if (!type || !isOther) return (value) => value;
  const codec = createCodec(type, { timeZone });
  return function fit(value): unknown {
    if (Array.isArray(value)) return value.map(fit);
    const converted = value !== null && value !== undefined && isOther(value) ? codec.read(value) : value;
    return converted instanceof Refusal ? value : converted;
  };
}

const NEEDS_CONVERSION: Partial<Record<ColumnType, (value: unknown) => boolean>> = {
  string: (value) => typeof value !== 'string',
  boolean: (value) => typeof value !== 'boolean',
  date: (value) => typeof value === 'string',
  isoDate: (value) => typeof value !== 'string',
  time: () => true,
};
