/* global document, Option */
const LABELS = { sku: 'SKU', name: 'Name', category: 'Category', stock: 'Stock', countedOn: 'Counted on' };
const byId = (id) => document.getElementById(id);
let requests = new AbortController();
let rowCount = 0;

/** Strings become text nodes, so nothing from a file is ever taken for HTML. */
function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

function fillTable(id, headers, rows) {
  const rowOf = (tag, cells) => element('tr', ...cells.map((cell) => element(tag, cell ?? '')));
  byId(id).replaceChildren(rowOf('th', headers), ...rows.map((cells) => rowOf('td', cells)));
  byId(id).hidden = rows.length === 0;
}

/** Sends the file and the chosen columns. A newer request cancels the one before it. */
async function post(step) {
  const body = new FormData(byId('matches'));
  for (const [name, header] of [...body]) if (header === '') body.delete(name);
  body.append('file', byId('file').files[0]);
  requests.abort();
  requests = new AbortController();
  const response = await fetch(`products/${step}`, { method: 'POST', body, signal: requests.signal });
  if (response.ok) return response;
  const { line, reason, message } = await response.json();
  throw new Error(`${line ? `Line ${line}: ` : ''}${reason ?? message}`);
}

async function inspect() {
  requests.abort();
  byId('matches').replaceChildren();
  for (const id of ['columns', 'preview', 'commit']) byId(id).hidden = true;
  if (byId('file').files.length === 0) return;
  const { headers, rows, columns } = await (await post('inspect')).json();
  fillTable('rows', headers, rows);
  for (const { property, required, header, suggestion } of columns) {
    const choices = headers.filter(Boolean).map((name) => new Option(name, name));
    const select = element('select', new Option(required ? 'Choose…' : 'Not in the file', ''), ...choices);
    Object.assign(select, { name: `mapping[${property}]`, required, value: header ?? suggestion ?? '' });
    byId('matches').append(element('label', LABELS[property], select));
  }
  byId('columns').hidden = false;
  await preview();
}

async function preview() {
  requests.abort();
  for (const id of ['preview', 'commit', 'progress', 'rejects']) byId(id).hidden = true;
  if (!byId('matches').checkValidity()) return;
  const { inserted, updated, unchanged, rejected, problems, notes } = await (await post('preview')).json();
  const counts = Object.entries({ new: inserted, changed: updated, unchanged, bad: rejected });
  byId('counts').replaceChildren(...counts.map(([name, n]) => element('div', element('strong', n), name)));
  byId('notes').textContent = notes.join(' ');
  const cells = problems.map(({ line, header, reason }) => [line, header, reason]);
  fillTable('problems', ['Line', 'Column', 'What is wrong'], cells);
  const good = inserted + updated + unchanged;
  rowCount = good + rejected;
  Object.assign(byId('import'), { textContent: `Import ${good} of ${rowCount} rows`, disabled: good === 0 });
  byId('result').textContent = '';
  byId('preview').hidden = byId('commit').hidden = false;
}

async function importFile() {
  byId('import').disabled = true;
  Object.assign(byId('progress'), { max: rowCount, value: 0, hidden: false });
  const reader = (await post('import')).body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk; !(chunk = await reader.read()).done;) {
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop();
    for (const message of lines.map((line) => JSON.parse(line))) {
      if ('rows' in message) byId('progress').value = message.rows;
      else showResult(message);
    }
  }
}

function showResult({ inserted, updated, rejected, rejects }) {
  byId('result').textContent = `Done: ${inserted} added, ${updated} changed, ${rejected} rejected.`;
  URL.revokeObjectURL(byId('rejects').href);
  const href = URL.createObjectURL(new Blob([rejects], { type: 'text/csv' }));
  Object.assign(byId('rejects'), { href, hidden: rejected === 0 });
}

function on(id, event, step) {
  byId(id).addEventListener(event, () => {
    byId('error').hidden = true;
    step().catch(({ name, message }) => {
      if (name !== 'AbortError') Object.assign(byId('error'), { textContent: message, hidden: false });
    });
  });
}

on('file', 'change', inspect);
on('matches', 'change', preview);
on('import', 'click', importFile);
