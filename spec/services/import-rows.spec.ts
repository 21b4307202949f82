import { importCases } from '../typeorm/cases';
import { useDatabase } from '../typeorm/support/database';

describe.each(['PostgreSQL', 'MariaDB'] as const)('importRows on %s', (name) =>
  importCases(useDatabase(name)),
);
