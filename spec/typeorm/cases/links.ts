import { column, defineSchema, parseRows, virtual } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';
import { useWay, WAYS } from '../support/ways';

@orm.Entity()
class Section {
  @orm.PrimaryColumn() tenantId!: number;
  @orm.PrimaryColumn() id!: number;
  @orm.Column() name!: string;
}

@orm.Entity()
@orm.Unique(['tenantId', 'sku'])
class Listing {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ nullable: true }) tenantId!: number;
  @orm.Column() sku!: string;
  @orm.Column({ nullable: true }) sectionId!: number;
  @orm.ManyToOne(() => Section)
  @orm.JoinColumn([
    { name: 'tenantId', referencedColumnName: 'tenantId' },
    { name: 'sectionId', referencedColumnName: 'id' },
  ])
  section!: Section;
}

@orm.Entity()
class Team {
  @orm.PrimaryColumn() id!: string;
  @orm.OneToMany(() => Player, (player) => player.team) players!: Player[];
}

@orm.Entity()
class Player {
  @orm.PrimaryColumn() id!: string;
  @orm.Column({ nullable: true }) teamId!: string;
  @orm.ManyToOne(() => Team, (team) => team.players) team!: Team;
  @orm.DeleteDateColumn() deletedAt!: Date;
}

/** Its name has no unique index. */
@orm.Entity()
class Topic {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() name!: string;
  @orm.ManyToOne(() => Topic) parent!: Topic;
}

@orm.Entity()
class Clerk {
  @orm.PrimaryColumn() id!: string;
  @orm.Column({ nullable: true, unique: true }) mail!: string;
  @orm.ManyToOne(() => Clerk) boss!: Clerk;
}

/** Lookups through composite keys, one-to-many relations and the entity's own table. */
export function linkCases(name: DatabaseName) {
  const db = useDatabase(name, [Listing, Section, Player, Team, Topic, Clerk]);

  describe.each(WAYS)('through %s', (wayName) => {
    const way = useWay(db, wayName);

    describe('a foreign key of which the schema gives a part', () => {
      const schema = defineSchema({
        tenantId: virtual(() => 7),
        sku: column('SKU'),
        section: column('Section'),
      });
      const run = (text: string, options = {}) =>
        importRows(db.of(Listing), parseRows(text), {
          ...way,
          schema,
          lookup: { section: 'name' },
          maxErrors: 9,
          ...options,
        });
      beforeEach(() =>
        db.of(Section).insert([
          { tenantId: 7, id: 1, name: 'own' },
          { tenantId: 8, id: 2, name: 'foreign' },
        ]),
      );

      it('keeps that part under a blank cell', async () => {
        await run('SKU,Section\nA,\nB,own\nC,own');
        await run('SKU,Section\nB,', { upsertBy: ['tenantId', 'sku'] });
        expect(await db.list(Listing, 'tenantId', 'sectionId')).toEqual(['7 null', '7 null', '7 1']);
      });

      it('finds no row that has another value there', async () => {
        const { errors } = await run('SKU,Section\nA,foreign');
        expect([errors[0].issues[0].header, await db.of(Listing).count()]).toEqual(['Section', 0]);
      });

      it('blames a duplicate on the cell that the file has', async () => {
        const { errors } = await run('SKU,Section\nA,\nA,');
        expect(errors[0].issues).toMatchObject([{ header: 'SKU', value: 'A' }]);
      });
    });

    describe('a one-to-many', () => {
      const schema = defineSchema({ id: column(0), players: column(1, { split: ' ' }) });
      const run = (text: string, options = {}) =>
        importRows(db.of(Team), parseRows(text), {
          ...way,
          schema,
          upsertBy: ['id'],
          lookup: { players: 'id' },
          ...options,
        });
      const players = async () =>
        (await db.of(Player).find({ withDeleted: true, order: { id: 'ASC' } })).map(
          ({ id, teamId, deletedAt }) => `${id} ${teamId}${deletedAt ? ' deleted' : ''}`,
        );
      const setOrphans = (orphanedRowAction: string) =>
        Object.assign(db.source.getMetadata(Player).relations[0], { orphanedRowAction });
      beforeEach(async () => {
        await db.of(Player).insert([{ id: 'a' }, { id: 'b' }]);
        await run('X,a b');
      });
      afterEach(() => setOrphans('nullify'));

      it.each([
        ['nullify', ['a X', 'b null']],
        ['delete', ['a X']],
        ['soft-delete', ['a X', 'b X deleted']],
        ['disable', ['a X', 'b X']],
      ])('follows orphanedRowAction: %p, once', async (action, expected) => {
        setOrphans(action);
        await run('X,a');
        expect([await players(), (await run('X,a')).unchanged]).toEqual([expected, 1]);
      });

      it('gives a member to the last row that names it', async () => {
        await run('Y,a\nX,a b\nZ,b');
        expect(await players()).toEqual(['a X', 'b Z']);
      });

      it('does not find a member that an earlier row has deleted', async () => {
        setOrphans('delete');
        const { errors } = await run('X,a\nY,b', { maxErrors: 1 });
        expect([errors.map(({ line }) => line), await players()]).toEqual([[2], ['a X']]);
      });
    });

    it.each([
      ['a,m2,z\nb,m1,\nz,,', [], ['a m2', 'b m1', 'z null']],
      ['z,,\na,m2,z\nb,m1,', [], ['a m2', 'b m1', 'z null']],
      ['b,m1,z\na,m2,\nz,,', [1], ['a m2', 'z null']],
    ])('keeps the order of %j, whose parent is stored', async (text, badLines, table) => {
      await db.of(Clerk).insert([{ id: 'a', mail: 'm1' }, { id: 'z' }]);
      const schema = defineSchema({ id: column(0), mail: column(1), boss: column(2) });
      const options = { ...way, schema, upsertBy: ['id'], lookup: { boss: 'id' }, maxErrors: 1 };
      const { errors } = await importRows(db.of(Clerk), parseRows(text), options);
      expect([errors.map(({ line }) => line), await db.list(Clerk, 'id', 'mail')]).toEqual([badLines, table]);
    });

    describe('a parent that stands in a later batch', () => {
      const schema = defineSchema({ name: column(0), parent: column(1) });
      const run = (create: boolean) =>
        importRows(db.of(Topic), parseRows('oak,tree\nrose,\ntree,'), {
          ...way,
          schema,
          lookup: { parent: { by: 'name', create } },
          batchSize: 2,
          maxErrors: 1,
        });

      it('is not stored a second time once it has been created', async () => {
        const { errors } = await run(true);
        expect(errors.map(({ message }) => message)).toEqual([
          expect.stringMatching(/^line 3.*put parents first/),
        ]);
        expect((await db.list(Topic, 'name')).sort()).toEqual(['oak', 'rose', 'tree']);
      });

      it('is not found, and the issue says to put it first', async () => {
        const { errors } = await run(false);
        expect(errors.map(({ message }) => message)).toEqual([
          expect.stringMatching(/^line 1.*put parents first/),
        ]);
      });
    });
  });
}
