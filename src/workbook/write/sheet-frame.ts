import { type SheetLayout, TEXT_FORMAT } from '../../rows/sheet-rows';
import type { CellStyles } from './cell-styles';
import { columnLetters } from './column-letters';
import { MAIN_NAMESPACE, XML_DECLARATION } from './package-parts';
import { MOST_ROWS } from './sheet-limits';

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' +
  '<selection pane="bottomLeft" activeCell="A2" sqref="A2"/></sheetView></sheetViews>';

/** The layout of rows that come with none. */
export const NO_LAYOUT: SheetLayout = { hasHeader: false, columns: [] };

/** What stands before a sheet's rows. A column's style holds for every cell that is not written. */
export function sheetStart(layout: SheetLayout, widths: readonly number[], styles: CellStyles): string {
  const columns = widths.map((width, index) => {
    const format = layout.columns[index]?.format;
    const style = format === undefined ? '' : ` style="${styles.styleOf(format)}"`;
    return `<col min="${index + 1}" max="${index + 1}" width="${width}"${style} customWidth="1"/>`;
  });
  return (
    `${XML_DECLARATION}<worksheet xmlns="${MAIN_NAMESPACE}">${layout.hasHeader ? FROZEN_HEADER : ''}` +
    `${columns.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>`
  );
}

/** What stands after a sheet's rows. */
export function sheetEnd({ columns }: SheetLayout, validations: string): string {
  // Excel would flag `00501` in a text column, and offer to make it 501.
  const textColumns = columns.flatMap(({ format }, index) =>
    format === TEXT_FORMAT ? `${columnLetters(index)}1:${columnLetters(index)}${MOST_ROWS}` : [],
  );
  const unflagged =
    textColumns.length > 0
      ? `<ignoredErrors><ignoredError sqref="${textColumns.join(' ')}" numberStoredAsText="1"/></ignoredErrors>`
      : '';
  return `</sheetData>${validations}${unflagged}</worksheet>`;
}
