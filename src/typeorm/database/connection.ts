import type * as TypeOrm from 'typeorm';
import type { KeyValues } from '../entity/keys';

/** Runs statements on the one connection of an import. */
export class Connection {
  readonly manager: TypeOrm.EntityManager;
  /** Work for the time in which a server runs a large statement. It must not use the connection. */
  whileWaiting: (() => void) | undefined;

  constructor(readonly runner: TypeOrm.QueryRunner) {
    this.manager = runner.manager;
  }

  /** Whether a subscriber wants to hear of queries. All must then go through TypeORM. */
  get isWatched(): boolean {
    return this.runner.connection.subscribers.some((each) => 'beforeQuery' in each || 'afterQuery' in each);
  }

  /** The rows that a statement gives. */
  query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]> {
    return this.runner.query(sql, parameters) as Promise<Row[]>;
  }

  /** How many rows a statement wrote. */
  async change(sql: string, parameters?: unknown[]): Promise<number> {
    this.expectWait();
    return (await this.runner.query(sql, parameters, true)).affected ?? 0;
  }

  /** Says that a large statement is on its way. */
  expectWait(): void {
    if (this.whileWaiting) setImmediate(() => this.whileWaiting?.());
  }

  /** Logs a statement that goes past TypeORM. */
  log(sql: string, parameters: unknown[]): void {
    this.runner.connection.logger.logQuery(sql, parameters, this.runner);
  }

  /** Logs the failure of such a statement, and gives the error that TypeORM would have thrown. */
  failure(sql: string, parameters: unknown[], cause: unknown): Error {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- the entry point loads without its peer
    const { QueryFailedError } = require('typeorm') as typeof TypeOrm;
    const error = typeof cause === 'object' ? (cause as Error) : new Error(cause as string);
    this.runner.connection.logger.logQueryError(error, sql, parameters, this.runner);
    return new QueryFailedError(sql, parameters, error);
  }
}

/** The parameters of a statement that any driver can run. They must be added in the order of their placeholders. */
export class Placeholders {
  readonly values: unknown[] = [];

  constructor(private readonly connection: Connection) {}

  /** Gives the value's placeholder. */
  add(value: unknown): string {
    const index = this.values.push(value ?? null) - 1;
    return this.connection.runner.connection.driver.createParameter(`p${index}`, index);
  }

  /** The condition that the columns have one of the keys. `columns` are SQL. */
  among(columns: readonly string[], keys: readonly KeyValues[]): string {
    if (columns.length > 1) return `(${keys.map((key) => this.equal(columns, key)).join(' OR ')})`;
    return `${columns[0]} IN (${keys.map(([value]) => this.add(value)).join()})`;
  }

  /** The position of the first key that the columns have. */
  position(columns: readonly string[], keys: readonly KeyValues[]): string {
    return `CASE ${keys.map((key, at) => `WHEN ${this.equal(columns, key)} THEN ${at}`).join(' ')} END`;
  }

  private equal(columns: readonly string[], key: KeyValues): string {
    return columns.map((column, at) => `${column} = ${this.add(key[at])}`).join(' AND ');
  }
}

/** A list in pieces of at most `size`. */
export function piecesOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
}
