import { importCases } from './cases';
import { useDatabase } from './support/database';

describe('importRows on SQLite', () => importCases(useDatabase('SQLite')));
