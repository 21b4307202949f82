import type { EntityMetadata } from 'typeorm';
import type { TableColumn } from '../entity/table-column';

/** An entity's table as SQL names it, with its schema or database. */
export function tableNameOf({ tablePath, connection }: EntityMetadata): string {
  return tablePath
    .split('.')
    .map((part) => connection.driver.escape(part))
    .join('.');
}

/** A column as SQL names it. */
export function columnNameOf({ entityMetadata, databaseName }: TableColumn): string {
  return entityMetadata.connection.driver.escape(databaseName);
}
