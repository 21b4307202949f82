export type { BatchTools, ImportChange, ImportOptions, LookupOptions } from './import-options';
export { importRows } from './import-rows';
export type { ImportFailure, ImportSummary } from './import-summary';
