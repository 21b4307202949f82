import { notFetched } from './not-fetched';

export function loadHtmlParser(): Promise<Pick<typeof import('htmlparser2'), 'Parser' | 'Tokenizer'>> {
  return import('htmlparser2').then(({ Parser, Tokenizer }) => ({ Parser, Tokenizer }), notFetched);
}
