import { unescapeXml } from '../xml/xml-text';

const ESCAPED_CODE = /_x([\da-fA-F]{4})_/g;
const MAY_BE_ESCAPED = /[&\r_]/;

/** Resolves escapes such as `_x000D_`, by which xlsx spells the characters that XML cannot hold. */
export function unescapeCodes(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(ESCAPED_CODE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** The text that stands so in the XML of a cell or a shared string. */
export function cellText(raw: string): string {
  return MAY_BE_ESCAPED.test(raw) ? unescapeCodes(unescapeXml(raw)) : raw;
}

/** Whether an element's content is no part of any value: a phonetic guide, or an extension and its alternative. */
export function isAside(localName: string): boolean {
  return localName === 'rPh' || localName === 'extLst' || localName === 'Choice';
}
