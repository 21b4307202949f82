import type { Book } from '../book';
import type { Task } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { HtmlTables } from './html-tables';
import { scanHtml } from './html-tags';
import type { MarkupKind } from './markup-kind';
import { XmlSpreadsheet } from './xml-spreadsheet';

/** The workbook in a text that comes in pieces; `undefined` if it has no table. */
export function* markupBook(
  kind: MarkupKind,
  texts: Iterable<string>,
  budget: UnpackBudget,
): Task<Book | undefined> {
  if (kind === 'xml') return yield* xmlBook(texts);
  const pieces: string[] = [];
  for (const text of texts) {
    pieces.push(text);
    yield;
  }
  const tables = new HtmlTables(budget);
  yield* scanHtml(pieces.splice(0).join(''), tables);
  return tables.book();
}

function* xmlBook(texts: Iterable<string>): Task<Book> {
  const { Parser } = require('htmlparser2') as typeof import('htmlparser2');
  const handler = new XmlSpreadsheet();
  const parser = new Parser(handler, { xmlMode: true });
  for (const text of texts) {
    parser.write(text);
    yield;
  }
  handler.hasInputEnded = true;
  parser.end();
  return handler.book();
}
