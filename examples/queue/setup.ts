import { Column as Cell } from 'conformist-ts';
import { ImportPart } from 'conformist-ts/bullmq';
import { Column, DataSource, Entity, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Reading {
  @PrimaryGeneratedColumn() id!: number;
  @Cell('Meter') @Column({ unique: true }) meter!: string;
  @Cell('Litres', { type: 'integer' }) @Column() litres!: number;
  @Cell('Remark') @Column() remark!: string;
}

const { DATABASE_URL = 'postgres://postgres@127.0.0.1:5432/test', REDIS_URL = 'redis://127.0.0.1:6379' } =
  process.env;
const redis = new URL(REDIS_URL);

/** Where BullMQ finds Redis. */
export const connection = {
  host: redis.hostname,
  port: Number(redis.port || 6379),
  username: decodeURIComponent(redis.username),
  password: decodeURIComponent(redis.password),
  db: Number(redis.pathname.slice(1)),
};

/** A run keeps its tables in a PostgreSQL schema of its own, which has the name of its queue. */
export function dataSourceOf(name: string): DataSource {
  return new DataSource({
    type: 'postgres',
    url: DATABASE_URL,
    schema: name,
    entities: [Reading, ImportPart],
  });
}
