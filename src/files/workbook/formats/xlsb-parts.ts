import { shown } from '../../../printable';
import { damaged } from '../faults';
import { standardiseStyles } from './standard-format-id';

// Record types of MS-XLSB.
const LAST_CELL_TYPE = 0x12;
const [RICH_STRING_CELL, MERGE] = [0x3e, 0xb0];
const [BEGIN_SHEET, END_SHEET] = [0x81, 0x82];
const [DEFINED_NAME, FORMAT, STYLE] = [0x27, 0x2c, 0x2f];

/** A binary part as SheetJS should see it: without hyperlinks, which it spreads over every cell, or formulas. */
export function mendXlsbPart(name: string, content: Buffer): Buffer {
  const kept = Buffer.allocUnsafe(content.length);
  const [styles, formats]: Buffer[][] = [[], []];
  let [size, at, type, isSheet] = [0, 0, 0, false];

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
    const isValue = type <= LAST_CELL_TYPE || type === RICH_STRING_CELL || type === MERGE;
    if (isSheet ? !isValue : type === DEFINED_NAME) continue;
    size += content.copy(kept, size, start, at);
    if (type === STYLE) styles.push(kept.subarray(size - length, size));
    if (type === FORMAT) formats.push(kept.subarray(size - length, size));
  }
  if (at > content.length || (isSheet && type !== END_SHEET))
    throw damaged(`its part ${shown(name)} is cut short`);
  standardiseStyles(styles, formats);
  return kept.subarray(0, size);
}
