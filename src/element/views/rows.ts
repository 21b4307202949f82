// The table of the file's rows, with the matches in its header and the problems above it.

import type { Notice, Preview, ProblemGroup, ShownRow } from '../../nestjs/import-page/protocol';
import { button, card, type Content, h, scrolling, select } from '../dom';
import type { ImportFlow } from '../import-flow';
import { columnsByName } from '../matches';
import type { Texts } from '../texts/english';
import { cellView, columnName, correctionOf, startEditing } from './cells';

const FIRST_ROWS = 6;
/** The doubts about a header that a person settles by looking at it. */
const HEADER_DOUBTS = ['skipped-rows', 'near-header'];
const TOTALS = ['total-row', 'subtotal'];

export function rowsCard(flow: ImportFlow, preview: Preview, texts: Texts): Content {
  const { top, dataLine = Infinity, badRows, headers, width, counts } = preview;
  const first = top.filter(({ line }) => line >= dataLine).slice(0, FIRST_ROWS);
  const rows = [...new Map([...first, ...badRows].map((row) => [row.line, row])).values()].sort(
    (a, b) => a.line - b.line,
  );
  const columns = Array.from(
    { length: Math.max(headers.length, ...rows.map(({ cells }) => cells.length)) },
    (_, column) => column,
  );
  const hasActions = badRows.length > 0;
  const rowView = (row: ShownRow): Content =>
    h(
      'tr',
      { class: flow.decisions.some(({ leaveOut }) => leaveOut?.includes(row.line)) ? 'left-out' : undefined },
      h('th', { scope: 'row' }, String(row.line)),
      columns.map((column) => cellView(flow, preview, row, column, texts)),
      hasActions && rowActions(flow, row, texts),
    );
  return card(
    'rows',
    texts.rowsTitle,
    unmatchedNote(flow, preview, texts),
    problemList(flow, preview, texts),
    scrolling(
      'table',
      texts.rowsLabel,
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          h('th', { scope: 'col' }, texts.lineHeader),
          columns.map((column) => headerCell(flow, preview, column, texts)),
          hasActions && h('th', { scope: 'col' }, texts.actions),
        ),
      ),
      h('tbody', {}, rows.map(rowView)),
    ),
    counts &&
      counts.rejected > badRows.length &&
      h('p', { class: 'quiet' }, texts.rowsShown(badRows.length, counts.rejected)),
    width > headers.length && h('p', { class: 'quiet' }, texts.columnsShown(headers.length, width)),
  );
}

function headerCell(flow: ImportFlow, preview: Preview, column: number, texts: Texts): Content {
  const { found = preview.properties } = flow;
  const name = columnName(preview, column, texts);
  const columns = columnsByName(found, flow.matches);
  const chosen = [...columns].find(([, each]) => each === column)?.[0] ?? '';
  const isNeeded = (field: string): boolean =>
    found.some(({ isOptional, sources }) => !isOptional && sources.some((each) => each.name === field));
  const options = [...columns.keys()].map(
    (field) => [field, isNeeded(field) ? field : texts.optional(field)] as const,
  );
  const attributes = {
    key: `match ${column}`,
    class: chosen ? 'matched' : undefined,
    'aria-label': texts.importAs(name),
  };
  return h(
    'th',
    { scope: 'col' },
    h('span', {}, name),
    column < preview.headers.length &&
      select(attributes, [['', texts.notImported], ...options], chosen, (field) => flow.match(column, field)),
  );
}

function rowActions(flow: ImportFlow, { line, issues, recordLines }: ShownRow, texts: Texts): Content {
  const reasons =
    issues?.filter(({ column }) => column === undefined).map(({ reason }) => h('small', {}, reason)) ?? [];
  const leave = button(`leave ${line}`, texts.leaveOut, () => leaveOut(flow, line, texts), {
    class: 'link',
    'aria-label': `${texts.leaveOut}: ${texts.line(line)}`,
  });
  return h(
    'td',
    { class: reasons.length > 0 ? 'bad' : undefined },
    issues && recordLines?.length !== 0 && leave,
    reasons,
  );
}

function leaveOut(flow: ImportFlow, line: number, texts: Texts): void {
  const lines = flow.preview?.badRows.find((row) => row.line === line)?.recordLines ?? [line];
  flow.decide({ label: texts.leftOut(lines[0], lines[lines.length - 1]), leaveOut: lines });
}

/** What keeps the header from being used. */
function unmatchedNote(flow: ImportFlow, preview: Preview, texts: Texts): Content {
  const { properties, failure, headers } = preview;
  if (failure && HEADER_DOUBTS.includes(failure.code))
    return h(
      'p',
      { class: 'note row' },
      noticeText(failure, texts),
      button('confirm', texts.confirmHeader, () => flow.confirmHeader()),
    );
  const lacking = new Map(
    properties.flatMap(({ isOptional, sources, suggestion }) =>
      sources.flatMap(({ name, column }) =>
        isOptional || column !== null ? [] : [[name, suggestion] as const],
      ),
    ),
  );
  const offers = [...lacking].map(
    ([name, column]) =>
      column !== undefined &&
      column < headers.length &&
      button(`offer ${name}`, texts.suggestMatch(name, headers[column]), () => flow.match(column, name)),
  );
  return (
    lacking.size > 0 &&
    h('p', { class: 'note row' }, texts.unmatched, h('strong', {}, [...lacking.keys()].join(', ')), offers)
  );
}

function problemList(flow: ImportFlow, preview: Preview, texts: Texts): Content {
  const { problems, unlistedProblems, warnings } = preview;
  const warned = warnings
    .filter(({ code }) => code !== 'guessed-encoding')
    .map((warning) => {
      const { code, line } = warning;
      const action =
        line !== undefined &&
        TOTALS.includes(code) &&
        button(`warning ${line}`, texts.leaveOutLine(line), () => leaveOut(flow, line, texts));
      return h('li', { class: 'warning' }, h('div', {}, noticeText(warning, texts)), action);
    });
  const items = [...problems.map((problem, at) => problemItem(flow, preview, problem, at, texts)), ...warned];
  return [
    items.length > 0 && h('ul', { class: 'list problems' }, items),
    unlistedProblems > 0 && h('p', { class: 'quiet' }, texts.moreProblems(unlistedProblems)),
  ];
}

function problemItem(
  flow: ImportFlow,
  preview: Preview,
  problem: ProblemGroup,
  at: number,
  texts: Texts,
): HTMLElement {
  const { kind, reason, count, line, column, suggestion } = problem;
  const row = preview.badRows.find((each) => each.line === line);
  const place = [column === undefined ? [] : columnName(preview, column, texts), texts.where(count, line)]
    .flat()
    .join(' · ');
  const described = { 'aria-describedby': `problem-${at}` };
  const isOfCell = row && column !== undefined && column < preview.headers.length && !TOTALS.includes(kind);
  const actions = isOfCell
    ? [
        suggestion !== undefined &&
          !row.cut?.includes(column) &&
          preview.allowed[column]?.includes(suggestion) &&
          button(
            `use ${line} ${column}`,
            texts.use(suggestion),
            () =>
              flow.decide(
                correctionOf(preview, row, { line, column, text: suggestion, isForAll: true }, texts),
              ),
            described,
          ),
        button(
          `correct ${line} ${column}`,
          texts.correct,
          () => startEditing(flow, row, column, count > 1 && kind !== 'required'),
          described,
        ),
      ]
    : row &&
      row.recordLines?.length !== 0 &&
      button(`problem ${line}`, texts.leaveOutLine(line), () => leaveOut(flow, line, texts));
  return h(
    'li',
    {},
    h('div', { id: `problem-${at}` }, reason, h('small', {}, place)),
    h('div', { class: 'row' }, actions),
  );
}

/** A warning or a failure, with its line. */
export function noticeText({ line, reason }: Notice, texts: Texts): string {
  return line === undefined ? reason : `${texts.line(line)}: ${reason}`;
}
