export { attributes } from './conform/attributes';
export { conform } from './conform/conform';
export type { ConformOptions, Progress } from './conform/conform-options';
export { defineSchema, type Layout, type Schema } from './conform/define-schema';
export { toRows, type ToRowsOptions } from './conform/to-rows';
export type { ColumnType } from './convert/column-types';
export type { ConformWarning } from './doubts';
export {
  ConformistError,
  HeaderError,
  type Issue,
  type IssueCode,
  RowError,
  SchemaError,
  SourceError,
} from './errors';
export type { Input } from './files/input';
export { parseRows } from './files/parse-rows';
export type { ReadOptions } from './files/read-options';
export { readRows } from './files/read-rows';
export { type Destination, type WritableCell, type WriteOptions, writeRows } from './files/write/write-rows';
export { inspectFile } from './inspect/inspect-file';
export type { InspectedColumn, Inspection, InspectOptions } from './inspect/inspection';
export type { ColumnOptions, NestedOptions, RowInfo } from './schema/column-options';
export { column, nested, rest, virtual } from './schema/declarations';
export { Column, Nested, Preprocess, Rest, Virtual } from './schema/decorators';
export type { Definition, RecordOf, SchemaLike } from './schema/record-types';
export { anyOf, nth, type Source } from './schema/sources';
export type { AsyncSequence } from './sequence/async-sequence';
export type { Sequence } from './sequence/sequence';
// A consumer that emits declarations must be able to name every type that it infers.
export type { Attributes } from './conform/attributes';
export type { WrittenCell } from './convert/codec';
export type { AnyOf, Nth } from './schema/sources';
export type { Collected, Lined } from './sequence/base-sequence';
