import { parseRows, RowError } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { type Database, failureOf, partRows } from '../support/database';
import { Part } from '../support/entities';

const TRIGGERS = {
  SQLite: (table) => [
    `CREATE TRIGGER no_rivets BEFORE INSERT ON ${table} WHEN NEW.name = 'rivet'
      BEGIN SELECT RAISE(ABORT, 'rivets are not sold'); END`,
    'DROP TRIGGER no_rivets',
  ],
  PostgreSQL: (table, space) => [
    `CREATE FUNCTION ${space}.refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'rivets are not sold'; END $$;
      CREATE TRIGGER no_rivets BEFORE INSERT ON ${table} FOR EACH ROW WHEN (NEW.name = 'rivet') EXECUTE FUNCTION ${space}.refuse()`,
    `DROP FUNCTION ${space}.refuse CASCADE`,
  ],
  MariaDB: (table, space) => [
    `CREATE TRIGGER ${space}_no_rivets BEFORE INSERT ON ${table} FOR EACH ROW
      IF NEW.name = 'rivet' THEN SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = 'rivets are not sold'; END IF`,
    `DROP TRIGGER ${space}_no_rivets`,
  ],
};

export function refusalCases(db: Database) {
  const refused = [
    ['unique', 'A,twin,1,', 'Code', 'another row has the same value, which must be unique (got "A")'],
    ['foreign key', 'X,nut,1,999999', 'Owner', 'it refers to a row that does not exist (got "999999")'],
    ['check', 'X,nut,-1,', undefined, 'it breaks a check constraint, "stock_not_negative"'],
    ['not null', 'X,,1,', 'Name', 'a value is required'],
    ['length', 'TOOLONGCODE,nut,1,', 'Code', 'a value is too long for its column (got "TOOLONGCODE")'],
  ].filter(([kind]) => kind !== 'length' || db.name !== 'SQLite');

  describe.each([{ save: false }, { save: true }])('with save: $save', ({ save }) => {
    it.each(refused)(
      'traces a breach of %s to its line and writes the other rows',
      async (_, row, header, reason) => {
        const rows = parseRows(`Code,Name,Stock,Owner\nA,"two\nlines",1,\n\n${row}\nB,nut,2,`);
        const { errors, ...counts } = await importRows(db.of(Part), rows, { maxErrors: 1, save });
        expect(counts).toMatchObject({ read: 3, written: 2, inserted: 2, skipped: 0, rejected: 1 });
        expect(await db.list(Part, 'code')).toEqual(['A', 'B']);
        expect(errors[0]).toMatchObject({
          line: 5,
          cells: row!.split(','),
          issues: [{ code: 'database', line: 5, header }],
        });
        expect(errors[0].message.split('the database refused the row: ')[1]).toBe(reason);
        expect(errors[0].cause).toHaveProperty('driverError');
        expect(JSON.stringify(errors)).not.toMatch(/INSERT|REFERENCES|>=/);
      },
    );
  });

  it('gives the words of a trigger that refuses a row', async () => {
    const [create, drop] = TRIGGERS[db.name](db.table(Part), db.space);
    await db.source.query(create);
    const error = await failureOf(importRows(db.of(Part), [...partRows(2), ['R', 'rivet', '1']]));
    await db.source.query(drop);
    expect(error.message).toBe('line 4: the database refused the row: rivets are not sold');
  });

  it.each([1, 7, 1000])('reports errors of both kinds in line order, in batches of %d', async (batchSize) => {
    const rows = partRows(60);
    for (const line of [3, 21, 22, 23, 61]) rows[line - 1][0] = 'P0';
    for (const line of [4, 20, 40]) rows[line - 1][2] = 'many';
    const lines: number[] = [];
    const { written } = await importRows(db.of(Part), rows, {
      batchSize,
      onError: ({ line }) => lines.push(line),
    });
    expect(lines).toEqual([3, 4, 20, 21, 22, 23, 40, 61]);
    expect([written, await db.of(Part).count()]).toEqual([52, 52]);
  });

  it('throws the earliest bad row, though a later one is known to be bad sooner', async () => {
    const error = await failureOf(
      importRows(db.of(Part), [...partRows(2), ['P0', 'twin', '1'], ['Q', 'nut', 'many']]),
    );
    expect(error).toBeInstanceOf(RowError);
    expect(error).toMatchObject({ line: 4, committed: 0, rejected: 1 });
  });

  it('rolls back at the bad row that goes past maxErrors, and hands over those before it', async () => {
    const rows = [...partRows(2), ...Array.from({ length: 5 }, () => ['P0', 'twin', '1'])];
    const error = await failureOf(importRows(db.of(Part), rows, { maxErrors: 2 }));
    expect([error.line, error.rowErrors.map(({ line }) => line)]).toEqual([6, [4, 5, 6]]);
    expect(await db.of(Part).count()).toBe(0);
  });

  it('keeps the first 100 errors of a file in which every row is refused', async () => {
    await importRows(db.of(Part), partRows(150));
    const { errors, rejected } = await importRows(db.of(Part), partRows(150), { maxErrors: Infinity });
    expect([rejected, errors.length, errors[99].line]).toEqual([150, 100, 101]);
  });

  it("blames no listener for a driver's error that TypeORM 0.3 does not wrap", async () => {
    const failure = Object.assign(new Error('no such table: part'), { code: 'SQLITE_ERROR' });
    db.source.subscribers.push({ beforeInsert: () => Promise.reject(failure) });
    const error = await failureOf(importRows(db.of(Part), partRows(3), { maxErrors: 9 })).finally(() =>
      db.source.subscribers.pop(),
    );
    expect(error).toBe(failure);
  });

  it('stops at a missing table, and blames no row', async () => {
    const runner = db.source.createQueryRunner();
    const [table, away] = [db.table(Part), `${db.space}_away`];
    await runner.query(`ALTER TABLE ${table} RENAME TO ${away}`);
    const onError = jest.fn();
    const error = await failureOf(importRows(db.of(Part), partRows(3), { onError }));
    const moved = db.name === 'PostgreSQL' ? `${db.space}.${away}` : away;
    await runner.query(`ALTER TABLE ${moved} RENAME TO ${db.source.getMetadata(Part).tableName}`);
    await runner.release();
    expect(error.name).toBe('QueryFailedError');
    expect(onError).not.toHaveBeenCalled();
  });
}
