import { importCases } from '../typeorm/cases';

describe.each(['PostgreSQL', 'MariaDB'] as const)('importRows on %s', (name) => importCases(name));
