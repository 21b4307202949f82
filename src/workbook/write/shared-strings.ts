import { MAIN_NAMESPACE, XML_DECLARATION } from './package-parts';
import { XmlBytes } from './xml-bytes';

const MOST_STRINGS = 1 << 14;
const MOST_BYTES = 1 << 20;

/**
 * The table that text cells point into. It has to be held until the sheet ends, so it takes only the first
 * strings, and later ones stand in their cells.
 */
export class SharedStrings {
  private readonly indexes = new Map<string, number>();
  private readonly xml = new XmlBytes();

  constructor() {
    this.xml.add(`${XML_DECLARATION}<sst xmlns="${MAIN_NAMESPACE}">`);
  }

  /** The text's place in the table, unless it is new and the table is full. */
  indexOf(text: string): number | undefined {
    const { indexes, xml } = this;
    const index = indexes.get(text);
    if (index !== undefined || indexes.size >= MOST_STRINGS || xml.length >= MOST_BYTES) return index;
    xml.add('<si>');
    xml.addText(text);
    xml.add('</si>');
    // A copy, since a slice would keep alive the whole chunk that it was read from.
    indexes.set(` ${text}`.slice(1), indexes.size);
    return indexes.size - 1;
  }

  /** The whole part. */
  end(): Uint8Array {
    this.xml.add('</sst>');
    return this.xml.take();
  }
}
