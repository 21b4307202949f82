import { damaged } from '../faults';
import { unescapeCodes } from './cell-text';

/** Gathers the text of a value, or of the runs of a string. It throws at anything that would lose some. */
export class TextElement {
  value = '';
  private run: string | undefined;

  open(localName: string): void {
    if (this.run !== undefined) throw damaged('a tag stands inside the text of a cell');
    if (localName === 't' || localName === 'v') this.run = '';
  }

  text(text: string): void {
    if (this.run !== undefined) this.run += text;
    else if (text.trim() !== '') throw damaged('the text of a cell stands outside its tag');
  }

  close(): void {
    this.value += unescapeCodes(this.run ?? '');
    this.run = undefined;
  }
}
