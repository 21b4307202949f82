import type { WantedHeader } from '../plan/plan';
import { rawCells } from '../rows/cells';
import type { Cursor } from '../rows/cursor';
import { AnyOf } from '../schema/sources';
import { HeaderRow, looseName, nameOf, namesOf } from './header-row';
import { changedHeader } from './header-search';

const QUOTED_AFTER_MARK = /^\ufeff"(.*)"$/;

/** Recognises the header where it stands again further down, as it does in files that were joined. */
export class HeaderRepeats {
  /** The names that such a row can start with. */
  readonly labels: string[];
  private readonly rows: string[][];
  private readonly known: Set<string>;
  private readonly named: readonly WantedHeader[];

  constructor(
    private readonly header: HeaderRow,
    wanted: readonly WantedHeader[],
  ) {
    const rows =
      header.rows.length > 0 ? header.rows.map(({ cells }) => Array.from(cells, nameOf)) : [header.names];
    // One name, or figures alone, could as well be data.
    this.rows = rows
      .map(withoutBlankEnd)
      .filter((names) => names.filter(Boolean).length > 1 && names.some((name) => /\p{L}/u.test(name)));
    this.named = wanted.filter((each) => header.find(each).length > 0);
    const otherNames = this.named.filter(({ source }) => source instanceof AnyOf).flatMap(namesOf);
    this.labels = [...this.rows.flat().filter(Boolean), ...otherNames];
    this.known = new Set(this.labels.map(looseName));
  }

  /** Whether a row only repeats the header. Throws if it is a header whose columns stand elsewhere. */
  isRepeat(row: Cursor, firstFilled: number): boolean {
    if (!this.known.has(looseName(unmarkedName(row.cell(firstFilled))))) return false;
    const names = withoutBlankEnd(rawCells(row).map(unmarkedName));
    if (this.rows.some((own) => areAlike(own, names))) return true;
    const other = new HeaderRow(names, row.line);
    const filled = names.filter(Boolean);
    const isReordered = this.rows.some((own) => areAlike(inOrder(own.filter(Boolean)), inOrder(filled)));
    const held = this.named.map((each) => other.find(each)[0]);
    const holdsAllNames = !held.includes(undefined as never) && new Set(held).size > 1 && filled.some(isWord);
    if (isReordered || holdsAllNames) throw changedHeader(this.header, other);
    return false;
  }
}

/** A file that is appended to another brings its byte-order mark, which hides the quotes of its first cell. */
function unmarkedName(cell: unknown): string {
  return nameOf(typeof cell === 'string' ? cell.replace(QUOTED_AFTER_MARK, '$1') : cell);
}

/** Under the header `A,B`, the row `a,b` is more likely data. */
function areAlike(names: readonly string[], others: readonly string[]): boolean {
  const spelling = names.some(isWord) ? looseName : String;
  return names.length === others.length && names.every((name, at) => spelling(name) === spelling(others[at]));
}

function isWord(name: string): boolean {
  return name.length > 2;
}

function inOrder(names: readonly string[]): string[] {
  return names
    .map((name) => ({ name, key: looseName(name) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ name }) => name);
}

function withoutBlankEnd(names: string[]): string[] {
  return names.slice(0, names.findLastIndex(Boolean) + 1);
}
