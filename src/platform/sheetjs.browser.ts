import { SourceError } from '../errors';

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): typeof import('@e965/xlsx') {
  throw new SourceError('dependency', 'xls and xlsb workbooks cannot be read in a browser; use xlsx or CSV', {
    reason: 'This kind of workbook cannot be read here; save it as an Excel workbook (.xlsx) or as CSV.',
  });
}
