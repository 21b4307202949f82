import { ConformistError } from '../errors';
import type { LocatedRow } from '../rows/located-row';
import { chooseSheet } from './choose-sheet';
import { damaged } from './faults';
import { type GridOptions, gridRows } from './grid-rows';
import { openCompoundBook, openZipBook } from './open-book';
import { UnpackBudget } from './unpack-budget';

const ZIP_SIGNATURES = ['504b0304', '504b0506'];
const COMPOUND_SIGNATURE = 'd0cf11e0a1b11ae1';

/** The options of `readRows` that bear on workbooks. */
export interface WorkbookOptions extends GridOptions {
  sheet?: string | number;
  maxUnpackedSize: number;
}

/** Whether a file that starts with these bytes is a zip archive or a compound file, as every workbook is. */
export function looksLikeWorkbook(head: Buffer): boolean {
  return isCompound(head) || ZIP_SIGNATURES.includes(head.toString('hex', 0, 4));
}

/** The rows of one sheet of an xlsx, xlsm, xlsb, xls or ods workbook, each with its row number. */
export function readWorkbook(bytes: Buffer, options: WorkbookOptions): Iterable<LocatedRow> {
  const budget = new UnpackBudget(options.maxUnpackedSize);
  try {
    const book = isCompound(bytes) ? openCompoundBook(bytes) : openZipBook(bytes, budget);
    return gridRows(chooseSheet(book, options.sheet), options, budget);
  } catch (cause) {
    // A broken structure shows as a read out of range here, and as anything at all inside SheetJS.
    throw cause instanceof ConformistError ? cause : damaged('its structure cannot be read', cause);
  }
}

function isCompound(head: Buffer): boolean {
  return head.toString('hex', 0, 8) === COMPOUND_SIGNATURE;
}
