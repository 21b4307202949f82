import { ESCAPED } from '../delimited/record-scan';
import { fastPaths } from '../fast-paths';
import type { Cursor } from '../rows/cursor';
import {
  BLANK,
  type Draft,
  type FastPath,
  type FieldReader,
  type RecordBuilder,
  type RecordStart,
} from './field-reader';
import { generateBuilder, SURVIVES_TRIM } from './generated-builder';

/** It may be the guard of a formula, which the cursor drops. */
const APOSTROPHE = 0x27;

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  return (fastPaths.enabled ? generateBuilder(start, readers) : undefined) ?? loopBuilder(start, readers);
}

function loopBuilder(
  { create, model, keys, isExposedEarly, onSetterError }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  // Copying thousands of keys costs several times as much as adding each with its value.
  const startsEmpty = !create && !model && !isExposedEarly && !keys.some((key) => key in {});
  const template = startsEmpty ? {} : Object.fromEntries(keys.map((key) => [key, undefined]));
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property, fastPath } = readers[index];
      try {
        const value = (fastPath && fastValue(row, fastPath)) ?? readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined || startsEmpty) record[property] = value;
      } catch (cause) {
        onSetterError(row, index, cause);
      }
    }
    return record;
  };
}

/** The value of a single cell that is only converted, if its fast path reads it. Generated code spells this out. */
function fastValue(row: Cursor, path: FastPath): unknown {
  const { positions, steps, fastReader } = path;
  const position = positions[0];
  if (positions.length > 1 || steps.length > 0 || position >= row.width) return undefined;
  const { scanner, stored } = row;
  if (scanner !== undefined) {
    const { bounds, codes, text } = scanner;
    const slot = scanner.slotOf(position);
    const start = bounds[slot];
    const end = bounds[slot + 1];
    if (start === end || bounds[slot + 2] === ESCAPED) return undefined;
    if (!path.keepsText) return fastReader?.read(codes, start, end, text);
    const needsNoTrim =
      codes[start] !== APOSTROPHE && (SURVIVES_TRIM[codes[start]] & SURVIVES_TRIM[codes[end - 1]]) !== 0;
    return needsNoTrim ? unlessBlank(text.substring(start, end), path) : undefined;
  }
  const value = stored && path.readsStored ? fastReader?.readStored?.(stored, position) : undefined;
  if (value !== undefined) return value;
  const cell = row.cell(position);
  if (typeof cell !== 'string') return undefined;
  if (!path.keepsText) return fastReader?.readString(cell);
  return cell === cell.trim() ? unlessBlank(cell, path) : undefined;
}

function unlessBlank(text: string, { blanks }: FastPath): string | undefined {
  return blanks.isBlank(text) ? undefined : text;
}
