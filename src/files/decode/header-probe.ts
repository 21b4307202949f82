import { latin1Text } from '../../platform/bytes';
import { CodePageDecoder } from './code-page-decoder';

/** Is given a text from its start in pieces. It says whether the schema's header is in it, once that is known. */
export type TextHeaderSearch = (text: string, isLast: boolean) => boolean | undefined;

/** Finds the code pages under which a text has the schema's header. */
export class HeaderProbe {
  /** Reads every byte outside ASCII as no letter. A header that it finds says nothing about the code page. */
  private readonly blind: TextHeaderSearch;
  private open: { decoder: CodePageDecoder; search: TextHeaderSearch }[];

  constructor(candidates: readonly string[], newSearch: () => TextHeaderSearch) {
    this.blind = newSearch();
    this.open = candidates.map((encoding) => ({
      decoder: new CodePageDecoder(encoding),
      search: newSearch(),
    }));
  }

  /** Takes in the next lines. Once the search is over it gives the code pages, which may be none. */
  add(bytes: Uint8Array, isLast: boolean): string[] | undefined {
    if (this.blind(latin1Text(bytes).replace(/[\x80-\xff]/g, '\ufffd'), isLast)) return [];
    const found: string[] = [];
    this.open = this.open.filter(({ decoder, search }) => {
      const text = decoder.write(bytes, false);
      const hasHeader = decoder.fault ? false : search(text, isLast);
      if (hasHeader) found.push(decoder.encoding);
      return hasHeader === undefined;
    });
    return found.length > 0 || this.open.length === 0 ? found : undefined;
  }
}
