import type { ColumnType } from '../convert/column-types';
import type { ReadOptions } from '../files/read-options';
import type { ConformOptions } from '../plan/conform-options';
import type { SchemaLike } from '../schema/record-types';

/** The options of `inspectFile`: those of `readRows` and of `conform`. */
export interface InspectOptions extends ReadOptions, ConformOptions {
  /** The model whose columns are to be matched with the file's headers. */
  schema?: SchemaLike;
}

/** How one property of the schema would be read from the file. */
export interface InspectedColumn {
  /** As `mapping` names it: `price`, or `billing.zip` in a nested model. */
  property: string;
  type: ColumnType;
  /** Whether a blank cell is an issue. */
  required: boolean;
  /** The file's header that it reads; `undefined` if that is missing or stands twice. */
  header: string | undefined;
  /** For a missing header, an unused one that is spelt much like it. */
  suggestion: string | undefined;
}

/** What the start of a file shows. It is plain JSON. */
export interface Inspection {
  kind: 'text' | 'workbook';
  /** Of a text file's start. */
  encoding: string | undefined;
  /** Of delimited text. */
  colSep: string | undefined;
  /** The names of a workbook's sheets; none for text. */
  sheets: string[];
  /** The sheet that was read. */
  sheet: string | undefined;
  /** `undefined` if no row is a header. */
  headerLine: number | undefined;
  /** By position, with `''` for a blank. */
  headers: string[];
  /** The first ten rows of data, as text. */
  rows: string[][];
  /** One for each column of the schema; none without a schema. */
  columns: InspectedColumn[];
  /** The headers that no column of the schema reads; none without a schema. */
  unusedHeaders: string[];
}
