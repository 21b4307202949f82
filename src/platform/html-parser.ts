type HtmlParser = typeof import('htmlparser2');

/** htmlparser2, loaded on first use. Only a browser must wait for it. */
export function loadHtmlParser(): HtmlParser | Promise<HtmlParser> {
  return require('htmlparser2') as HtmlParser;
}
