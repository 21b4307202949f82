import type { ObjectLiteral } from 'typeorm';
import { type ConformWarning, type Doubt, doubtOf } from '../../doubts';
import { type Issue, RowError } from '../../errors';
import { KeyLines } from '../../key-lines';
import { leftOutLines, type LineChoices } from '../../plan/conform-options';
import { notesIndex } from '../../rejects/notes';
import { plainCell } from '../../rows/cursor';
import { piecesOf } from '../database/connection';
import { violationOf } from '../database/refusals';
import { type StoredRow, unionOf } from '../database/table';
import { columnValueOf, fillsItself, type TableColumn } from '../entity/columns';
import { identityOf, type KeyValues, looseIdentityOf, type UniqueKey } from '../entity/keys';
import type { ImportOptions } from '../import-options';
import { BatchResults, type FileRow, type NamedRow } from '../rows';
import type { BatchWriter } from '../write/batch-writer';
import type { Target } from '../write/strategy';

/** A row of the file whose key names a stored row, although it has not been written. */
interface Witness {
  readonly line: number;
  readonly key: KeyValues;
  /** Its key must be known before anything may be removed. */
  readonly isNeeded: boolean;
  readonly isWhole?: boolean;
}

/**
 * Remembers which stored rows the file names, for `onMissing`.
 *
 * Design: only the database knows which keys are equal, so what is remembered is each stored row's primary key, as the database
 * spells it. A row that was not written also protects every key that is loosely like its own.
 */
export class PresentRows {
  /** How many rows the file has, and how many of them were inserted. */
  rowCount = 0;
  insertedCount = 0;
  /** Whether a row has had the notes of a rejects file. */
  hasNotes = false;
  private readonly seen = new KeyLines();
  private firstUnclearLine: number | undefined;
  /** The first row that was not written and whose key is not stored. It is a new row, unless the caller's code rewrites keys. */
  private firstUnfoundLine: number | undefined;
  private rewritesKeys = false;
  /** The keys of the current batch as they were read, where code may change them. */
  private readKeys: (string | undefined)[] | undefined;
  private readonly key: UniqueKey;
  private readonly primaryKey: UniqueKey;

  constructor(
    private readonly target: Target,
    private readonly writer: BatchWriter,
  ) {
    this.primaryKey = { columns: target.table.metadata.primaryColumns };
    this.key = target.strategy.upsertKey ?? this.primaryKey;
  }

  /** The columns that `has` needs. */
  get columns(): TableColumn[] {
    return unionOf([this.primaryKey.columns, this.key.columns]);
  }

  /** Whether the file has the key of a stored row. A key with a NULL equals none, so such a row never counts as missing. */
  has(stored: StoredRow): boolean {
    const { table } = this.target;
    if (this.seen.get(this.idOf(stored)) !== undefined) return true;
    const loose = looseIdentityOf(this.key.columns.map((column) => table.valueIn(stored, column)));
    return loose === undefined || this.seen.get(`key ${loose}`) !== undefined;
  }

  /** Takes note of a batch that is about to be written. */
  expect(rows: readonly FileRow[]): void {
    const { options, mapping } = this.target;
    if (options.beforeBatch || mapping.listeners !== 'none')
      this.readKeys = rows.map(({ record }) => this.ownKeyOf(record));
  }

  /** Takes note of a batch that has been written. */
  async add(rows: readonly FileRow[], leftOut: readonly FileRow[], results: BatchResults): Promise<void> {
    const { table } = this.target;
    const [first] = rows;
    if (this.rowCount === 0 && first)
      this.hasNotes = notesIndex(first.cells.length, (index) => plainCell(first.cells[index])) >= 0;
    this.rowCount += rows.length;
    this.rewritesKeys ||= this.readKeys?.some((key, at) => this.isRewritten(key, rows[at], results)) ?? false;
    const inserted: Witness[] = [];
    const unwritten = [...leftOut];
    for (const row of rows) {
      const result = results.of(row);
      if (!result || result.outcome === 'rejected' || !result.stored) unwritten.push(row);
      else if (result.outcome !== 'inserted') this.seen.add(this.idOf(result.stored));
      else {
        const {
          stored,
          row: { doubts },
        } = result;
        if (doubts.some(({ fault }) => fault.kind === 'blank-key')) this.markUnclear(row.line);
        inserted.push({
          line: row.line,
          key: this.primaryKey.columns.map((column) => table.valueIn(stored, column)),
          isNeeded: true,
        });
      }
    }
    this.insertedCount += inserted.length;
    await this.find(this.primaryKey, inserted, true);
    await this.find(this.key, await this.witnessesOf(unwritten), false);
  }

  /** Why nothing may be removed, if that is so. Without `strict`, a row that is cut short or has a rounded key only warns. */
  doubtAfter(warnings: readonly ConformWarning[]): Doubt | undefined {
    if (this.rewritesKeys && this.firstUnfoundLine !== undefined) this.markUnclear(this.firstUnfoundLine);
    const paths = this.target.mapping.keyFields.map(({ path }) => path);
    for (const { code, line, property = '' } of warnings) {
      const isOfKey =
        paths.includes(property) &&
        ['rounded-number', 'error-cell', 'mixed-cells', 'notation'].includes(code);
      if (line !== undefined && (code === 'uneven-row' || isOfKey)) this.markUnclear(line);
    }
    return this.firstUnclearLine === undefined
      ? undefined
      : doubtOf('missing-kept', {}, this.firstUnclearLine);
  }

  /** A listener's change is undone with its row, and then shows only as a conflict. */
  private isRewritten(readKey: string | undefined, row: FileRow, results: BatchResults): boolean {
    const result = results.of(row);
    if (
      readKey !== undefined &&
      readKey !== this.ownKeyOf(result && 'row' in result ? result.row.entity : row.record)
    )
      return true;
    const refusals =
      result?.outcome === 'rejected' && this.target.mapping.listeners !== 'none' ? result.refusals : [];
    return refusals.some(
      ({ fault, columns }) =>
        fault.kind === 'unique' &&
        (columns ?? this.key.columns).every((each) => this.key.columns.includes(each)),
    );
  }

  /** The parts of a record's key that are no relation, which a lookup would replace. */
  private ownKeyOf(record: ObjectLiteral): string | undefined {
    const columns = this.key.columns.filter(({ relationMetadata }) => !relationMetadata);
    return record instanceof RowError
      ? undefined
      : looseIdentityOf(columns.map((column) => columnValueOf(column, record)));
  }

  private async witnessesOf(rows: readonly FileRow[]): Promise<Witness[]> {
    const { mapping } = this.target;
    const { resolvers } = this.writer;
    // Related rows are only looked for, and what is not found leaves its part of the key undefined.
    const unused = new BatchResults();
    const named = rows.map((row): NamedRow => {
      const source = { line: row.line, header: row.header, cells: [], record: row.draft ?? row.record };
      mapping.fillScope(source.record);
      return {
        source,
        entity: source.record,
        given: [],
        names: resolvers.map((each) => each.namesOf(source, unused)),
      };
    });
    for (const resolver of resolvers) {
      if (resolver.lookup.relation.joinColumns.some((column) => this.key.columns.includes(column)))
        await resolver.resolve(named, unused, new Map());
    }
    return rows.flatMap((row, at) => {
      const isBad = row.record instanceof RowError;
      // What `skipIf` and `skipLast` leave out is mostly no data, and need not have a key.
      const isNeeded = isBad || !row.draft;
      const key = this.keyOf(named[at].entity, row.record instanceof RowError ? row.record.issues : []);
      if ((!key && isNeeded) || this.isShiftedAndLeftOut(row)) this.markUnclear(row.line);
      const loose = key && looseIdentityOf(key);
      if (!key || loose === undefined) return [];
      this.seen.add(`key ${loose}`);
      return { line: row.line, key, isNeeded, isWhole: row.isWhole };
    });
  }

  /** A person who leaves out a row with extra cells has not said where its key is. */
  private isShiftedAndLeftOut({ line, cells, header }: FileRow): boolean {
    const options: ImportOptions & LineChoices = this.target.options;
    if (!header || options.allowExtraCells || !options[leftOutLines]?.has(line)) return false;
    return cells.slice(header.names.length).some((cell) => cell !== '');
  }

  /** `undefined` if it cannot be read. The blank id of a new row can. */
  private keyOf(entity: ObjectLiteral, issues: readonly Issue[]): KeyValues | undefined {
    const { table, mapping } = this.target;
    const paths = mapping.keyFields.map(({ path }) => path);
    // A row that disagrees with its parent may be another record, which has lost its key.
    const isDoubtful = ({ code, kind, doubt, property = '' }: Issue): boolean =>
      code === 'extra-cells' ||
      kind === 'parent-differs' ||
      doubt === 'uneven-row' ||
      paths.includes(property);
    if (issues.some((issue) => issue.doubt !== 'total-row' && isDoubtful(issue))) return undefined;
    // Virtuals do not run for a bad row.
    const isComputed = (column: TableColumn): boolean => {
      const field = mapping.fieldOf(column);
      return field?.kind === 'virtual' && field.steps.length > 0 && !mapping.scope.values.has(column);
    };
    if (issues.some(({ code }) => code !== 'validation') && this.key.columns.some(isComputed))
      return undefined;
    try {
      this.writer.values.fit(entity);
      const key = table.keyOf(this.key.columns, entity).map((value, at) => {
        const column = this.key.columns[at];
        return (
          value ?? (fillsItself(column) && !column.asExpression ? table.constantDefault(column) : undefined)
        );
      });
      return this.key.columns.every((column, at) => (key[at] ?? null) !== null || column.isGenerated)
        ? key
        : undefined;
    } catch {
      // A transformer has refused it.
      return undefined;
    }
  }

  /** Notes the stored rows that have these keys. A key that its column cannot hold fails the query, and is sought by halving. */
  private async find(key: UniqueKey, witnesses: readonly Witness[], mustExist: boolean): Promise<void> {
    if (witnesses.length === 0) return;
    const { session, table } = this.target;
    const assignments = witnesses.map((each) => ({ entity: {}, values: [], given: [], key: each.key }));
    const outcome = await session.attempt(() => table.compare(key, assignments, this.primaryKey.columns));
    if ('result' in outcome) {
      outcome.result.forEach((matches, at) => {
        for (const { stored } of matches) this.seen.add(this.idOf(stored));
        if (matches.length > 0) return;
        if (mustExist) this.markUnclear(witnesses[at].line);
        else if (witnesses[at].isNeeded || witnesses[at].isWhole)
          this.firstUnfoundLine ??= witnesses[at].line;
      });
    } else if (!violationOf(outcome.error)) throw outcome.error;
    else if (witnesses.length > 1) {
      for (const half of piecesOf(witnesses, Math.ceil(witnesses.length / 2)))
        await this.find(key, half, mustExist);
    } else if (witnesses[0].isNeeded) this.markUnclear(witnesses[0].line);
  }

  private markUnclear(line: number): void {
    this.firstUnclearLine = Math.min(this.firstUnclearLine ?? line, line);
  }

  private idOf(stored: StoredRow): string {
    return `id ${identityOf(this.primaryKey.columns.map((column) => this.target.table.valueIn(stored, column)))}`;
  }
}
