import { shown } from '../../../printable';
import { damaged } from '../faults';
import type { MendedPart } from './sheetjs-book';
import { standardiseStyles } from './standard-format-id';

const FAR_COLUMN = 104;
// Record types of MS-XLSB.
const [ROW, LAST_ADDRESSED_CELL, LAST_CELL] = [0x00, 0x0b, 0x12];
const [RICH_STRING_CELL, MERGE] = [0x3e, 0xb0];
const [BEGIN_SHEET, END_SHEET] = [0x81, 0x82];
const [DEFINED_NAME, FORMAT, STYLE] = [0x27, 0x2c, 0x2f];

/** A binary part as SheetJS should see it: without hyperlinks, which it spreads over every cell, or formulas. */
export function mendXlsbPart(name: string, content: Buffer): MendedPart {
  const kept = Buffer.allocUnsafe(content.length);
  const [styles, formats]: Buffer[][] = [[], []];
  let [size, at, type, isSheet, hasFarColumn] = [0, 0, 0, false, false];

  function readVarying(): number {
    let [value, byte] = [0, 0x80];
    for (let shift = 0; byte & 0x80 && shift < 28; shift += 7) {
      value |= ((byte = content.readUInt8(at++)) & 0x7f) << shift;
    }
    return value;
  }

  while (at < content.length) {
    const start = at;
    type = readVarying();
    const length = readVarying();
    at += length;
    isSheet ||= start === 0 && type === BEGIN_SHEET;
    const isValue = type <= LAST_CELL || type === RICH_STRING_CELL || type === MERGE;
    if (isSheet ? !isValue : type === DEFINED_NAME) continue;
    if (isSheet && type > ROW && type <= LAST_ADDRESSED_CELL)
      hasFarColumn ||= content.readUInt32LE(at - length) >= FAR_COLUMN;
    size += content.copy(kept, size, start, at);
    if (type === STYLE) styles.push(kept.subarray(size - length, size));
    if (type === FORMAT) formats.push(kept.subarray(size - length, size));
  }
  if (at > content.length || (isSheet && type !== END_SHEET))
    throw damaged(`its part ${shown(name)} is cut short`);
  standardiseStyles(styles, formats);
  return { content: kept.subarray(0, size), hasFarColumn };
}
