// What an import will do, its progress, and what it has done.

import type { ImportCounts, Preview, ShownChange } from '../../nestjs/import-page/protocol';
import { button, card, type Content, h, scrolling } from '../dom';
import type { ImportFlow } from '../import-flow';
import type { Texts } from '../texts/english';
import { errorNote, filePicker } from './file';
import { noticeText } from './rows';

const COUNTED_AS = { insert: 'inserted', update: 'updated', missing: 'missing' } as const;
const NUMBER_TYPES = ['number', 'decimal'];

export function outcomeCard(flow: ImportFlow, preview: Preview, texts: Texts): Content {
  const { counts, failure, changes } = preview;
  const changeCount = counts ? counts.inserted + counts.updated + counts.missing : 0;
  const body = counts && [
    tiles(flow, counts, texts),
    changes.length > 0 && changeTable(flow, preview, texts),
    changeCount > changes.length &&
      h('p', { class: 'quiet' }, texts.changesShown(changes.length, changeCount)),
  ];
  return card(
    'outcome',
    texts.outcomeTitle,
    flow.wasStopped && h('p', { class: 'note' }, texts.stopped),
    failure && h('p', { class: 'note bad' }, noticeText(failure, texts)),
    body,
    h(
      'div',
      { class: 'row' },
      flow.phase === 'importing' ? progress(flow, counts, texts) : actions(flow, counts, changeCount, texts),
    ),
  );
}

export function doneCard(flow: ImportFlow, texts: Texts): Content {
  const { counts, warnings = [], rejects } = flow.result ?? {};
  return card(
    'done',
    texts.doneTitle,
    counts && tiles(flow, counts, texts),
    warnings.map(
      (warning) =>
        warning.code !== 'guessed-encoding' && h('p', { class: 'note' }, noticeText(warning, texts)),
    ),
    errorNote(flow, texts),
    h(
      'div',
      { class: 'row' },
      rejects &&
        button('rejects', texts.downloadRejects, () => flow.download('rejects'), { class: 'primary' }),
      filePicker(flow, texts.chooseAnother),
    ),
  );
}

/** The counts as one sentence. */
export function countsText(flow: ImportFlow, counts: ImportCounts, texts: Texts): string {
  return shownCounts(counts)
    .map(([name, count]) => `${texts.figure(count)} ${wordFor(flow, name, texts)}`)
    .join(', ');
}

function wordFor({ preview }: ImportFlow, name: keyof Texts['counts'], texts: Texts): string {
  return name === 'missing' && preview?.removesMissing ? texts.removed : texts.counts[name];
}

function shownCounts({
  inserted,
  updated,
  unchanged,
  missing,
  skipped,
  rejected,
}: ImportCounts): [keyof Texts['counts'], number][] {
  const counts = {
    inserted,
    updated,
    unchanged,
    ...(missing > 0 && { missing }),
    ...(skipped > 0 && { skipped }),
    rejected,
  };
  return Object.entries(counts) as [keyof Texts['counts'], number][];
}

function tiles(flow: ImportFlow, counts: ImportCounts, texts: Texts): Content {
  const items = shownCounts(counts).map(([name, count]) =>
    h(
      'li',
      { class: count > 0 ? name : undefined },
      h('strong', {}, texts.figure(count)),
      ' ',
      wordFor(flow, name, texts),
    ),
  );
  return h('ul', { class: 'tiles' }, items);
}

function actions(
  flow: ImportFlow,
  counts: ImportCounts | undefined,
  changeCount: number,
  texts: Texts,
): Content {
  const good = counts ? counts.inserted + counts.updated + counts.unchanged : 0;
  const removal = counts?.missing && flow.preview?.removesMissing ? texts.andRemove(counts.missing) : '';
  return [
    counts &&
      changeCount > 0 &&
      button('import', texts.import(good, good + counts.rejected) + removal, () => flow.import(), {
        class: 'primary',
        'aria-disabled': String(!flow.isReady),
      }),
    counts && changeCount === 0 && h('span', {}, texts.nothingToDo),
    counts &&
      counts.rejected > 0 &&
      button('rejects', texts.downloadProblems, () => flow.download('rejects')),
    flow.phase === 'checking' && h('span', { class: 'busy' }, texts.checking),
  ];
}

function progress(flow: ImportFlow, counts: ImportCounts | undefined, texts: Texts): Content {
  const { importedRows } = flow;
  const max = Math.max(counts?.read ?? 0, importedRows);
  return [
    h('progress', { max, value: importedRows || undefined, 'aria-label': texts.importing }),
    h('span', {}, texts.importing),
    button('cancel', texts.cancel, () => flow.cancel()),
  ];
}

function changeTable(flow: ImportFlow, { changes, properties, headers }: Preview, texts: Texts): Content {
  const valueView = (
    { property, from, to }: ShownChange['values'][number],
    kind: ShownChange['kind'],
  ): Content => {
    const matched = properties.find((each) => each.property === property);
    // A list of children is named by its columns.
    const parts = matched ? [matched] : properties.filter((each) => each.property.startsWith(`${property}.`));
    const names = parts.map(({ sources: [{ column, name }] }) => headers[column ?? -1] || name);
    const isComma = texts.language === 'de' && NUMBER_TYPES.includes(matched?.type ?? '');
    const shown = (text = ''): string => (isComma ? text.replace('.', ',') : text) || texts.quoted('');
    if (kind !== 'update' && !(to ?? from)) return undefined;
    return h(
      'span',
      { class: 'value' },
      h('small', {}, names.join(' · ')),
      kind === 'update'
        ? [
            h('del', {}, shown(from)),
            h('span', { role: 'img', 'aria-label': texts.becomes }, ' → '),
            h('ins', {}, shown(to)),
          ]
        : shown(to ?? from),
    );
  };
  const rows = changes.map(({ kind, line, key, values }) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, line === undefined ? '–' : String(line)),
      h('td', {}, h('span', { class: `tag ${kind}` }, wordFor(flow, COUNTED_AS[kind], texts))),
      h('td', {}, key),
      h(
        'td',
        {},
        h(
          'div',
          { class: 'values' },
          values.map((value) => valueView(value, kind)),
        ),
      ),
    ),
  );
  const head = [texts.lineHeader, ...texts.changeHeaders].map((name) => h('th', { scope: 'col' }, name));
  return scrolling('changes', texts.changesLabel, h('thead', {}, h('tr', {}, head)), h('tbody', {}, rows));
}
