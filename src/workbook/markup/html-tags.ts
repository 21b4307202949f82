import { loadHtmlParser } from '../../platform/html-parser';
import { awaited, type Task } from '../task';

const STEP = 1 << 16;

/** Gets the tags of a page as they stand, in lower case. */
export interface TagHandler {
  open(name: string, attributes: Map<string, string>): void;
  text(text: string): void;
  close(name: string): void;
}

/** Not htmlparser2's `Parser`: at a stray `</div>` that ends the table, where a browser shows the rows after it. */
export function* scanHtml(page: string, handler: TagHandler): Task<void> {
  const { Tokenizer } = yield* awaited(loadHtmlParser());
  const nameAt = (start: number, end: number): string => page.slice(start, end).toLowerCase();
  const ignore = (): void => {};
  let [tag, attribute, attributes] = ['', '', new Map<string, string>()];
  const tokenizer = new Tokenizer(
    {},
    {
      onopentagname: (start, end) => ([tag, attributes] = [nameAt(start, end), new Map<string, string>()]),
      onattribname: (start, end) =>
        attributes.set((attribute = nameAt(start, end)), attributes.get(attribute) ?? ''),
      onattribdata: (start, end) =>
        attributes.set(attribute, (attributes.get(attribute) ?? '') + page.slice(start, end)),
      onopentagend: () => handler.open(tag, attributes),
      onselfclosingtag: () => handler.open(tag, attributes),
      onclosetag: (start, end) => handler.close(nameAt(start, end)),
      ontext: (start, end) => handler.text(page.slice(start, end)),
      ontextentity: (code) => handler.text(String.fromCodePoint(code)),
      oncdata: (start, end, endOffset) => handler.text(page.slice(start, end - endOffset)),
      onattribentity: ignore,
      onattribend: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  for (let at = 0; at < page.length; at += STEP) {
    tokenizer.write(page.slice(at, at + STEP));
    yield;
  }
  tokenizer.end();
}
