// The first rows of an upload, and how its columns match the model.

import { headerError, type HeaderError, sourceError } from '../../errors';
import { matchColumns, matchedPositions } from '../../files/inspect-file';
import { chosenHeaderLine, type ConformOptions, type LineChoices } from '../../plan/conform-options';
import { NO_SOURCE } from '../../plan/mapping';
import { columnsOf, type Plan, type PlannedColumn } from '../../plan/plan';
import { type Findings, type Rows, SEARCHED_ROWS } from '../../rows/source';
import { AnyOf, Nth } from '../../schema/sources';
import { type HeaderRow, type HeldRow, namesOf } from '../../table/header-row';
import { previewPolicy } from '../../table/header-search';
import { TableReader } from '../../table/table-reader';
import { isRegExp } from '../../type-guards';
import { shortened } from '../../public-data';
import { SHOWN_COLUMNS, wrongChoice } from './choices';
import type { Corrections } from './corrected-rows';
import type { FileStart, MatchedProperty, ShownRow } from './protocol';
import { BoundedList, shownRow } from './shown-rows';

const DATA_ROWS = 20;
const LISTED_SHEETS = 200;

/** The top of a table. */
export interface TableTop {
  readonly found: Findings;
  readonly header: HeaderRow | undefined;
  /** The titles, and the rows of the header. */
  readonly above: readonly HeldRow[];
  readonly data: readonly HeldRow[];
}

/** Reads the first rows, under the header that an import would take or, where that would fail, the likeliest. */
export async function readTop(
  rows: Rows,
  plan: Plan,
  options: ConformOptions & LineChoices,
): Promise<TableTop> {
  const { skipRows = 0, nullValues, signal, [chosenHeaderLine]: line = 0 } = options;
  const data: HeldRow[] = [];
  const previewRows = Math.max(skipRows, line) + SEARCHED_ROWS + DATA_ROWS;
  const table = new TableReader(rows, previewPolicy(plan, options), {
    skipRows,
    nullValues,
    signal,
    previewRows,
  });
  await table.walk((isData) => isData && data.push(table.hold()) === DATA_ROWS);
  const { found, start } = table;
  const { header, titles = [] } = start ?? {};
  if (line > 0 && header?.rows.at(0)?.line !== line) throw wrongChoice(`no header starts on line ${line}`);
  const above = [...titles, ...(header?.rows ?? [])];
  // The person may still choose another sheet.
  if (above.length + data.length === 0 && (found.sheets?.length ?? 0) < 2)
    throw sourceError('empty-file', {});
  return { found, header, above, data };
}

/** The top of a table as the page shows it. */
export function fileStartOf(
  top: TableTop,
  properties: MatchedProperty[],
  corrections: Corrections,
): Omit<FileStart, 'encoding' | 'encodingSample'> {
  const { found, header, above, data } = top;
  const rows = new BoundedList<ShownRow>();
  for (const { line, cells } of above.slice(-SEARCHED_ROWS)) rows.add(shownRow(line, cells));
  for (const { line, cells } of data) rows.add(shownRow(line, corrections.apply([...cells], line)));
  const width = widthOf(top);
  return {
    sheets: (found.sheets ?? []).slice(0, LISTED_SHEETS).map(shortened),
    sheet: found.sheet && shortened(found.sheet),
    headerLine: header?.rows.at(0)?.line ?? 0,
    headers: Array.from({ length: Math.min(width, SHOWN_COLUMNS) }, (_, column) =>
      shortened(header?.names[column] ?? ''),
    ),
    width,
    top: rows.items,
    dataLine: data.at(0)?.line,
    properties,
  };
}

/** Where the file has each property. `declared` is the plan without the person's choices, and `chosen` that with them. */
export function matchProperties(declared: Plan, chosen: Plan, top: TableTop): MatchedProperty[] {
  const { header } = top;
  const width = widthOf(top);
  const suggestions = matchColumns(chosen, header).columns.map(({ suggestion }) => suggestion);
  const own = columnsOf(declared);
  return columnsOf(chosen).map((column, at) => {
    const positions = matchedPositions(column, header, header?.names.length ?? width);
    const suggestion = column.places.includes(NO_SOURCE) ? undefined : suggestions[at];
    return {
      property: column.path,
      type: column.type ?? 'string',
      isOptional: own[at].places.every((place) => typeof place !== 'number' && place.mayBeMissing),
      sources: positions.map((position, index) => ({
        name: sourceName(own[at], index),
        column: position ?? null,
      })),
      suggestion: suggestion === undefined ? undefined : header?.names.indexOf(suggestion),
    };
  });
}

/** The error for the properties that the file must have and that no column is matched with. */
export function unmatchedError(
  properties: readonly MatchedProperty[],
  { header }: TableTop,
): HeaderError | undefined {
  const lacking = properties.flatMap(({ isOptional, sources }) =>
    isOptional ? [] : sources.filter(({ column }) => column === null),
  );
  const missing = [...new Set(lacking.map(({ name }) => name))];
  if (missing.length === 0) return undefined;
  const found = header?.names ?? [];
  const params = { missing: missing.map((name) => ({ names: [name] })), found };
  return headerError({ kind: 'missing-headers', params }, { missing, found, line: header?.line });
}

function widthOf({ header, data }: TableTop): number {
  return Math.max(header?.names.length ?? 0, ...data.map(({ cells }) => cells.length));
}

/** What a person calls a cell: the header that the model names, or else its property. */
function sourceName({ places, path }: PlannedColumn, index: number): string {
  const place = places.at(index) ?? 0;
  const unnamed = places.length > 1 || index > 0 ? `${path} (${index + 1})` : path;
  if (typeof place === 'number') return unnamed;
  const { source } = place;
  const name = source instanceof AnyOf ? source.names[0] : source instanceof Nth ? source.name : source;
  if (isRegExp(name)) return unnamed;
  return namesOf(place)[0] + (source instanceof Nth ? ` (${source.occurrence})` : '');
}
