export type { BatchTools, ImportChange, ImportOptions, LookupOptions } from './import-options';
export { type ExportOptions, exportRows } from './export/export-rows';
export { importRows } from './import-rows';
export type { ImportFailure, ImportSummary } from './import-summary';
