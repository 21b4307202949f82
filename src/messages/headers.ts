import { shown } from '../printable';
import type { Catalogue, HeaderErrorCode, Wording } from './wording';

/** A header that a column reads: each name that it goes by, and for `nth` which of the equal ones. */
export interface HeaderNames {
  names: readonly string[];
  occurrence?: number;
}

/** What keeps a header, or a `mapping` onto it, from being used. */
export interface HeaderKinds {
  /** `found` is `undefined` for an input without rows. `sheets` is given for a workbook of several. */
  'missing-headers': {
    missing: readonly (HeaderNames & { suggestion?: string })[];
    found: readonly string[] | undefined;
    sheet?: string;
    sheets?: readonly string[];
  };
  /** `name` is the one that `nth` would take. */
  'repeated-header': HeaderNames & { name: string | RegExp; positions: readonly number[] };
  'changed-header': { headerLine: number | undefined };
  /** Asked of a `Row` of Ruby's CSV. */
  'row-lacks-header': { header: string | null; suggestion: string | undefined };
  'mapping-not-object': { given: unknown };
  'mapping-wrong-count': { property: string; takesOne: boolean };
  'mapping-wrong-source': { property: string; given: unknown };
  'mapping-unknown-property': { property: string; suggestion: string | undefined };
  'mapping-beyond-header': { column: number; width: number };
}

const MAX_LISTED = 50;

export const HEADER_MESSAGES: Catalogue<HeaderKinds, HeaderErrorCode> = {
  'missing-headers': {
    code: 'missing-header',
    message(params) {
      const { missing, found } = params;
      const seen = found ? `found ${listed(found.map(shown))}` : 'the input has no rows';
      return `missing header${missing.length > 1 ? 's' : ''} ${missingList(params)}; ${seen}${sheetNote(params)}`;
    },
    reason(params) {
      if (!params.found) return 'the file is empty';
      const [columns, are] = params.missing.length > 1 ? ['columns', 'are'] : ['column', 'is'];
      return `the ${columns} ${missingList(params)} ${are} missing${sheetNote(params)}`;
    },
  },
  'repeated-header': {
    code: 'repeated-header',
    message: ({ name, positions, ...header }) =>
      `the header ${headerName(header)} stands ${positions.length} times, at positions ` +
      `${listed(positions.map(String))}; choose one with nth(${shown(name)}, 1)`,
    reason: ({ positions, ...header }) =>
      `${positions.length} columns are called ${headerName(header)}, and only one can be read`,
  },
  'changed-header': {
    code: 'repeated-header',
    reason({ headerLine }) {
      const above = headerLine === undefined ? 'the first' : `that of line ${headerLine}`;
      return `this row is a header whose columns differ from ${above}, so the rows below it would be misread`;
    },
    remedy: () => 'read the two tables apart',
  },
  'row-lacks-header': {
    code: 'missing-header',
    reason: ({ header, suggestion }) =>
      `the row has no header ${shown(header)}${suggestion === undefined ? '' : `; did you mean ${shown(suggestion)}?`}`,
  },
  'mapping-not-object': wrongMapping(
    ({ given }) => `expected an object with a header or a position for each property, got ${shown(given)}`,
  ),
  'mapping-wrong-count': wrongMapping(
    ({ property, takesOne }) =>
      `${shown(property)} takes ${takesOne ? 'one header or position' : 'headers or positions'}`,
  ),
  'mapping-wrong-source': wrongMapping(
    ({ property, given }) => `${shown(property)} takes a header or a position from 0, got ${shown(given)}`,
  ),
  'mapping-unknown-property': wrongMapping(
    ({ property, suggestion }) =>
      `no column is called ${shown(property)}${suggestion === undefined ? '' : `; did you mean ${shown(suggestion)}?`}`,
  ),
  'mapping-beyond-header': {
    code: 'mapping',
    message: (params) => `mapping: ${beyondHeader(params)}`,
    reason: beyondHeader,
  },
};

/** Items with commas between, and a count in place of all but the first fifty. */
export function listed(items: readonly string[]): string {
  const others = items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '';
  return items.slice(0, MAX_LISTED).join(', ') + others;
}

function headerName({ names, occurrence }: HeaderNames): string {
  return names.map(shown).join(' or ') + (occurrence === undefined ? '' : ` (number ${occurrence})`);
}

function missingList({ missing }: HeaderKinds['missing-headers']): string {
  return listed(
    missing.map(
      ({ suggestion, ...header }) =>
        headerName(header) + (suggestion === undefined ? '' : ` (did you mean ${shown(suggestion)}?)`),
    ),
  );
}

function sheetNote({ sheet, sheets }: HeaderKinds['missing-headers']): string {
  return sheets ? ` in the sheet ${shown(sheet)}; the sheets are ${listed(sheets.map(shown))}` : '';
}

function wrongMapping<Params>(message: (params: Params) => string): Wording<Params, 'mapping'> {
  return {
    code: 'mapping',
    message: (params) => `mapping: ${message(params)}`,
    reason: () => 'the columns that were chosen cannot be used',
  };
}

function beyondHeader({ column, width }: HeaderKinds['mapping-beyond-header']): string {
  return `column ${column} is chosen, and the file has ${width}`;
}
