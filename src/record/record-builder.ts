import { fastPaths } from '../fast-paths';
import { BLANK, type Draft, type FieldReader } from './field-reader';
import { quickValue } from './field-shortcut';
import { generateBuilder } from './generate-builder';
import type { RecordBuilder, RecordStart } from './record-start';

/** Makes the builder that runs these readers in turn. */
export function createBuilder(start: RecordStart, readers: readonly FieldReader[]): RecordBuilder {
  return (fastPaths.enabled ? generateBuilder(start, readers) : undefined) ?? loopBuilder(start, readers);
}

function loopBuilder(
  { create, model, keys, isSeenEarly, onRefusal }: RecordStart,
  readers: readonly FieldReader[],
): RecordBuilder {
  // Copying thousands of keys costs several times as much as adding each with its value.
  const startsEmpty = !create && !model && !isSeenEarly && !keys.some((key) => key in {});
  const template = startsEmpty ? {} : Object.fromEntries(keys.map((key) => [key, undefined]));
  return (row) => {
    const record = (create ? create() : model ? new model() : { ...template }) as Draft;
    for (let index = 0; index < readers.length; index++) {
      const { property, shortcut } = readers[index];
      try {
        const value = (shortcut && quickValue(row, shortcut)) ?? readers[index].read(row, record);
        if (value === BLANK) record[property] ??= null;
        else if (value !== undefined || startsEmpty) record[property] = value;
      } catch (cause) {
        onRefusal(row, index, cause);
      }
    }
    return record;
  };
}
