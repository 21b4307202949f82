import type { Database } from '../support/database';
import { hookCases } from './hooks';
import { refusalCases } from './refusals';
import { relationCases } from './relations';
import { transactionCases } from './transactions';
import { upsertCases } from './upserts';
import { valueCases } from './values';

/** The one table of cases that every database must pass. */
export function importCases(db: Database) {
  describe('values', () => valueCases(db));
  describe('refused rows', () => refusalCases(db));
  describe('upserts', () => upsertCases(db));
  describe('listeners and subscribers', () => hookCases(db));
  describe('relations', () => relationCases(db));
  describe('transactions', () => transactionCases(db));
}
