// The code that a page downloads only with its first file. It is reached through `platform/deferred`.

// These only save time, and every result is the same without them.
export { inPlaceReaderOf, quickValue, shortcutOf } from './build/field-shortcut';
export { generateBuilder } from './build/generate-builder';
export { LabelFilter } from './label-filter';
// For the cells of a workbook.
export { retyped } from './build/retyped';
// For what only a survey of the rows can tell: `locale: 'auto'`, and the header under a `mapping` of positions.
export { autoCodec } from '../survey/auto-codec';
export { findHeader } from '../survey/find-header';
export { AutoLocale } from './auto-locale/auto-locale';
