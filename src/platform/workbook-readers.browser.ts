import { notFetched } from './not-fetched';

export function loadWorkbookReaders(): Promise<typeof import('../files/read-whole')> {
  return import('../files/read-whole').catch(notFetched);
}
