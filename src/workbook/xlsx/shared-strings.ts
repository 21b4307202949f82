import { damaged } from '../faults';
import type { XmlHandler } from '../xml/xml-scanner';
import { localName } from '../xml/xml-text';
import type { XmlWindow } from '../xml/xml-window';
import { cellText, isAside } from './cell-text';
import { TextElement } from './text-element';
import { TextList } from './text-list';

/** Texts are listed as they first occur, so those that repeat come early. */
const OFTEN_REPEATED = 1 << 13;

/** Reads the part that lists the texts which cells refer to by number. */
export class SharedStrings implements XmlHandler {
  readonly texts = new TextList(OFTEN_REPEATED);
  private item: TextElement | undefined;
  private plain: { start: RegExp; end: string } | undefined;

  /** It is done once it has `wanted` texts. */
  constructor(private readonly wanted: number) {}

  get isDone(): boolean {
    return this.texts.count >= this.wanted;
  }

  get wantsText(): boolean {
    return this.item !== undefined;
  }

  open(name: string): boolean {
    const local = localName(name);
    if (this.item && local === 'si') throw damaged('a shared text stands inside another');
    if (this.item) this.item.open(local);
    else if (local === 'si') this.item = new TextElement();
    else if (local === 'sst') this.learnPrefix(name.slice(0, -local.length));
    return !isAside(local);
  }

  text(text: string): void {
    this.item!.text(text);
  }

  close(name: string): void {
    const local = localName(name);
    this.item?.close();
    if (local === 'si') {
      this.texts.add(this.item!.value);
      this.item = undefined;
    } else if (local === 'sst') this.plain = undefined;
  }

  skim({ text }: XmlWindow, at: number): number {
    if (!this.plain || this.item) return at;
    const { start, end } = this.plain;
    for (;;) {
      start.lastIndex = at;
      if (!start.test(text)) return at;
      const textEnd = text.indexOf('<', start.lastIndex);
      if (textEnd < 0 || !text.startsWith(end, textEnd)) return at;
      this.texts.add(cellText(text.substring(start.lastIndex, textEnd)));
      at = textEnd + end.length;
    }
  }

  private learnPrefix(prefix: string): void {
    if (!/^(\w+:)?$/.test(prefix)) return;
    const start = new RegExp(`<${prefix}si><${prefix}t(?: xml:space="preserve")?>`, 'y');
    this.plain = { start, end: `</${prefix}t></${prefix}si>` };
  }
}
