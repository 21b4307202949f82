import { column, defineSchema, nested, parseRows, rest } from 'conformist-ts';
import { importRows } from 'conformist-ts/typeorm';
import * as orm from 'typeorm';
import { type DatabaseName, useDatabase } from '../support/database';
import { statementsOf, useWay, WAYS } from '../support/ways';

class Size {
  @orm.Column({ nullable: true }) width!: string;
}

@orm.Entity()
class Article {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ unique: true }) sku!: string;
  @orm.Column({ nullable: true }) price!: string;
  @orm.Column({ default: 5 }) stock!: number;
  @orm.Column('text', { default: () => "('none')" }) story!: string;
  @orm.Column('simple-json', { nullable: true }) others!: object;
  @orm.Column({ nullable: true, insert: false }) review!: string;
  @orm.Column(() => Size) size!: Size;
}

/** Which columns an upsert overwrites. */
export function givenColumnCases(name: DatabaseName) {
  const db = useDatabase(name, [Article]);

  describe.each(WAYS)('through %s', (wayName) => {
    const way = useWay(db, wayName);
    const upsert = (text: string, fields: object, options = {}) =>
      importRows(db.of(Article), parseRows(text), {
        ...way,
        schema: defineSchema({ sku: column('sku'), ...fields }),
        upsertBy: ['sku'],
        ...options,
      });
    const stock = column('stock', { type: 'integer', allowMissing: true, default: 0 });
    beforeEach(() =>
      db
        .of(Article)
        .save({ sku: 'A', price: '1', stock: 40, story: 'old', others: { a: 'b' }, size: { width: '3' } }),
    );

    it('leaves what beforeBatch deletes or sets to undefined', async () => {
      const beforeBatch = ([article]) => {
        delete article.price;
        article.stock = undefined;
      };
      const fields = { price: column('price'), stock, story: column('story') };
      await upsert('sku,price,stock,story\nA,2,3,new', fields, { beforeBatch });
      expect(await db.list(Article, 'price', 'stock', 'story')).toEqual(['1 40 new']);
    });

    it('gives the default of a column that the file lacks to new rows only', async () => {
      await upsert('sku,price\nA,2\nB,3', { price: column('price'), stock });
      expect(await db.list(Article, 'price', 'stock')).toEqual(['2 40', '3 0']);
    });

    it('overwrites the rest only where the file has other columns', async () => {
      const fields = { price: column('price'), others: rest() };
      const others = async () => (await db.of(Article).find())[0].others;
      await upsert('sku,price\nA,2', fields);
      expect(await others()).toEqual({ a: 'b' });
      await upsert('sku,price,a\nA,2,', fields);
      expect(await others()).toEqual({});
    });

    it('blanks the columns of an embedded whose cells are blank', async () => {
      await upsert('sku,width\nA,', { size: nested(defineSchema({ width: column('width') })) });
      expect(await db.of(Article).find()).toMatchObject([{ size: { width: null } }]);
    });

    it('updates a column that an insert leaves out', async () => {
      await upsert('sku,review\nA,good\nB,bad', { review: column('review') });
      expect(await db.list(Article, 'review')).toEqual(['good', 'null']);
    });

    // MySQL 8 has no DEFAULT(column) for a default that is written as an expression.
    it('compares a blank with the constant of such a default', async () => {
      let summary;
      const statements = await statementsOf(db, async () => {
        summary = await upsert('sku,story\nA,\nA,', { story: column('story') });
      });
      expect([summary.updated, summary.unchanged, await db.list(Article, 'story')]).toEqual([1, 1, ['none']]);
      expect(statements.join()).not.toContain('DEFAULT(');
    });
  });
}
