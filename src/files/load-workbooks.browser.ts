import { downloadFailed } from '../platform/shared';

export function loadWorkbookReaders(): Promise<typeof import('./workbook-readers')> {
  return import('./workbook-readers').catch(downloadFailed);
}
