import type { EntityManager, FindOptionsWhere, SelectQueryBuilder } from 'typeorm';
import { ImportPart } from './import-part';

/** A query of the ledger. An application's subscribers, such as an audit log, hear of nothing that is done with it. */
export function ledgerQuery(manager: EntityManager): SelectQueryBuilder<ImportPart> {
  return manager.createQueryBuilder(ImportPart, 'ledger').callListeners(false);
}

/** The rows of the ledger that match, in the order of their parts. */
export function ledgerRows(
  manager: EntityManager,
  where: FindOptionsWhere<ImportPart>,
): Promise<ImportPart[]> {
  return ledgerQuery(manager).where(where).orderBy('ledger.part').getMany();
}
