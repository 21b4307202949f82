import { type ConformWarning, type Doubt, doubtOf } from '../../doubts';
import { KeyLines } from '../../key-lines';
import type { DoubtCode } from '../../messages/wording';
import { violationOf } from '../database/refusals';
import type { StoredRow } from '../database/table';
import { type TableColumn, unionOf } from '../entity/columns';
import { identityOf, type KeyValues, looseIdentityOf, type UniqueKey } from '../entity/keys';
import type { AcceptedRow, BatchResults, FileRow } from '../rows';
import type { BatchWriter } from '../write/batch-writer';
import type { Target } from '../write/strategy';
import { isShiftedAndBad, isShiftedAndLeftOut } from './shifted-rows';
import { KeyRewrites, readUnwrittenKeys } from './unwritten-keys';

/** What the table says of a key: a row has it, none has, or its columns cannot hold it. */
type Finding = 'stored' | 'new' | 'refused';

/** Without `strict`, these only warn, although the key in the cell may not be the one that was meant. */
const KEY_DOUBTS: readonly DoubtCode[] = ['rounded-number', 'error-cell', 'mixed-cells', 'notation'];

/** With these, whole rows of the file may not have been read. */
const FILE_DOUBTS: readonly DoubtCode[] = ['dialect', 'joined-rows', 'several-sheets'];

/**
 * Remembers which stored rows the file names, for `onMissing`, and whether that is sure enough to remove the others.
 *
 * Design: only the database knows which keys are equal, so what is remembered is each stored row's primary key, as the
 * database spells it. A row that was not written also protects every key that is loosely like its own. One row is
 * enough to keep all rows if it may mean a stored row that cannot be named. Such a row is called unclear.
 */
export class PresentRows {
  /** How many rows the file has, and how many of them were inserted. */
  rowCount = 0;
  insertedCount = 0;
  private readonly target: Target;
  private readonly key: UniqueKey;
  private readonly primaryKey: UniqueKey;
  private readonly rewrites: KeyRewrites;
  private readonly seen = new KeyLines();
  private firstUnclearLine = Infinity;
  /** The first row that was not written and whose key is not stored. It is unclear if the caller's code rewrites keys. */
  private firstNewLine = Infinity;

  constructor(private readonly writer: BatchWriter) {
    const { target } = writer;
    this.target = target;
    this.primaryKey = { columns: target.table.metadata.primaryColumns };
    this.key = target.strategy.upsertKey ?? this.primaryKey;
    this.rewrites = new KeyRewrites(target, this.key);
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
    this.rewrites.before(rows);
  }

  /** Takes note of a batch that has been written. */
  async add(rows: readonly FileRow[], leftOut: readonly FileRow[], results: BatchResults): Promise<void> {
    this.rowCount += rows.length;
    this.rewrites.after(rows, results);
    const inserted: AcceptedRow[] = [];
    const unwritten = [...leftOut];
    for (const row of rows) {
      const result = results.of(row);
      if (!result || result.outcome === 'rejected' || !result.stored) unwritten.push(row);
      else if (result.outcome === 'inserted') inserted.push(result);
      else this.seen.add(this.idOf(result.stored));
    }
    await this.addInserted(inserted);
    await this.addUnwritten(unwritten, results);
  }

  /** Why nothing may be removed, if that is so. */
  doubtAfter(warnings: readonly ConformWarning[]): Doubt | undefined {
    const paths = this.target.mapping.keyFields.map(({ path }) => path);
    for (const { code, line = Infinity, property = '' } of warnings) {
      if (FILE_DOUBTS.includes(code)) return doubtOf('missing-kept-for-doubt', { doubt: code });
      if (code === 'uneven-row' || (KEY_DOUBTS.includes(code) && paths.includes(property)))
        this.markUnclear(line);
    }
    if (this.rewrites.isSeen) this.markUnclear(this.firstNewLine);
    return this.firstUnclearLine < Infinity ? doubtOf('missing-kept', {}, this.firstUnclearLine) : undefined;
  }

  /** An insert may give a key back as the file spells it, so the row is looked up. */
  private async addInserted(rows: readonly AcceptedRow[]): Promise<void> {
    this.insertedCount += rows.length;
    const keys = rows.map(({ stored = {} }) => this.target.table.primaryKeyOf(stored));
    (await this.find(this.primaryKey, keys)).forEach((finding, at) => {
      const { source, doubts } = rows[at].row;
      if (finding !== 'stored' || doubts.some(({ fault }) => fault.kind === 'blank-key'))
        this.markUnclear(source.line);
    });
  }

  /** What `skipIf` and `skipLast` leave out is mostly no data, and need not have a key. */
  private async addUnwritten(rows: readonly FileRow[], results: BatchResults): Promise<void> {
    const keys = await readUnwrittenKeys(this.writer, this.key, rows);
    const keyed = rows.flatMap((row, at) => {
      const key = keys[at];
      if ((!key && !row.skipped) || isShiftedAndLeftOut(row, this.target.options)) this.markUnclear(row.line);
      const loose = key && looseIdentityOf(key);
      if (!key || loose === undefined) return [];
      this.seen.add(`key ${loose}`);
      return { row, key };
    });
    (
      await this.find(
        this.key,
        keyed.map(({ key }) => key),
      )
    ).forEach((finding, at) => {
      const { row } = keyed[at];
      const { line, skipped } = row;
      if (finding === 'refused' && !skipped) this.markUnclear(line);
      if (finding === 'new' && isShiftedAndBad(row, results, this.target.mapping)) this.markUnclear(line);
      if (finding === 'new' && (!skipped || skipped.isWhole))
        this.firstNewLine = Math.min(this.firstNewLine, line);
    });
  }

  /** Notes the stored rows that have these keys. A key that its column cannot hold fails the query, and is sought by halving. */
  private async find(key: UniqueKey, keys: readonly KeyValues[]): Promise<Finding[]> {
    if (keys.length === 0) return [];
    const { session, table } = this.target;
    const assignments = keys.map((values) => ({ entity: {}, values: [], given: [], key: values }));
    const outcome = await session.attempt(() => table.compare(key, assignments, this.primaryKey.columns));
    if ('result' in outcome) {
      for (const { stored } of outcome.result.flat()) this.seen.add(this.idOf(stored));
      return outcome.result.map((matches) => (matches.length > 0 ? 'stored' : 'new'));
    }
    if (!violationOf(outcome.error)) throw outcome.error;
    if (keys.length === 1) return ['refused'];
    const half = keys.length >> 1;
    return [...(await this.find(key, keys.slice(0, half))), ...(await this.find(key, keys.slice(half)))];
  }

  private markUnclear(line: number): void {
    this.firstUnclearLine = Math.min(this.firstUnclearLine, line);
  }

  private idOf(stored: StoredRow): string {
    return `id ${identityOf(this.target.table.primaryKeyOf(stored))}`;
  }
}
