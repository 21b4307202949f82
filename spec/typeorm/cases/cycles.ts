import { column, defineSchema, parseRows } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import type { Database } from '../support/database';
import { Member } from '../support/shop';

/** Rows that name themselves, or each other. */
export function cycleCases(db: Database, way: { save: boolean }) {
  const schema = defineSchema({ name: column(0), partner: column(1), friends: column(2, { split: ' ' }) });
  const lookup = { partner: 'name', friends: 'name' };
  const run = (text, options = {}) =>
    importRows(db.of(Member), parseRows(text), { ...way, schema, lookup, maxErrors: 9, ...options });
  const members = async () =>
    (await db.of(Member).find({ relations: { partner: true, friends: true }, order: { name: 'ASC' } })).map(
      ({ name, partner, friends, version }) =>
        `${name}>${partner?.name ?? ''} [${friends
          .map((friend) => friend.name)
          .sort()
          .join('')}] v${version}`,
    );

  it.each([{}, { upsertBy: ['name'] }, { maxErrors: 0 }])(
    'links new rows in cycles, with %j',
    async (options) => {
      expect(await run('e,a,\na,a,\nb,c,a c\nc,b,b c', options)).toMatchObject({ inserted: 4, rejected: 0 });
      expect(await members()).toEqual(['a>a [] v1', 'b>c [ac] v1', 'c>b [bc] v1', 'e>a [] v1']);
    },
  );

  it('refuses the cycle of a bad row, and no other', async () => {
    const { errors } = await run('a,b,\nb,a,nobody\nc,d,\nd,c,\nc,,');
    expect(errors.map(({ line, issues }) => `${line} ${issues[0].value}`)).toEqual([
      '1 b',
      '2 nobody',
      '5 c',
    ]);
    expect(await members()).toEqual(['c>d [] v1', 'd>c [] v1']);
  });

  it('links a stored row and a new one, lets the last row win, and then finds nothing to change', async () => {
    const options = { upsertBy: ['name'] };
    await run('a,,');
    expect(await run('a,b,\nb,a,\nc,c,\nc,,\nd,d,\nd,d,', options)).toMatchObject({
      inserted: 3,
      updated: 2,
      unchanged: 1,
    });
    expect(await members()).toEqual(['a>b [] v2', 'b>a [] v1', 'c> [] v2', 'd>d [] v1']);
    expect(await run('a,b,\nb,a,\nd,d,', options)).toMatchObject({ unchanged: 3 });
  });

  it('creates no second row for a name that its cycle brings', async () => {
    await run('a,b,\nb,a,', { lookup: { ...lookup, partner: { by: 'name', create: true } } });
    expect(await members()).toEqual(['a>b [] v1', 'b>a [] v1']);
  });
}
