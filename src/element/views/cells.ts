// One cell of the table, and its correction in place.

import type { Preview, ShownRow } from '../../nestjs/import-page/protocol';
import type { Decision } from '../decisions';
import { button, type Content, h, select } from '../dom';
import type { Editing, ImportFlow } from '../import-flow';
import type { Texts } from '../texts/english';

/** What a person calls a column of their file. */
export function columnName({ headers }: Preview, column: number, texts: Texts): string {
  return headers[column] || texts.column(column);
}

/** Opens a cell for correction. Text that the server has cut short must be typed anew. */
export function startEditing(
  flow: ImportFlow,
  { line, cells, cut }: ShownRow,
  column: number,
  isForAll = false,
): void {
  const isCut = cut?.includes(column) ?? false;
  flow.edit(
    { line, column, text: isCut ? '' : (cells[column] ?? ''), isForAll: isForAll && !isCut },
    'editor',
  );
}

export function correctionOf(
  preview: Preview,
  row: ShownRow,
  { line, column, text, isForAll }: Editing,
  texts: Texts,
): Decision {
  const from = row.cells[column] ?? '';
  const header = columnName(preview, column, texts);
  return {
    label: texts.corrected(
      isForAll ? header : texts.newText(header, line),
      texts.quoted(from),
      texts.quoted(text),
    ),
    correction: isForAll ? { column, from, text } : { column, line, text },
  };
}

export function cellView(
  flow: ImportFlow,
  preview: Preview,
  row: ShownRow,
  column: number,
  texts: Texts,
): Content {
  const { editing } = flow;
  const { line, cells, issues = [] } = row;
  const text = cells[column] ?? '';
  const own = issues.filter((issue) => issue.column === column);
  const reasons = own.map(({ reason, isAsked }) => h('small', {}, isAsked ? texts.seeQuestion : reason));
  const attributes = {
    class: own.length > 0 ? `bad${own.every(({ isAsked }) => isAsked) ? ' asked' : ''}` : undefined,
  };
  if (editing?.line === line && editing.column === column)
    return h('td', attributes, editor(flow, preview, row, editing, texts), reasons);
  // The cause of a problem may lie in another cell than the one that is marked.
  if (issues.length === 0) return h('td', {}, text);
  const label = `${texts.correct} ${texts.newText(columnName(preview, column, texts), line)}: ${texts.quoted(text)}`;
  const opener = button(`cell ${line} ${column}`, text, () => startEditing(flow, row, column), {
    class: 'cell',
    'aria-label': label,
  });
  return h('td', attributes, opener, reasons);
}

function editor(flow: ImportFlow, preview: Preview, row: ShownRow, editing: Editing, texts: Texts): Content {
  const { line, column } = editing;
  const allowed = preview.allowed[column] as string[] | undefined;
  const attributes = { key: 'editor', 'aria-label': texts.newText(columnName(preview, column, texts), line) };
  const type = (text: string): unknown => (editing.text = text);
  const options = allowed?.map((value) => [value, value] as const) ?? [];
  const isCut = row.cut?.includes(column) ?? false;
  const original = isCut ? '' : (row.cells[column] ?? '');
  const typed = { ...attributes, autocomplete: 'off', oninput: () => type(field.value) };
  const field: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement = allowed
    ? select({ ...attributes, required: true }, [['', texts.chooseValue], ...options], editing.text, type)
    : /[\r\n]/.test(original)
      ? h('textarea', { ...typed, rows: 3 }, editing.text)
      : h('input', { ...typed, value: editing.text, size: 1 });
  const forAll: HTMLInputElement = h('input', {
    type: 'checkbox',
    key: 'for-all',
    checked: editing.isForAll,
    onchange: () => (editing.isForAll = forAll.checked),
  });
  const close = (): void => flow.edit(undefined, `cell ${line} ${column}`);
  return h(
    'form',
    {
      onsubmit(event: SubmitEvent) {
        event.preventDefault();
        if (editing.text === original) close();
        else flow.decide(correctionOf(preview, row, editing, texts));
      },
      onkeydown: (event: KeyboardEvent) => event.key === 'Escape' && close(),
    },
    field,
    isCut
      ? h('small', {}, texts.typeAnew)
      : h('label', { class: 'check' }, forAll, texts.forAll(texts.quoted(row.cells[column] ?? ''))),
    h(
      'div',
      { class: 'row' },
      h('button', { class: 'primary', key: 'save' }, texts.save),
      button('close', texts.cancel, close),
    ),
  );
}
