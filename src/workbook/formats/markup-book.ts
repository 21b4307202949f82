import { loadHtmlParser } from '../../platform/libraries';
import type { Book } from '../book';
import type { MarkupKind } from '../signatures';
import { awaited, type Task, type Wait } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { HtmlTables, scanHtml } from './html';
import { XmlSpreadsheet } from './xml-spreadsheet';

/** The workbook in a text that comes in pieces; `undefined` if it has no table. */
export function* markupBook(
  kind: MarkupKind,
  texts: Iterable<string | Wait>,
  budget: UnpackBudget,
): Task<Book | undefined> {
  if (kind === 'xml') return yield* xmlBook(texts);
  const pieces: string[] = [];
  yield* forEachText(texts, (text) => pieces.push(text));
  const tables = new HtmlTables(budget);
  yield* scanHtml(pieces.splice(0).join(''), tables);
  return tables.book();
}

function* xmlBook(texts: Iterable<string | Wait>): Task<Book> {
  const { Parser } = yield* awaited(loadHtmlParser());
  const handler = new XmlSpreadsheet();
  const parser = new Parser(handler, { xmlMode: true });
  yield* forEachText(texts, (text) => parser.write(text));
  handler.hasInputEnded = true;
  parser.end();
  return handler.book();
}

function* forEachText(texts: Iterable<string | Wait>, take: (text: string) => void): Task<void> {
  for (const step of texts) {
    if (typeof step === 'string') take(step);
    yield typeof step === 'string' ? undefined : step;
  }
}
