import type { ObjectLiteral } from 'typeorm';
import { piecesOf } from '../database/parameters';
import { hydrated, selectionOf } from '../database/read-column';
import type { Session } from '../database/session';
import { columnNameOf } from '../database/table-name';
import { identityOf } from '../entity/key-identity';
import { isPlainObject, type Lookup } from '../entity/lookups';
import { setColumnValue } from '../entity/related-value';
import { storedValueOf } from '../entity/stored-values';
import type { TableColumn } from '../entity/table-column';

const ALIAS = 'related';
/** The database compares each row that it finds with the names in turn, so a list must stay short. */
const NAMES_AT_ONCE = 500;

/** What a name stands for: an entity that holds its keys and its name, or why there is none. */
export type Finding = ObjectLiteral | 'none' | 'several';

/** The table in which a lookup finds and creates rows. */
export class RelatedTable {
  private readonly columns: TableColumn[];

  constructor(
    private readonly session: Session,
    private readonly lookup: Lookup,
  ) {
    const { relation, by } = lookup;
    const joins = relation.isManyToMany
      ? [relation, relation.inverseRelation].flatMap((side) => [
          ...(side?.joinColumns ?? []),
          ...(side?.inverseJoinColumns ?? []),
        ])
      : relation.joinColumns;
    const related = relation.inverseEntityMetadata;
    const referenced = joins
      .map((column) => column.referencedColumn!)
      .filter((each) => related.columns.includes(each));
    this.columns = [...new Set([...related.primaryColumns, ...referenced, by])];
  }

  /** What each name stands for. With `isCurrent`, MySQL sees rows that are newer than its transaction. */
  async find(names: readonly unknown[], isCurrent: boolean): Promise<Finding[]> {
    const findings = names.map((): Finding => 'none');
    const wanted = names.map((name, index) => ({ index, value: storedValueOf(this.lookup.by, name) }));
    for (let piece of piecesOf(wanted, NAMES_AT_ONCE)) {
      // A row matches only the first of the names that the database finds equal, so the rest are asked again.
      while (piece.length > 0) {
        const rows = await this.select(
          piece.map(({ value }) => value),
          isCurrent,
        );
        const identities = new Map<number, string | undefined>();
        for (const row of rows) {
          const { index } = piece[Number(row.place)];
          const identity = identityOf(this.columns.map((_, at) => row[`c${at}`]));
          if (!identities.has(index)) findings[index] = this.entityOf(row);
          else if (identities.get(index) !== identity) findings[index] = 'several';
          identities.set(index, identity);
        }
        piece = rows.length > 0 ? piece.filter(({ index }) => !identities.has(index)) : [];
      }
    }
    return findings;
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

  private select(values: readonly unknown[], isCurrent: boolean): Promise<Record<string, unknown>[]> {
    const { relation, by, where } = this.lookup;
    const { manager, family } = this.session;
    const owner = `${manager.connection.driver.escape(ALIAS)}.`;
    const name = owner + columnNameOf(by);
    const builder = manager.createQueryBuilder<ObjectLiteral>(relation.inverseEntityMetadata.target, ALIAS);
    if (where) builder.setFindOptions({ where, loadEagerRelations: false });
    builder
      .select(`CASE ${name} ${values.map((_, at) => `WHEN :name_${at} THEN ${at}`).join(' ')} END`, 'place')
      .andWhere(`${name} IN (${values.map((_, at) => `:name_${at}`).join()})`)
      .cache(false);
    values.forEach((value, at) => builder.setParameter(`name_${at}`, value));
    this.columns.forEach((column, at) => builder.addSelect(selectionOf(owner, column), `c${at}`));
    if (isCurrent && family === 'mysql') builder.setLock('pessimistic_read');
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
