import { notFetched } from './not-fetched';

export function loadWorkbookReaders(): Promise<typeof import('../files/workbook-readers')> {
  return import('../files/workbook-readers').catch(notFetched);
}
