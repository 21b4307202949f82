import { importCases } from './cases';

describe('importRows on sql.js', () => importCases('SQLite'));
