import { sourceError, type SourceError } from '../errors';
import type { ForeignContent } from '../messages/sources';

/** The error for a workbook whose structure is broken. The technical `detail` is shown only to the programmer. */
export function damaged(detail: string, cause?: unknown): SourceError {
  return sourceError('damaged-workbook', { detail }, cause === undefined ? {} : { cause });
}

/** The error for a record or an element that is cut short, out of range or out of place. */
export function brokenStructure(cause?: unknown): SourceError {
  return damaged('its structure cannot be read', cause);
}

/** The error for content that is neither delimited text nor a workbook. */
export function foreignContent(content: ForeignContent, line?: number): SourceError {
  return sourceError('foreign-content', { content }, { line });
}
