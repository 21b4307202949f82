import type { RowMapper } from '../record/row-mapper';
import type { Cursor } from '../rows/cursor';
import type { HeaderRow } from '../table/header-row';

/** The key of the option that makes a run one over a part of a file. */
export const filePart = Symbol('filePart');

/** What a run over the whole file would know at a stretch of its data rows. */
export interface FilePart {
  /** The file's, whose doubts have been raised. */
  readonly header: HeaderRow | undefined;
  /** Has seen the rows above that set a column's unit or the usual width. */
  readonly mapperAbove?: RowMapper;
  /** How many cells the first row of data fills, if it stands above. */
  readonly usualFill?: number;
  /** As many of the data rows below as tell whether the table ends here. */
  readonly rowsBelow?: readonly Cursor[];
}

/** The part that these options name, if any. */
export function filePartOf(options: object): FilePart | undefined {
  return (options as { [filePart]?: FilePart })[filePart];
}
