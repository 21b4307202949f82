// Choosing a file, and saying where its table is.

import type { Preview } from '../../nestjs/import-page/protocol';
import { button, card, type Content, h, select } from '../dom';
import type { ImportFlow } from '../import-flow';
import type { Refused } from '../server';
import type { Texts } from '../texts/english';

const OPTION_LENGTH = 60;

export function chooseCard(flow: ImportFlow, texts: Texts): Content {
  return card(
    'start',
    texts.chooseTitle,
    h('div', { class: 'drop' }, h('p', {}, texts.drop), filePicker(flow, texts.choose, 'primary')),
    h(
      'p',
      { class: 'row quiet' },
      texts.startFrom,
      button('template', texts.template, () => flow.download('template'), { class: 'link' }),
      button('export', texts.export, () => flow.download('export'), { class: 'link' }),
    ),
  );
}

export function filePicker(flow: ImportFlow, label: string, style = ''): Content {
  const input: HTMLInputElement = h('input', {
    type: 'file',
    hidden: true,
    onchange: () => flow.open(input.files?.[0]),
  });
  return [input, button('choose', label, () => input.click(), { class: style })];
}

export function fileCard(flow: ImportFlow, texts: Texts): Content {
  const { preview, layout, error } = flow;
  const encoding = layout.encoding ?? preview?.encoding;
  const isEncodingOpen =
    layout.encoding !== undefined || error?.code === 'encoding' || !/^(?:utf|$)/i.test(encoding ?? '');
  const above = preview?.top.filter(({ line }) => line < preview.headerLine).length ?? 0;
  return card(
    'file',
    flow.file?.name ?? '',
    h(
      'div',
      { class: 'row fields' },
      preview && [sheetField(flow, preview, texts), headerField(flow, preview, texts)],
      isEncodingOpen && encodingField(flow, encoding ?? '', texts),
      h('span', { class: 'end' }, filePicker(flow, texts.chooseAnother)),
    ),
    above > 0 && h('p', { class: 'quiet' }, texts.rowsAbove(above)),
    isEncodingOpen &&
      !!preview?.encodingSample.length &&
      h(
        'p',
        { class: 'row quiet' },
        texts.encodingSample,
        preview.encodingSample.map((text) => h('samp', {}, text)),
      ),
    !preview && flow.phase === 'checking' && h('p', { class: 'busy' }, texts.checking),
    errorNote(flow, texts),
  );
}

/** Why the last request failed. */
export function errorNote(flow: ImportFlow, texts: Texts): Content {
  const { error } = flow;
  return (
    error &&
    h(
      'p',
      { class: 'note bad row', role: 'alert' },
      errorText(error, texts),
      flow.isStale && button('retry', texts.retry, () => flow.check()),
    )
  );
}

function errorText({ status, reason }: Refused, texts: Texts): string {
  if (reason) return reason;
  if (status === 401 || status === 403) return texts.forbidden;
  if (status === 413) return texts.tooLarge;
  return status === 0 ? texts.unreachable : texts.failed;
}

function sheetField(flow: ImportFlow, { sheets, sheet = '' }: Preview, texts: Texts): Content {
  const options = sheets.map((name) => [name, name] as const);
  const choose = (name: string): void => flow.setLayout({ sheet: name });
  return (
    sheets.length > 1 &&
    h('label', {}, texts.sheet, select({ key: 'sheet' }, options, flow.layout.sheet ?? sheet, choose))
  );
}

function headerField(flow: ImportFlow, { top, headerLine }: Preview, texts: Texts): Content {
  const rows = top.map(({ line, cells }) => {
    const text = cells.filter(Boolean).join(', ');
    return [
      String(line),
      `${texts.line(line)}: ${text.slice(0, OPTION_LENGTH)}${text.length > OPTION_LENGTH ? '…' : ''}`,
    ] as const;
  });
  const choose = (line: string): void => flow.setLayout({ headerLine: Number(line) });
  return h(
    'label',
    {},
    texts.headerRow,
    select(
      { key: 'header' },
      [['0', texts.noHeader], ...rows],
      String(flow.layout.headerLine ?? headerLine),
      choose,
    ),
  );
}

function encodingField(flow: ImportFlow, encoding: string, texts: Texts): Content {
  const known = Object.entries(texts.encodings).map(([name, label]) => [name, `${label} (${name})`] as const);
  const options = encoding in texts.encodings ? known : [[encoding, encoding] as const, ...known];
  return h(
    'label',
    {},
    texts.encoding,
    select({ key: 'encoding' }, options, encoding, (name) => flow.setLayout({ encoding: name })),
  );
}
