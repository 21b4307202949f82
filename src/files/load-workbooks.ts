type WorkbookReaders = typeof import('./workbook-readers');

/** The readers of every kind of workbook, loaded on first use. Only a browser must wait for them. */
export function loadWorkbookReaders(): WorkbookReaders | Promise<WorkbookReaders> {
  return require('./workbook-readers') as WorkbookReaders;
}
