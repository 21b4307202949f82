import { importCases } from './cases';
import { deferredCases } from './cases/deferred';
import { useDatabase } from './support/database';

describe('importRows on SQLite', () => importCases(useDatabase('SQLite')));
describe('deferred constraints on SQLite', () => deferredCases('SQLite'));
