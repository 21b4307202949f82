export { CSV } from './csv';
export type { FilterOptions } from './filter-options';
export { MalformedCsvError } from './malformed-csv-error';
export type { Converter, CsvOptions, FieldInfo, HeaderConverter, WriteConverter } from './options';
export type { CsvReader } from './read/csv-reader';
export type { CsvStream } from './read/csv-stream';
export { Row } from './row';
export { Table, type TableMode } from './table';
export type { CsvWriter } from './write/csv-writer';
