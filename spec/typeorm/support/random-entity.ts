import fc from 'fast-check';
import * as orm from 'typeorm';

/** What a random entity has. */
export const shapes = fc.record({
  key: fc.constantFrom('primary', 'unique', 'composite', 'partial'),
  id: fc.constantFrom('increment', 'uuid'),
  listeners: fc.constantFrom('none', 'none', 'before-insert', 'methods', 'subscriber'),
  inheritance: fc.constantFrom('none', 'none', 'parent', 'child'),
  relation: fc.constantFrom('none', 'plain', 'eager'),
  features: fc.subarray(['hidden', 'generated', 'transformer', 'embedded', 'version', 'soft', 'one-way']),
});

export type Shape = typeof shapes extends fc.Arbitrary<infer Value> ? Value : never;

const inCents = {
  to: (price) => (price == null ? price : price * 100),
  from: (cents) => (cents == null ? cents : cents / 100),
};

/** Hashes a password that is set, and makes a label of what else it can see. */
function touch(item) {
  if (item.secret) item.secret = `#${item.secret}`;
  item.label = `${item.name} in ${item.shelf?.room ?? 'no room'}`;
}

/** Declares the classes of a shape. `properties` are those that a file may give besides the code. */
export function entitiesOf({ key, id, listeners, inheritance, relation, features }: Shape) {
  class Shelf {}
  class Size {}
  class Item {}
  class Tool extends Item {}
  class Toy extends Item {}
  const properties = ['name', 'stock', 'note'];
  const has = (feature: string) => features.includes(feature);
  const add = (property: string, options: orm.ColumnOptions, owner: new () => object = Item) =>
    orm.Column({ type: 'varchar', length: options.type ? undefined : 60, ...options } as orm.ColumnOptions)(
      owner.prototype,
      property,
    );
  const addRead = (property: string, options: orm.ColumnOptions) => {
    add(property, options);
    properties.push(property);
  };
  const listen = (owner: new () => object, decorator: () => PropertyDecorator) => {
    Object.assign(owner.prototype, {
      touch() {
        touch(this);
      },
    });
    decorator()(owner.prototype, 'touch');
  };

  orm.Entity('shelf')(Shelf);
  orm.PrimaryColumn('int')(Shelf.prototype, 'id');
  add('name', {}, Shelf);
  add('room', {}, Shelf);

  orm.Entity('item')(Item);
  if (key !== 'primary') orm.PrimaryGeneratedColumn(id as 'uuid')(Item.prototype, 'id');
  add('code', { primary: key === 'primary', unique: key === 'unique' });
  add('name', {});
  add('stock', { type: 'int', default: 7 });
  add('note', { nullable: true, default: 'none' });
  add('label', { nullable: true });
  if (key === 'composite') {
    addRead('site', { default: 'main' });
    orm.Unique(['code', 'site'])(Item);
  }
  if (key === 'partial') {
    addRead('live', { type: Boolean, default: true });
    orm.Index(['code'], { unique: true, where: 'live' })(Item);
  }
  if (has('hidden')) addRead('secret', { nullable: true, select: false });
  if (has('transformer')) addRead('price', { type: 'int', nullable: true, transformer: inCents });
  if (has('generated')) {
    const generated = { generatedType: 'STORED', asExpression: 'stock * 2' } as const;
    add('twice', { type: 'int', nullable: true, insert: false, update: false, ...generated });
  }
  if (has('one-way')) {
    addRead('origin', { nullable: true, update: false });
    addRead('remark', { nullable: true, insert: false });
  }
  if (has('embedded')) {
    add('width', { type: 'int', nullable: true }, Size);
    orm.Column(() => Size)(Item.prototype, 'size');
    properties.push('size');
  }
  if (has('version')) orm.VersionColumn({ type: 'int' })(Item.prototype, 'version');
  if (has('soft')) orm.DeleteDateColumn()(Item.prototype, 'deletedAt');
  if (relation !== 'none') {
    orm.ManyToOne(() => Shelf, { eager: relation === 'eager' })(Item.prototype, 'shelf');
    properties.push('shelf');
  }

  const children = inheritance === 'none' ? [] : [Tool, Toy];
  if (inheritance !== 'none') orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })(Item);
  for (const child of children) orm.ChildEntity()(child);
  // Under inheritance only one child listens.
  const heard = inheritance === 'none' ? Item : Tool;
  if (listeners === 'before-insert' || listeners === 'methods') listen(heard, orm.BeforeInsert);
  if (listeners === 'methods') listen(heard, orm.BeforeUpdate);
  const subscriber = {
    listenTo: () => heard,
    beforeInsert: ({ entity }) => touch(entity),
    beforeUpdate: ({ entity, databaseEntity }) => {
      touch(entity);
      entity.label += `, once ${databaseEntity.name}`;
    },
  };

  return {
    Shelf,
    Item,
    /** The class whose repository is imported into, and those of the rows that are there before. */
    Imported: inheritance === 'child' ? Tool : Item,
    seeded: inheritance === 'none' ? [Item, Item] : [Tool, Toy],
    entities: [Item, ...children, Shelf],
    subscribers: listeners === 'subscriber' ? [subscriber] : [],
    properties,
  };
}
