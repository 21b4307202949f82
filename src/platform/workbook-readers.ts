import * as readers from '../files/workbook-readers';

/** The readers of every kind of workbook. A page downloads them when it first meets one. */
export function loadWorkbookReaders(): typeof readers | Promise<typeof readers> {
  return readers;
}
