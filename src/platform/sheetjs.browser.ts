import { sourceError } from '../errors';

/** SheetJS is optional, and a page that imported it would not build where it is not installed. */
export function sheetJs(): typeof import('@e965/xlsx') {
  throw sourceError('sheetjs-in-browser', {});
}
