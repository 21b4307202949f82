type WorkbookReaders = typeof import('./workbook-readers');

/** The readers of every kind of workbook, loaded on first use. Only a browser must wait for them. */
export function loadWorkbookReaders(): WorkbookReaders | Promise<WorkbookReaders> {
  // eslint-disable-next-line no-restricted-globals -- a browser gets the twin of this file
  return require('./workbook-readers') as WorkbookReaders;
}
