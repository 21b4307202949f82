import type { EntityMetadata } from 'typeorm';

/** An entity's table as SQL names it, with its schema or database. */
export function tableNameOf({ tablePath, connection }: EntityMetadata): string {
  return tablePath
    .split('.')
    .map((part) => connection.driver.escape(part))
    .join('.');
}
