import type * as Xlsx from '@e965/xlsx';
import { sourceError } from '../errors';

export type SheetJs = typeof Xlsx;

let loaded: SheetJs | undefined;

/** SheetJS, an optional peer that is loaded on first use. It brings its own code page tables. */
export function sheetJs(): SheetJs {
  try {
    return (loaded ??= require('@e965/xlsx') as SheetJs);
  } catch (cause) {
    throw sourceError('sheetjs-missing', {}, { cause });
  }
}
