import { importCases } from '../typeorm/cases';
import { deferredCases } from '../typeorm/cases/deferred';
import { useDatabase } from '../typeorm/support/database';

describe.each(['PostgreSQL', 'MariaDB'] as const)('importRows on %s', (name) =>
  importCases(useDatabase(name)),
);
describe('deferred constraints on PostgreSQL', () => deferredCases('PostgreSQL'));
