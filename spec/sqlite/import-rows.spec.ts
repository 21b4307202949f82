import { importCases } from '../typeorm/cases';

describe('importRows on better-sqlite3', () => importCases('better-sqlite3'));
