export { CSV } from './csv';
export type { FilterOptions } from './filter';
export { MalformedCsvError } from './malformed-csv-error';
export type { Converter, CsvOptions, FieldInfo, HeaderConverter, WriteConverter } from './settings';
export type { CsvReader } from './readers';
export type { CsvStream } from './readers';
export { Row } from './row';
export { Table, type TableMode } from './table';
export type { CsvWriter } from './writer';
