export { enqueueImport, type EnqueuedImport } from './enqueue-import';
export type { EnqueueOptions } from './enqueue-options';
export { ImportPart, type RejectedRow } from './ledger-table';
export { type ImportDefinition, importProcessor, type PartCounts } from './import-processor';
export type { ImportStorage } from './stored-file';
export { importStatus, type ImportStatus, type PartFailure } from './import-status';
export type { ImportWarning } from './ledger-table';
