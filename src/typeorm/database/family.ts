import type { DataSource } from 'typeorm';

/** Databases that share their SQL and their errors. */
export type Family = 'postgres' | 'mysql' | 'sqlite' | 'other';

const FAMILIES: Record<string, Family | undefined> = {
  postgres: 'postgres',
  mysql: 'mysql',
  mariadb: 'mysql',
  sqljs: 'sqlite',
  sqlite: 'sqlite',
  'better-sqlite3': 'sqlite',
};
const TESTED_DRIVERS = ['postgres', 'mysql', 'mariadb', 'sqljs', 'better-sqlite3'];

/** The family of a data source's driver. */
export function familyOf(dataSource: DataSource): Family {
  return FAMILIES[dataSource.options.type] ?? 'other';
}

/** Whether the specs run on this driver. Only then is a statement of our own trusted. */
export function isTestedDriver(dataSource: DataSource): boolean {
  return TESTED_DRIVERS.includes(dataSource.options.type);
}
