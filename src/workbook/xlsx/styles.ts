import { type DateSystem, type NumberFormat, numberFormat } from '../cells/number-format';
import { damaged } from '../faults';
import { STANDARD_FORMATS, standardFormatId } from '../formats/standard-format-id';
import type { Attributes, XmlHandler } from '../xml/xml-scanner';
import { localName } from '../xml/xml-text';
import { unescapeCodes } from './cell-text';

/** Excel allows about 250, and a batch has room for these. */
const MOST_FORMATS = 32_000;
const READ_LISTS = new Set(['styleSheet', 'numFmts', 'cellXfs', 'AlternateContent', 'Fallback']);

/** The number formats of a workbook's cell styles. */
export interface Styles {
  /** The first is General. */
  formats: NumberFormat[];
  /** For each style, an index into `formats`. */
  formatOfStyle: number[];
}

/** Reads the part that lists a workbook's styles. */
export class StylesHandler implements XmlHandler {
  private readonly codes = new Map<number, string>();
  private readonly formatIds: number[] = [];

  open(name: string, attributes: Attributes): boolean {
    const local = localName(name);
    const id = Number(attributes.get('numFmtId') ?? 0);
    if (local === 'numFmt') this.codes.set(id, unescapeCodes(attributes.get('formatCode') ?? ''));
    else if (local === 'xf') this.formatIds.push(id);
    return READ_LISTS.has(local);
  }

  /** What has been read. */
  styles(system: DateSystem): Styles {
    const indexes = new Map([['General', 0]]);
    const formatOfStyle = this.formatIds.map((id) => {
      const code = this.codes.get(id) ?? STANDARD_FORMATS[standardFormatId(id)];
      if (!indexes.has(code)) indexes.set(code, indexes.size);
      return indexes.get(code)!;
    });
    if (indexes.size > MOST_FORMATS) throw damaged(`it has more than ${MOST_FORMATS} number formats`);
    return { formats: Array.from(indexes.keys(), (code) => numberFormat(code, system)), formatOfStyle };
  }
}
