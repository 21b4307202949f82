import { Column, Nested } from 'conformist-ts';
import * as orm from 'typeorm';

/** What listeners and subscribers were told, in order. */
export const events: string[] = [];

@orm.Entity()
export class Owner {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ unique: true }) name!: string;
}

export class Place {
  @Column('City') @orm.Column('varchar', { nullable: true }) city!: string;
  @Column('Zip') @orm.Column('varchar', { nullable: true }) zip!: string;
}

const inWatts = {
  to: (kw) => (kw == null ? kw : kw * 1000),
  from: (watts) => (watts == null ? watts : watts / 1000),
};

/** Has a column of every kind that the fast path must reproduce. */
@orm.Entity()
export class Station {
  @orm.PrimaryGeneratedColumn('uuid') id!: string;
  @Column('Callsign') @orm.Column({ name: 'call_sign', unique: true }) callsign!: string;
  @Column('Power') @orm.Column('int', { nullable: true, transformer: inWatts }) powerKw!: number;
  @Nested(() => Place) @orm.Column(() => Place) place!: Place;
  @Column('Band') @orm.Column('simple-enum', { enum: ['AM', 'FM'], default: 'FM' }) band!: string;
  @Column('Extra', { type: 'json' }) @orm.Column('json', { nullable: true }) extra!: unknown;
  @Column('Tags', { split: ' ' }) @orm.Column('simple-array', { nullable: true }) tags!: string[];
  @Column('Active') @orm.Column({ default: true }) isActive!: boolean;
  @Column('Seen') @orm.Column({ nullable: true }) seenAt!: Date;
  @Column('Owner') @orm.Column({ nullable: true }) ownerId!: number;
  @orm.ManyToOne(() => Owner) owner!: Owner;
  @orm.Column({ default: 'new' }) state!: string;
  @orm.CreateDateColumn() createdAt!: Date;
  @orm.UpdateDateColumn() updatedAt!: Date;
  @orm.VersionColumn() version!: number;
}

/** Has a constraint of every kind. */
@orm.Entity()
@orm.Check('stock_not_negative', 'stock >= 0')
export class Part {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column('Code') @orm.Column({ length: 8, unique: true }) code!: string;
  @Column('Name') @orm.Column() name!: string;
  @Column('Stock') @orm.Column({ default: 7 }) stock!: number;
  @Column('Serial', { allowMissing: true }) @orm.Column({ nullable: true, unique: true }) serial!: string;
  @Column('Owner', { allowMissing: true }) @orm.Column({ nullable: true }) ownerId!: number;
  @orm.ManyToOne(() => Owner) owner!: Owner;
  @orm.VersionColumn() version!: number;
}

/** Takes any value in any column, through anonymous schemas. */
@orm.Entity()
export class Sample {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column('varchar', { nullable: true }) word!: unknown;
  @orm.Column('text', { nullable: true }) story!: unknown;
  @orm.Column({ type: Number, nullable: true }) amount!: unknown;
  @orm.Column('bigint', { nullable: true }) big!: unknown;
  @orm.Column('double precision', { nullable: true }) ratio!: unknown;
  @orm.Column({ type: Boolean, nullable: true }) flag!: unknown;
  @orm.Column('date', { nullable: true }) day!: unknown;
  @orm.Column('varchar', { nullable: true, default: 'none' }) note!: unknown;
}

@orm.Entity()
export class Slug {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column(0) @orm.Column({ unique: true }) title!: string;
  @orm.Column() path!: string;

  @orm.BeforeInsert()
  setPath() {
    if (this.title === 'forbidden') throw new Error('that title is reserved');
    events.push(`before ${this.title}`);
    this.path = `${this.path ?? ''}/${this.title}`;
  }
}

@orm.Entity()
export class Audited {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column(0) @orm.Column({ unique: true }) code!: string;
  @Column(1) @orm.Column({ default: 7 }) stock!: number;
  @orm.Column({ default: '' }) trail!: string;
  @orm.VersionColumn() version!: number;
}

@orm.Entity()
export class AuditEntry {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() text!: string;
}

@orm.EventSubscriber()
export class Auditor implements orm.EntitySubscriberInterface<Audited> {
  listenTo() {
    return Audited;
  }

  async beforeInsert({ entity, manager }) {
    events.push(`before ${entity.code}`);
    entity.trail = `${entity.trail ?? ''}i`;
    await manager.insert(AuditEntry, { text: entity.code });
  }

  afterInsert({ entity, entityId }: orm.InsertEvent<Audited>) {
    events.push(`after ${entity.code} ${Object.is(entity.id, entityId) ? entity.id : 'without an id'}`);
  }

  beforeUpdate({ entity, databaseEntity }) {
    events.push(`update ${entity.code} from ${databaseEntity.stock}`);
    entity.trail += 'u';
  }
}

@orm.Entity()
export class Crate {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column({ unique: true }) label!: string;
  @orm.ManyToOne(() => Owner, { cascade: true }) owner!: Owner;
  @orm.OneToMany(() => Bottle, (bottle) => bottle.crate, { cascade: true }) bottles!: Bottle[];
  @orm.RelationId((crate: Crate) => crate.owner) ownerKey!: number;
}

@orm.Entity()
export class Bottle {
  @orm.PrimaryGeneratedColumn() id!: number;
  @orm.Column() content!: string;
  @orm.ManyToOne(() => Crate, (crate) => crate.bottles) crate!: Crate;
}

@orm.Entity()
@orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })
export class Vessel {
  @orm.PrimaryGeneratedColumn() id!: number;
  @Column(0) @orm.Column() name!: string;
}

@orm.ChildEntity()
export class Ferry extends Vessel {
  @Column(1) @orm.Column() seats!: number;
}

/** Those that refer to others come first, so that they can be emptied in this order. */
export const ENTITIES = [
  Bottle,
  Crate,
  Station,
  Part,
  Owner,
  Sample,
  Slug,
  Audited,
  AuditEntry,
  Vessel,
  Ferry,
];
