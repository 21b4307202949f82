import { keepsText } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { RowError } from '../../errors';
import { leftOutLines, type LineChoices } from '../../plan/conform-options';
import { columnsOf, type PlannedColumn } from '../../plan/plan';
import { positionsOf } from '../../record/field-reader';
import type { EntityMapping } from '../entity/mapping';
import type { ImportOptions } from '../import-options';
import type { BatchResults, FileRow } from '../rows';

// Shifted rows that no check of their width reports. The cell in the key's place is then not their key.

/** A person who leaves out a row with extra cells has not said where its key is. */
export function isShiftedAndLeftOut(row: FileRow, options: ImportOptions & LineChoices): boolean {
  const { line, header } = row;
  if (!header || options.allowExtraCells || !options[leftOutLines]?.has(line)) return false;
  return row.cells.slice(header.names.length).some((cell) => cell !== '');
}

/** Whether a row's cells are bad, and a shift would explain it. Under `blanks: 'keep'`, a blank shows as bad only in the write. */
export function isShiftedAndBad(row: FileRow, results: BatchResults, mapping: EntityMapping): boolean {
  const result = results.of(row);
  const lacksValue =
    result?.outcome === 'rejected' && result.refusals.some(({ fault }) => fault.kind === 'required');
  return (
    (row.record instanceof RowError || lacksValue) && (isLineInOneCell(row) || hasSlidLeft(row, mapping))
  );
}

/** Whether a whole line of CSV has been pasted into the first cell. */
function isLineInOneCell({ cells: [first, ...others] }: FileRow): boolean {
  return typeof first === 'string' && /[,;\t|]/.test(first) && others.every((cell) => (cell ?? '') === '');
}

/**
 * Whether a cell has been deleted and the rest moved left, as a spreadsheet does. The last cell is then blank, and each
 * typed column after the key finds its value one cell to the left.
 */
function hasSlidLeft(row: FileRow, { plan, keyFields }: EntityMapping): boolean {
  const { cells, header } = row;
  if ((cells[(header?.names ?? cells).length - 1] ?? '') !== '') return false;
  const positionOf = (column: PlannedColumn): number => positionsOf(column, row)[0];
  const keyPosition = Math.min(
    ...keyFields.flatMap((field) => (field.kind === 'column' ? positionOf(field) : [])),
  );
  const readings = columnsOf(plan).flatMap((column) => {
    const position = positionOf(column);
    const left = cells[position - 1] ?? '';
    return position <= keyPosition || left === '' || keepsText(column.codec) ? [] : [column.codec.read(left)];
  });
  return readings.length > 0 && readings.every((value) => !(value instanceof Refusal) || value.isAmbiguous);
}
