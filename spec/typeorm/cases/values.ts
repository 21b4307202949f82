import { runInThisContext } from 'node:vm';
import { column, conform, defineSchema, parseRows, virtual } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { type Database, partRows } from '../support/database';
import { Ferry, Owner, Part, Sample, Station, Vessel } from '../support/entities';

export function valueCases(db: Database) {
  const sample = (property, options = {}) => defineSchema({ [property]: column(0, options) });

  it('leaves the same table as repository.save, in one statement', async () => {
    const { id } = await db.of(Owner).save({ name: 'Harbour Radio' });
    const rows = parseRows(
      'Callsign,Power,City,Zip,Band,Extra,Tags,Active,Seen,Owner\n' +
        `ABQ2,1.5,Zürich,08001,AM,"{""a"":[1,""\\\\"",null]}",x y,no,2024-03-15T10:20:30Z,${id}\n` +
        `"a'b""c\\?:d $1",0,NULL,,FM,"[1,2]",,yes,,\n` +
        'ABQ4,,,,FM,"""text""",z,yes,1999-12-31,\n',
    );
    const stored = async () => {
      const found = await db.source.query(`SELECT * FROM ${db.table(Station)} ORDER BY call_sign`);
      await db.source.query(`DELETE FROM ${db.table(Station)}`);
      return found.map(({ id, createdAt, updatedAt, ...rest }) => ({
        ...rest,
        isFilled: /^[\da-f-]{36}$/.test(id) && Boolean(createdAt && updatedAt),
      }));
    };
    await db.of(Station).save(conform(Station, rows).toArray());
    const saved = await stored();
    const log = jest.spyOn(db.source.logger, 'logQuery');

    const summary = await importRows(db.of(Station), rows);

    const inserts = log.mock.calls.filter(([sql]) => sql.startsWith('INSERT'));
    log.mockRestore();
    expect(summary).toEqual({
      read: 3,
      written: 3,
      inserted: 3,
      updated: 0,
      unchanged: 0,
      skipped: 0,
      rejected: 0,
      errors: [],
      warnings: [],
    });
    expect(await stored()).toEqual(saved);
    expect(saved.map((row) => row.isFilled)).toEqual([true, true, true]);
    expect(inserts).toHaveLength(1);
    expect(inserts[0][0]).not.toMatch(/ABQ|Zürich/);
  });

  it('imports 8,000 rows of many columns in batches within the parameter limit', async () => {
    const rows = Array.from({ length: 8000 }, (_, n) => [
      `C${n}`,
      n,
      'Bern',
      '3000',
      'AM',
      '1',
      'a',
      'y',
      '2024-01-01',
      '',
    ]);
    const headers = 'Callsign,Power,City,Zip,Band,Extra,Tags,Active,Seen,Owner'.split(',');
    const sizes: number[] = [];
    const beforeBatch = (records) => sizes.push(records.length);
    await importRows(db.of(Station), rows, { headers, batchSize: 1_000_000, beforeBatch });
    expect(await db.of(Station).count()).toBe(8000);
    expect(sizes[0]).toBe(db.name === 'SQLite' ? 2184 : 4369);
  });

  it('keeps a batch of long texts under the size that a server takes at once', async () => {
    const rows = Array.from({ length: 300 }, () => ['x'.repeat(60_000)]);
    expect((await importRows(db.of(Sample), rows, { schema: sample('story') })).written).toBe(300);
  });

  describe.each([{ save: false }, { save: true }])('with save: $save', ({ save }) => {
    it('gives a blank the default of a column that is not nullable, and NULL otherwise', async () => {
      await importRows(db.of(Part), parseRows('Code,Name,Stock\nA,nut,\nB,nut,0\nC,nut,'), { save });
      await importRows(db.of(Sample), [[''], ['given']], { schema: sample('note'), skipBlanks: false, save });
      expect(await db.list(Part, 'stock')).toEqual(['7', '0', '7']);
      expect(await db.list(Sample, 'note')).toEqual(['null', 'given']);
    });

    it('keeps an undefined value, which asks for the default, apart from null', async () => {
      const notes = [undefined, null, 'given'];
      const schema = defineSchema({ word: column(0), note: virtual((_, { line }) => notes[line - 1]) });
      await importRows(db.of(Sample), [['a'], ['b'], ['c']], { schema, save });
      expect(await db.list(Sample, 'note')).toEqual(['none', 'null', 'given']);
    });

    it('reads text and numbers for a boolean column, which TypeORM would store as false', async () => {
      const rows = [['true'], [1], ['no'], ['maybe']];
      const summary = await importRows(db.of(Sample), rows, {
        schema: sample('flag', { type: 'raw' }),
        save,
        maxErrors: 1,
      });
      expect(await db.list(Sample, 'flag')).toEqual(['true', 'true', 'false']);
      expect(summary.errors.map(({ line }) => line)).toEqual([4]);
    });

    describe.each(['America/New_York', 'Pacific/Kiritimati'])('on a machine in %s', (zone) => {
      // Jest gives each spec a copy of process.env, which the clock does not read.
      const { env } = runInThisContext('process');
      const { TZ } = env;
      beforeEach(() => void (env.TZ = zone));
      afterEach(() => void (TZ === undefined ? delete env.TZ : (env.TZ = TZ)));

      it.each([
        ['UTC', { type: 'date' }],
        ['a zone to the east', { type: 'date', timeZone: 'Pacific/Auckland' }],
        ['a zone to the west', { type: 'date', timeZone: 'America/Los_Angeles' }],
        ['text', { type: 'isoDate' }],
        ["the machine's zone", { preprocess: (text) => new Date(`${text.slice(0, 10)}T00:00:00`) }],
      ])('stores the day of a date in %s', async (_, options) => {
        expect(new Date(0).getTimezoneOffset()).not.toBe(0);
        const rows = [['2024-03-15'], ['2024-03-15 23:59'], ['2011-12-31']];
        await importRows(db.of(Sample), rows, { schema: sample('day', options), save });
        const days = await db.source.query(
          `SELECT CAST(day AS CHAR(10)) AS day FROM ${db.table(Sample)} ORDER BY id`,
        );
        expect(days.map(({ day }) => day)).toEqual(['2024-03-15', '2024-03-15', '2011-12-31']);
      });
    });
  });

  it.each([
    ['word', '\'); DROP TABLE x; -- \\\' ? $1 :a {"b",NULL} 😀'],
    ['word', 'NULL'],
    ['word', 3_000_000_000],
    ['ratio', 0.1 + 0.2],
    ['ratio', -1.5e-200],
    ['big', 9_007_199_254_740_993n],
  ])('stores in %s the value %p as it is', async (property, value) => {
    await importRows(db.of(Sample), [[value]], { schema: sample(property, { type: 'raw' }) });
    const selected = property === 'big' ? 'CAST(big AS CHAR(16))' : property;
    const [{ found }] = await db.source.query(`SELECT ${selected} AS found FROM ${db.table(Sample)}`);
    expect(String(found)).toBe(String(value));
  });

  it.each([
    ['amount', 1.5, ['PostgreSQL', 'MariaDB']],
    ['big', '2.5', ['PostgreSQL', 'MariaDB']],
    ['amount', 2 ** 40, ['PostgreSQL', 'MariaDB']],
    ['day', '2023-02-30', ['PostgreSQL', 'MariaDB']],
    ['big', 2n ** 63n, ['SQLite', 'PostgreSQL', 'MariaDB']],
    ['ratio', NaN, ['SQLite', 'MariaDB']],
    ['word', ['a', 'b'], ['SQLite', 'MariaDB']],
    ['word', 'a\0b', ['SQLite', 'PostgreSQL']],
  ])('refuses for %s the value %p where it would be changed', async (property, value, databases) => {
    const schema = sample(property, { type: 'raw' });
    const { errors } = await importRows(db.of(Sample), [[value]], { schema, maxErrors: 1 });
    expect(errors.map(({ issues }) => issues[0].code)).toEqual(
      databases.includes(db.name) ? ['database'] : [],
    );
  });

  it('keeps the ids that a file gives, and goes on counting after them', async () => {
    const schema = defineSchema({ id: column(0, { type: 'integer' }), word: column(1) });
    await importRows(db.of(Sample), [['70000', 'given']], { schema });
    await db.of(Sample).insert({ word: 'next' } as object);
    expect(await db.list(Sample, 'id', 'word')).toEqual(['70000 given', '70001 next']);
  });

  it('stores the discriminator of a child entity, through either repository', async () => {
    await importRows(db.of(Ferry), [['Gull', '80']]);
    await importRows(db.of(Vessel), [['Tern', '90']], { schema: Ferry });
    await importRows(db.of(Vessel), [['Raft']]);
    expect(await db.list(Ferry, 'name', 'seats')).toEqual(['Gull 80', 'Tern 90']);
    expect(await db.list(Vessel, 'name')).toHaveLength(3);
  });

  it('counts every row as written, skipped or rejected', async () => {
    const rows = [...partRows(10), [], ['P0', 'twin', '1'], ['Q', 'nut', 'many']];
    const summary = await importRows(db.of(Part), rows, {
      skipIf: (cells) => cells[0] === 'P1',
      filter: async (part) => part.code !== 'P2',
      beforeBatch: (parts) => parts[0].code === 'P0' && parts.length === 3 && parts.pop(),
      batchSize: 3,
      maxErrors: 2,
    });
    expect(summary).toMatchObject({ read: 12, written: 7, skipped: 3, rejected: 2 });
    expect(await db.list(Part, 'code')).toEqual(['P0', 'P3', 'P5', 'P6', 'P7', 'P8', 'P9']);
  });
}
