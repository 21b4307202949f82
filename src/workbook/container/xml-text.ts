import { isUtf8 } from 'node:buffer';
import { shown } from '../../printable';
import { damaged } from '../faults';

const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const REFERENCE = /&(#x[\da-fA-F]+|#\d+|amp|lt|gt|quot|apos);/g;

/** An XML part as UTF-8, which it nearly always is already. */
export function utf8Part(name: string, content: Buffer): Buffer {
  const mark = content.toString('hex', 0, 2);
  if (mark === 'fffe') return Buffer.from(content.toString('utf16le', 2));
  if (mark === 'feff') return utf8Part(name, Buffer.from(content).swap16());
  if (!isUtf8(content)) throw damaged(`its part ${shown(name)} is not UTF-8`);
  return content;
}

/** XML text with its references, such as `&amp;` and `&#10;`, resolved. */
export function unescapeXml(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(REFERENCE, (whole, name: string) => {
    if (!name.startsWith('#')) return NAMED[name];
    const code = Number(name.replace('#', '0'));
    return code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

/** The same document without comments, and with its CDATA sections as ordinary text. */
export function plainXml(xml: string): string {
  if (!xml.includes('<!')) return xml;
  return xml.replace(/<!--.*?(?:-->|$)|<!\[CDATA\[(.*?)(?:\]\]>|$)/gs, (_, text: string = '') =>
    text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`),
  );
}
