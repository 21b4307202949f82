import { headerError, type HeaderError } from '../errors';
import type { WantedHeader } from '../plan/plan';
import { type Cursor, rawCells } from '../rows/cursor';
import { AnyOf } from '../schema/sources';
import { HeaderRow, looseName, nameOf, namesOf } from './header-row';

const QUOTED_AFTER_MARK = /^\ufeff"(.*)"$/;

/**
 * How a row compares with the header: it is the header again, is a header with other columns or another order, only has
 * two or more of the header's names, or is unlike it.
 */
type Likeness = 'same' | 'changed' | 'similar' | 'unlike';

/** Recognises the header where it comes again further down, as it does in files that were joined. */
export class HeaderRepeats {
  /** The loose names that a repeated header can start with. */
  readonly labels: ReadonlySet<string>;
  private readonly rows: string[][];
  private readonly named: readonly WantedHeader[];

  constructor(
    private readonly header: HeaderRow,
    wanted: readonly WantedHeader[],
  ) {
    const rows = header.rows.length > 0 ? header.rows.map(({ cells }) => cells.map(nameOf)) : [header.names];
    // One name, or figures alone, could as well be data.
    this.rows = rows
      .map(withoutBlankEnd)
      .filter((names) => names.filter(Boolean).length > 1 && names.some((name) => /\p{L}/u.test(name)));
    this.named = wanted.filter((each) => header.find(each).length > 0);
    const otherNames = this.named.filter(({ source }) => source instanceof AnyOf).flatMap(namesOf);
    this.labels = new Set([...this.rows.flat().filter(Boolean), ...otherNames].map(looseName));
  }

  /** `firstFilled` is the position of the row's first cell that is not blank. */
  compare(row: Cursor, firstFilled: number): Likeness {
    if (!this.labels.has(looseName(repeatedName(row.cell(firstFilled))))) return 'unlike';
    const names = namesIn(row);
    if (this.rows.some((own) => areAlike(own, names))) return 'same';

    const filled = names.filter(Boolean);
    const isReordered = this.rows.some((own) => areAlike(sorted(own.filter(Boolean)), sorted(filled)));
    const other = new HeaderRow(names, row.line);
    const positions = this.named.map((each) => other.find(each).at(0));
    const holdsAllNames =
      !positions.includes(undefined) && new Set(positions).size > 1 && filled.some(isWord);
    if (isReordered || holdsAllNames) return 'changed';
    return filled.filter((name) => this.labels.has(looseName(name))).length > 1 ? 'similar' : 'unlike';
  }

  /** The error for a row that is a changed header. */
  errorFor(row: Cursor): HeaderError {
    const params = { headerLine: this.header.line };
    return headerError({ kind: 'changed-header', params }, { found: namesIn(row), line: row.line });
  }
}

function namesIn(row: Cursor): string[] {
  return withoutBlankEnd(rawCells(row).map(repeatedName));
}

/** A file that is appended to another brings its byte-order mark, which hides the quotes of its first cell. */
function repeatedName(cell: unknown): string {
  return nameOf(typeof cell === 'string' ? cell.replace(QUOTED_AFTER_MARK, '$1') : cell);
}

/** Case counts where no name is a word: under the header `A,B`, the row `a,b` is more likely data. */
function areAlike(names: readonly string[], others: readonly string[]): boolean {
  const spelling = names.some(isWord) ? looseName : String;
  return names.length === others.length && names.every((name, at) => spelling(name) === spelling(others[at]));
}

function isWord(name: string): boolean {
  return name.length > 2;
}

function sorted(names: readonly string[]): string[] {
  return names
    .map((name) => ({ name, key: looseName(name) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ name }) => name);
}

function withoutBlankEnd(names: string[]): string[] {
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}
