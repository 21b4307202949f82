import { SheetCell } from '../../convert/sheet-cell';
import type { Cell } from '../book';
import { isoCell } from '../cells/date-cell';
import { errorCell, FALSE_CELL, LONG_INTEGER, TRUE_CELL, UNCALCULATED_CELL } from '../cells/number-cell';
import { currencyIn, debitOrCreditIn } from '../cells/units';
import type { OdsStyles } from './ods-styles';

const ERROR_TEXT = /^(#(NULL!|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|N\/A)|Err:\d+)$/;

/** The value of an OpenDocument cell with these attributes and this displayed text; `undefined` if it is empty. */
export function odsCell(
  attributes: Map<string, string>,
  displayed: string | undefined,
  styles: OdsStyles,
  columnStyle: () => string | undefined,
): Cell | undefined {
  const type = attributes.get('office:value-type');
  const isFormula = attributes.has('table:formula');
  if (type === 'error' || attributes.get('calcext:value-type') === 'error')
    return errorCell(displayed || '#ERROR!');
  // Programs other than LibreOffice mark an error by its text alone.
  if (isFormula && ERROR_TEXT.test(displayed ?? '')) return errorCell(displayed!);
  const cell =
    typedValue(type, attributes, displayed, styles) ??
    displayed ??
    (isFormula ? UNCALCULATED_CELL : undefined);
  if (typeof cell !== 'object' || cell.kind !== 'number') return cell;
  if (type === 'percentage') {
    return new SheetCell(
      'number',
      cell.text,
      cell.value,
      '%',
      /[.,](\d+)\s*%/.exec(displayed ?? '')?.[1].length ?? 0,
    );
  }
  const side = debitOrCreditIn(displayed ?? '');
  const showsSide = side && !styles.showsSignAsSide(attributes.get('table:style-name') ?? columnStyle());
  const currency =
    currencyIn(displayed ?? '') ?? (type === 'currency' ? attributes.get('office:currency') : undefined);
  const unit = showsSide ? side : currency;
  return unit ? new SheetCell('number', cell.text, cell.value, unit) : cell;
}

function typedValue(
  type: string | undefined,
  attributes: Map<string, string>,
  displayed: string | undefined,
  styles: OdsStyles,
): Cell | undefined {
  const isNumber = type === 'float' || type === 'percentage' || type === 'currency';
  const value = attributes.get(isNumber ? 'office:value' : `office:${type}-value`);
  if (!value) return type === 'string' && !displayed ? value : undefined;
  if (type === 'date' || type === 'time') return isoCell(value);
  if (type === 'boolean') return /^(false|0)$/i.test(value) ? FALSE_CELL : TRUE_CELL;
  if (!isNumber || Number.isNaN(Number(value))) return value;
  return LONG_INTEGER.test(value)
    ? new SheetCell('number', value, Number(value))
    : styles.readNumber(attributes, Number(value), displayed);
}
