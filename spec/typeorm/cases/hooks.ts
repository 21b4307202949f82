import { column, defineSchema, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import { type Database, failureOf } from '../support/database';
import { Audited, AuditEntry, events, Slug } from '../support/entities';

export function hookCases(db: Database) {
  describe.each([{ save: false }, { save: true }])('with save: $save', ({ save }) => {
    it('runs @BeforeInsert once for each row, also in a batch with a refused one', async () => {
      await importRows(db.of(Slug), [['a'], ['b'], ['a'], ['c']], { maxErrors: 1, save });
      expect(events).toEqual(['before a', 'before b', 'before a', 'before c']);
      expect(await db.list(Slug, 'path')).toEqual(['/a', '/b', '/c']);
    });

    it('runs it on the records of an anonymous schema', async () => {
      await importRows(db.of(Slug), [['a']], { schema: defineSchema({ title: column(0) }), save });
      expect(await db.list(Slug, 'path')).toEqual(['/a']);
    });

    it('takes what a listener throws for a fault of its row', async () => {
      const error = await failureOf(importRows(db.of(Slug), [['a'], ['forbidden'], ['c']], { save }));
      expect(error.issues).toMatchObject([{ code: 'validation', line: 2 }]);
      expect(error.cause.message).toBe('that title is reserved');
    });

    it('tells subscribers of each row, with its id', async () => {
      await importRows(db.of(Audited), parseRows('A,1\nB,'), { save });
      const [a, b] = await db.list(Audited, 'id');
      expect(events).toEqual(['before A', 'before B', `after A ${a}`, `after B ${b}`]);
      expect(await db.list(Audited, 'stock', 'trail')).toEqual(['1 i', '7 i']);
    });

    it('undoes what a subscriber wrote for a refused row, and repeats nothing for the others', async () => {
      await importRows(db.of(Audited), parseRows('A,1\nA,2\nB,3'), { maxErrors: 1, save });
      expect(events.map((event) => event.replace(/ \d+$/, ''))).toEqual([
        'before A',
        'after A',
        'before A',
        'before B',
        'after B',
      ]);
      expect(await db.list(AuditEntry, 'text')).toEqual(['A', 'B']);
    });

    it('traces a refused row when none is allowed', async () => {
      const error = await failureOf(importRows(db.of(Audited), parseRows('A,1\nB,2\nA,3\nC,4'), { save }));
      expect([error.line, await db.of(AuditEntry).count()]).toEqual([3, 0]);
    });

    it('announces the update of an upsert as an update', async () => {
      await importRows(db.of(Audited), parseRows('A,1\nB,2\nA,3'), { upsertBy: ['code'], save });
      expect(events.at(-1)).toBe('update A from 1');
      expect(await db.list(Audited, 'code', 'stock', 'trail', 'version')).toEqual(['A 3 iu 2', 'B 2 i 1']);
    });
  });

  it('tells subscribers nothing of a row that is unchanged', async () => {
    await importRows(db.of(Audited), parseRows('A,7'));
    events.length = 0;
    const { unchanged } = await importRows(db.of(Audited), parseRows('A,\nA,7'), { upsertBy: ['code'] });
    expect([unchanged, events, await db.list(Audited, 'version')]).toEqual([2, [], ['1']]);
  });

  it('keeps a given id where subscribers listen', async () => {
    const schema = defineSchema(Audited, { id: column(2, { type: 'integer' }) });
    await importRows(db.of(Audited), parseRows('A,1,8000\nB,2,8000'), { schema, upsertBy: ['id'] });
    expect(await db.list(Audited, 'id', 'code')).toEqual(['8000 B']);
  });
}
