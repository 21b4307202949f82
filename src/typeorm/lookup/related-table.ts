import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { foldCase } from '../../convert/enum';
import { isPlainObject } from '../../type-guards';
import { piecesOf } from '../database/connection';
import type { Session } from '../database/session';
import { MAX_LISTED_KEYS, type SqlTable } from '../database/table';
import {
  columnNameOf,
  hydrated,
  referencedBy,
  setColumnValue,
  type TableColumn,
  unionOf,
} from '../entity/columns';
import { identityOf } from '../entity/keys';
import type { Lookup } from '../entity/lookups';

const ALIAS = 'related';
/** The database compares each row that it finds with the names in turn, so a list must stay short. */
const MAX_LISTED_NAMES = 500;
const GENERATION_SIZE = 10_000;

/** What a name matches: an entity that holds its keys and its name, or why there is none. */
export type NameMatch = ObjectLiteral | 'none' | 'several';

/** The table in which a lookup finds and creates rows. */
export class RelatedTable {
  private readonly columns: TableColumn[];

  constructor(
    private readonly session: Session,
    readonly table: SqlTable,
    private readonly lookup: Lookup,
    /** Whether the entities hold all their columns, and not only their keys and their name. */
    isWhole: boolean,
  ) {
    const { relation, by } = lookup;
    const joins = relation.isManyToMany
      ? [relation, relation.inverseRelation].flatMap((side) => [
          ...(side?.joinColumns ?? []),
          ...(side?.inverseJoinColumns ?? []),
        ])
      : relation.joinColumns;
    const related = relation.inverseEntityMetadata;
    const referenced = joins.map(referencedBy).filter((each) => related.columns.includes(each));
    const others = table.columns.filter((column) => isWhole && column.isSelect && !column.isVirtual);
    this.columns = unionOf([related.primaryColumns, referenced, [by], others]);
  }

  /** What each name matches. With `isCurrent`, MySQL sees rows that are newer than its transaction. */
  async find(names: readonly unknown[], isCurrent: boolean): Promise<NameMatch[]> {
    const matches = await this.findEqual(names, isCurrent);
    if (!this.lookup.ignoreCase) return matches;
    const lacking = [...names.keys()].filter((at) => matches[at] === 'none' && typeof names[at] === 'string');
    for (const piece of piecesOf(lacking, MAX_LISTED_KEYS)) {
      const spellings = await this.spellingsOf(
        piece.map((at) => names[at] as string),
        isCurrent,
      );
      const own = piece.map((at) => spellings.get(foldCase(names[at] as string)) ?? []);
      const found = await this.findEqual(
        own.map(([first]) => first ?? null),
        isCurrent,
      );
      piece.forEach((at, index) => (matches[at] = own[index].length > 1 ? 'several' : found[index]));
    }
    return matches;
  }

  /** The stored names that are these but for their case, by their folded form. */
  private async spellingsOf(names: readonly string[], isCurrent: boolean): Promise<Map<string, string[]>> {
    const { builder, name } = this.search(isCurrent);
    // `LOWER` of SQLite, and of some locales, knows only ASCII. So any other letter is a wildcard, and is compared here.
    const patterns = names.map((each) =>
      each
        .replace(/[!%_]/g, '!$&')
        .replace(/[^ -~]/gu, '_')
        .toLowerCase(),
    );
    const tests = patterns.map((_, at) => `LOWER(${name}) LIKE :name_${at} ESCAPE '!'`);
    builder
      .select(name, 'name')
      .andWhere(
        `(${tests.join(' OR ')})`,
        Object.fromEntries(patterns.map((each, at) => [`name_${at}`, each])),
      );
    const spellings = new Map<string, string[]>();
    for (const row of await builder.getRawMany<{ name: string }>())
      spellings.set(foldCase(row.name), [...(spellings.get(foldCase(row.name)) ?? []), row.name]);
    return spellings;
  }

  /** Some of the names that a cell may have. None are shown that could be those of rows outside the import's scope. */
  async offeredNames(limit: number): Promise<string[]> {
    const { lookup } = this;
    if (lookup.type !== 'string' || lookup.leavesScope) return [];
    const { builder, name } = this.search(false);
    const rows = await builder
      .select(name, 'name')
      .orderBy(name)
      .limit(limit)
      .getRawMany<{ name: unknown }>();
    return rows.map((row) => hydrated(lookup.by, row.name)).filter((name) => typeof name === 'string');
  }

  private async findEqual(names: readonly unknown[], isCurrent: boolean): Promise<NameMatch[]> {
    const { by, ignoreCase } = this.lookup;
    const isExact = (match: NameMatch, index: number): boolean =>
      typeof match === 'object' && by.getEntityValue(match) === names[index];
    const matches = names.map((): NameMatch => 'none');
    const wanted = names.map((name, index) => ({ index, value: this.table.toDriver(this.lookup.by, name) }));
    for (let piece of piecesOf(wanted, MAX_LISTED_NAMES)) {
      // A row matches only the first of the names that the database finds equal, so the rest are asked again.
      while (piece.length > 0) {
        const rows = await this.select(
          piece.map(({ value }) => value),
          isCurrent,
        );
        const identities = new Map<number, string | undefined>();
        const exact = new Set<number>();
        for (const row of rows) {
          const { index } = piece[Number(row.place)];
          const identity = identityOf(this.table.metadata.primaryColumns.map((_, at) => row[`c${at}`]));
          const entity = this.entityOf(row);
          if (!identities.has(index)) matches[index] = entity;
          else if (identities.get(index) === identity) continue;
          // Where the collation ignores case too, several rows are found, and the exact one wins.
          else if (ignoreCase && isExact(entity, index) !== exact.has(index))
            matches[index] = exact.has(index) ? matches[index] : entity;
          else matches[index] = 'several';
          if (isExact(entity, index)) exact.add(index);
          identities.set(index, identity);
        }
        piece = rows.length > 0 ? piece.filter(({ index }) => !identities.has(index)) : [];
      }
    }
    return matches;
  }

  /** Saves a row for each name, with the plain values of `where`. The entity's listeners run. */
  async create(names: readonly unknown[]): Promise<void> {
    const { relation, by, where = {} } = this.lookup;
    const { target } = relation.inverseEntityMetadata;
    const { manager } = this.session;
    const entities = names.map((name) => {
      const entity = manager.create<ObjectLiteral, ObjectLiteral>(target, plainValuesOf(where));
      by.setEntityValue(entity, name);
      return entity;
    });
    await manager.save(target, entities, { chunk: 200 });
  }

  /** A query of the rows within `where`, and the SQL for their name. */
  private search(isCurrent: boolean): {
    builder: SelectQueryBuilder<ObjectLiteral>;
    owner: string;
    name: string;
  } {
    const { relation, by, where } = this.lookup;
    const { manager } = this.session;
    const owner = `${manager.connection.driver.escape(ALIAS)}.`;
    const name = owner + columnNameOf(by);
    const builder = manager.createQueryBuilder<ObjectLiteral>(relation.inverseEntityMetadata.target, ALIAS);
    if (where) builder.setFindOptions({ where, loadEagerRelations: false });
    if (isCurrent && this.table.readsSnapshot) builder.setLock('pessimistic_read');
    return { builder: builder.cache(false), owner, name };
  }

  private select(values: readonly unknown[], isCurrent: boolean): Promise<Record<string, unknown>[]> {
    const { builder, owner, name } = this.search(isCurrent);
    builder
      .select(`CASE ${name} ${values.map((_, at) => `WHEN :name_${at} THEN ${at}`).join(' ')} END`, 'place')
      .andWhere(`${name} IN (${values.map((_, at) => `:name_${at}`).join()})`);
    values.forEach((value, at) => builder.setParameter(`name_${at}`, value));
    this.columns.forEach((column, at) =>
      builder.addSelect(this.table.selection(column, owner + columnNameOf(column)), `c${at}`),
    );
    return builder.getRawMany();
  }

  private entityOf(row: Record<string, unknown>): ObjectLiteral {
    const related = this.lookup.relation.inverseEntityMetadata;
    // No constructor runs, or a cascade would write its initial values over the stored ones.
    const { prototype = Object.prototype } = related.target as { prototype?: object };
    const entity = Object.create(prototype) as ObjectLiteral;
    this.columns.forEach((column, at) => setColumnValue(column, entity, hydrated(column, row[`c${at}`])));
    return entity;
  }
}

/** Operators such as `IsNull()` and `In()` say nothing about the values of a new row. */
function plainValuesOf(where: ObjectLiteral): ObjectLiteral {
  return Object.fromEntries<unknown>(
    Object.entries<unknown>(where).flatMap(([name, value]): [string, unknown][] => {
      if (isPlainObject(value)) return [[name, plainValuesOf(value)]];
      const operator = value as { '@instanceof'?: symbol; type?: string; value?: unknown };
      if (!operator['@instanceof']) return [[name, value]];
      return operator.type === 'equal' ? [[name, operator.value]] : [];
    }),
  );
}

/** The related rows that were found last. It holds at most two generations, and a name in use stays in the newer. */
export class NameCache {
  private newer = new Map<string, ObjectLiteral>();
  private older = new Map<string, ObjectLiteral>();

  get(name: string): ObjectLiteral | undefined {
    const found = this.newer.get(name);
    if (found) return found;
    const old = this.older.get(name);
    if (old) this.set(name, old);
    return old;
  }

  /** Forgets every row, since some may have been rolled back. */
  readonly clear = (): void => {
    this.newer.clear();
    this.older.clear();
  };

  set(name: string, entity: ObjectLiteral): void {
    if (this.newer.size >= GENERATION_SIZE)
      [this.older, this.newer] = [this.newer, new Map<string, ObjectLiteral>()];
    // A copy, since a slice would keep its whole chunk of the file alive.
    this.newer.set(Buffer.from(name, 'utf16le').toString('utf16le'), entity);
  }
}
