import type { Handler } from 'htmlparser2';
import type { Book } from '../book';
import type { Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { HtmlTables } from './html-tables';
import type { MarkupKind } from './markup-kind';
import { XmlSpreadsheet } from './xml-spreadsheet';

/** The workbook in a text that comes in pieces; `undefined` if it has no table. */
export function* markupBook(
  kind: MarkupKind,
  texts: Iterable<string>,
  budget: UnpackBudget,
): Task<Book | undefined> {
  const { Parser } = require('htmlparser2') as typeof import('htmlparser2');
  const handler: Partial<Handler> & { book(): Book | undefined; hasInputEnded: boolean } =
    kind === 'html' ? new HtmlTables(budget) : new XmlSpreadsheet();
  const parser = new Parser(handler, { xmlMode: kind === 'xml' });
  for (const text of texts) {
    parser.write(text);
    yield;
  }
  handler.hasInputEnded = true;
  parser.end();
  return handler.book();
}
