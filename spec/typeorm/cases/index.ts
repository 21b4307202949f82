import { type Database, type DatabaseName, useDatabase } from '../support/database';
import { SHOP } from '../support/shop';
import { TENANT_ENTITIES } from '../support/tenants';
import { useWay, WAYS } from '../support/ways';
import { callbackCases, silentTriggerCases } from './callbacks';
import { childCases, childCostCases } from './children';
import { cycleCases } from './cycles';
import { deferredCases } from './deferred';
import { duplicateCases } from './duplicates';
import { exportCases } from './exports';
import { givenColumnCases } from './given-columns';
import { hookCases } from './hooks';
import { keyCases } from './keys';
import { linkCases } from './links';
import { listenerCases } from './listeners';
import { lookupCases, lookupCostCases } from './lookups';
import { mysqlTypeCases } from './mysql-types';
import { randomEntityCases } from './random-entities';
import { refusalCases } from './refusals';
import { relationCases } from './relations';
import { removalCases } from './removals';
import { storedRowCases } from './stored-rows';
import { syncCases, syncLimitCases } from './sync';
import { transactionCases } from './transactions';
import { modelCases } from './upsert-model';
import { upsertCases } from './upserts';
import { valueCases } from './values';

/** The one table of cases that every database must pass. */
export function importCases(name: DatabaseName) {
  describe('of parts', () => partCases(useDatabase(name)));
  describe('of a shop', () => shopCases(useDatabase(name, SHOP)));
  describe('of tenants', () => tenantCases(useDatabase(name, TENANT_ENTITIES)));
  describe('and exportRows', () => exportCases(name));
  describe('with update listeners', () => listenerCases(name));
  describe('of fewer rows than are stored', () => removalCases(name));
  describe('by keys', () => keyCases(name));
  describe('of some columns', () => givenColumnCases(name));
  describe('with links', () => linkCases(name));
  describe('of random entities', () => randomEntityCases(name));
  if (name !== 'MariaDB') describe('with deferred constraints', () => deferredCases(name));
  else describe('of rare types', mysqlTypeCases);
}

function shopCases(db: Database) {
  describe('callbacks', () => callbackCases(db));
  describe('the cost of lookups', () => lookupCostCases(db));
  describe('many duplicates', () => duplicateCases(db));
  describe.each(WAYS)('through %s', (name) => {
    const way = useWay(db, name);
    describe('random files', () => modelCases(db, way));
    describe('stored rows', () => storedRowCases(db, way, name));
    describe('lookups', () => lookupCases(db, way));
    describe('cycles', () => cycleCases(db, way));
    if (db.name !== 'MariaDB' && name !== 'an untested driver') silentTriggerCases(db, way);
  });
}

function tenantCases(db: Database) {
  describe('the limits of a sync', () => syncLimitCases(db));
  describe('the cost of children', () => childCostCases(db));
  describe.each(WAYS)('through %s', (name) => {
    const way = useWay(db, name);
    describe('a sync', () => syncCases(db, way));
    describe('children', () => childCases(db, way));
  });
}

function partCases(db: Database) {
  describe('values', () => valueCases(db));
  describe('refused rows', () => refusalCases(db));
  describe('upserts', () => upsertCases(db));
  describe('listeners and subscribers', () => hookCases(db));
  describe('relations', () => relationCases(db));
  describe('transactions', () => transactionCases(db));
}
