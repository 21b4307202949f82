import { keepsText } from '../convert/codecs';
import { isNumberType } from '../convert/column-types';
import { enumReader, typeReader } from '../convert/fast/by-type';
import { type FastReader, MAX_STRING_LENGTH } from '../convert/fast/fast-reader';
import { Refusal } from '../convert/refusal';
import { SheetCell } from '../convert/sheet-cell';
import type { Doubt } from '../doubts';
import { fastPaths } from '../fast-paths';
import type { PlannedColumn } from '../plan/plan';
import { defaultMismatch } from '../plan/type-doubts';
import { type Cursor, plainCell } from '../rows/cursor';
import type { Blanks } from '../table/blanks';
import { isDate } from '../type-guards';
import { runSteps, settled, valueFault } from './callbacks';
import {
  ABSENT,
  type Binding,
  BLANK,
  blankWithoutNull,
  type Draft,
  type FastPath,
  type FieldReader,
  indexIn,
} from './field-reader';
import type { Subject } from './issue-list';
import { ColumnUnits, NumberDoubts } from './number-doubts';
import { retyped } from './retyped';

/** Takes the place of a value whose issue has been noted. */
const FAILED = Symbol('failed');
const ERROR_CELL = new Refusal('sheet-error', 'value');
const UNJOINABLE = new Refusal('wrong-type', 'text-to-join');
const SEVERAL_NUMBERS = new Refusal('several-numbers', 'one-number');

/** Holds every rule of a column. The steps are: read → trim → preprocess, or join → blank? → convert → enum → validate. */
export class ColumnReader implements FieldReader {
  readonly property: string;
  readonly fastPath: FastPath | undefined;
  private readonly isAbsent: boolean;
  private readonly trims: boolean;
  /** Whether an empty cell is just blank. Most cells that no fast path reads are empty. */
  private readonly emptyIsBlank: boolean;
  private readonly numberDoubts: NumberDoubts | undefined;
  private readonly fastReader: FastReader | undefined;

  constructor(
    private readonly column: PlannedColumn,
    private readonly positions: readonly number[],
    private readonly binding: Binding,
  ) {
    const { property, path, options } = column;
    this.property = property;
    this.isAbsent = positions.every((position) => position === ABSENT);
    this.trims = options.trim ?? true;
    const hasBlankRules =
      options.required || options.default !== undefined || column.lacksNull || column.steps.length > 0;
    this.emptyIsBlank = positions.length === 1 && !hasBlankRules;
    if (isNumberType(column.type)) {
      const units = binding.units.get(path) ?? new ColumnUnits();
      binding.units.set(path, units);
      this.numberDoubts = new NumberDoubts(column, binding.found.dialect?.colSep, units);
    }
    this.fastReader = fastPaths.enabled ? fastReaderOf(column, this.numberDoubts) : undefined;
    this.fastPath = fastPaths.enabled ? this.findFastPath() : undefined;
  }

  read(row: Cursor, record: Draft): unknown {
    if (this.emptyIsBlank && row.cell(this.positions[0]) === '') return BLANK;
    return this.isAbsent ? this.defaultValue(row) : this.valueOf(row, record, this.input(row, record));
  }

  /** A column has no fast path if every cell needs `read`. */
  private findFastPath(): FastPath | undefined {
    const { positions, fastReader } = this;
    const { options, steps, isArray, codec, doubtResult, type } = this.column;
    const { blanks } = this.binding;
    if (isArray || options.split !== undefined || positions.length === 0) return undefined;
    if (positions.some((position) => position < 0 || position >= ABSENT)) return undefined;
    const isJoinedByDefault = positions.length > 1 && steps.length === 0 && options.join === undefined;
    if (this.numberDoubts && isJoinedByDefault) return undefined;
    const isUnchecked = !options.validate && (!doubtResult || type !== undefined);
    const readsFast = isUnchecked && fastReader !== undefined && !readsANullValue(fastReader, blanks);
    return {
      positions,
      join: options.join ?? ' ',
      steps,
      keepsText: isUnchecked && keepsText(codec),
      fastReader: readsFast ? fastReader : undefined,
      // The text of a stored value is not spelled, so it cannot be compared with the `nullValues`.
      readsStored: readsFast && fastReader.readStored !== undefined && !blanks.hasDigits,
      blanks,
      emptyIsBlank: this.emptyIsBlank,
      finish: (row, record, result, input) =>
        this.valueOf(row, record, result === FAILED ? result : this.unlessDoubted(row, result, input)),
      fail: (row, input, cause) => this.failed(row, input, cause),
    };
  }

  /** The steps that follow `input`. */
  private valueOf(row: Cursor, record: Draft, input: unknown): unknown {
    if (input === FAILED) return undefined;
    if (this.isBlank(input)) return this.blankValue(row, record);
    const value = this.converted(row, input);
    return value !== FAILED && this.isValid(row, value) ? value : undefined;
  }

  /** What there is to convert: the cell, several cells joined, or what the preprocessors give. */
  private input(row: Cursor, record: Draft): unknown {
    const { positions, column } = this;
    if (positions.length === 1) {
      const cell = this.cell(row, positions[0]);
      if (cell === FAILED || column.steps.length === 0) return cell;
      return retyped(this.preprocessed(row, record, plainCell(cell)), [cell]);
    }
    const cells = positions.map((position) => this.cell(row, position));
    if (cells.includes(FAILED)) return FAILED;
    if (column.steps.length > 0) return retyped(this.preprocessed(row, record, cells.map(plainCell)), cells);
    return column.isArray ? cells : retyped(this.joined(row, cells), cells);
  }

  /** A trimmed cell; `''` for any blank. */
  private cell(row: Cursor, position: number): unknown {
    let cell = row.cell(indexIn(row, position));
    if (this.trims && typeof cell === 'string') cell = cell.trim();
    if (this.binding.blanks.isBlank(cell)) return '';
    return cell instanceof SheetCell && cell.kind === 'error'
      ? this.refuse(row, ERROR_CELL, cell, position)
      : cell;
  }

  private preprocessed(row: Cursor, record: Draft, input: unknown): unknown {
    try {
      const result = runSteps(this.column.steps, input, this.binding.context, { line: row.line, record });
      return this.unlessDoubted(row, result, input);
    } catch (cause) {
      return this.failed(row, input, cause);
    }
  }

  private unlessDoubted(row: Cursor, result: unknown, input: unknown): unknown {
    return this.isRefused(row, this.column.doubtResult?.(result), input) ? FAILED : result;
  }

  private failed(row: Cursor, input: unknown, cause: unknown): typeof FAILED {
    this.binding.issues.addThrown('preprocessor', this.subject(row, input), cause);
    return FAILED;
  }

  private joined(row: Cursor, cells: unknown[]): unknown {
    const filled = cells.filter((cell) => cell !== '');
    if (filled.length === 1) return filled[0];
    const texts = filled.map((cell) => (isDate(cell) ? cell.toJSON() : plainCell(cell)));
    const odd = texts.findIndex((text) => typeof text === 'object');
    const { join, split } = this.column.options;
    if (this.numberDoubts && filled.length > 1 && (join ?? split) === undefined) {
      return this.refuse(row, SEVERAL_NUMBERS, texts);
    }
    return odd < 0 ? texts.join(join ?? split ?? ' ') : this.refuse(row, UNJOINABLE, filled[odd]);
  }

  /** Cells that are all blank stay an array of `null`s, unless the column says what a blank means. */
  private isBlank(input: unknown): boolean {
    const { isArray, options, steps, lacksNull } = this.column;
    if (isArray && steps.length === 0 && this.positions.length > 1) {
      return (
        (options.required || options.default !== undefined || (this.binding.strict && lacksNull)) &&
        (input as unknown[]).every((cell) => cell === '')
      );
    }
    const { blanks } = this.binding;
    return (
      blanks.isBlank(input) ||
      (options.split !== undefined &&
        typeof input === 'string' &&
        this.parts(input, options.split).every((part) => blanks.isBlank(part)))
    );
  }

  private blankValue(row: Cursor, record: Draft): unknown {
    const { options, lacksNull } = this.column;
    if (options.default !== undefined) return this.defaultValue(row);
    if (!options.required && !lacksNull) return BLANK;
    const subject = this.subject(row, row.cell(indexIn(row, this.positions[0])));
    if (options.required) return this.binding.issues.addRequired(subject);
    return blankWithoutNull(record[this.property], subject, this.binding);
  }

  private defaultValue(row: Cursor): unknown {
    const given = this.column.options.default;
    if (typeof given !== 'function') return freshCopy(given);
    try {
      const value = settled((given as () => unknown)());
      return this.isRefused(row, defaultMismatch(this.column, value), value) ? undefined : value;
    } catch (cause) {
      this.binding.issues.addThrown('default', this.subject(row, undefined), cause);
      return undefined;
    }
  }

  private converted(row: Cursor, input: unknown): unknown {
    const { isArray, options, steps } = this.column;
    if (!isArray && options.split === undefined) return this.convert(row, input);
    const { blanks } = this.binding;
    const elements =
      options.split === undefined
        ? [input].flat()
        : this.parts(input, options.split).filter((part) => !blanks.isBlank(part));
    const isCellByCell = isArray && steps.length === 0;
    const values = elements.map((element, index) =>
      blanks.isBlank(element) ? null : this.convert(row, element, this.positions[isCellByCell ? index : 0]),
    );
    return values.includes(FAILED) ? FAILED : values;
  }

  private parts(input: unknown, separator: string): unknown[] {
    const text = plainCell(input);
    const parts =
      typeof text === 'string' && text.includes(separator) ? text.split(separator) : [input].flat();
    return parts.map((part) => (this.trims && typeof part === 'string' ? part.trim() : part));
  }

  private convert(row: Cursor, input: unknown, position?: number): unknown {
    const { fastReader } = this;
    const fastValue = typeof input === 'string' ? fastReader?.readString(input) : undefined;
    if (fastValue !== undefined) return fastValue;
    const value = this.column.codec.read(input);
    if (value instanceof Refusal) return this.refuse(row, value, input, position);
    const doubt = this.numberDoubts?.about(input);
    if (doubt)
      return this.appearsInRow(row, input) && this.isRefused(row, doubt, input, position) ? FAILED : value;
    // A learnt shape could match one of the `nullValues`, if those have digits.
    if (typeof input === 'string' && !this.binding.blanks.hasDigits) fastReader?.learn?.(input);
    return value;
  }

  /** False for a number that a preprocessor has spelled itself, and whose notation is then known. */
  private appearsInRow(row: Cursor, input: unknown): boolean {
    if (this.column.steps.length === 0 || typeof input !== 'string') return true;
    const digits = /\d.*\d/.exec(input)?.[0] ?? input;
    return this.positions.some((position) => String(row.cell(indexIn(row, position))).includes(digits));
  }

  /** Raises a doubt, if there is one, and says whether `strict` has refused the value for it. */
  private isRefused(row: Cursor, doubt: Doubt | undefined, value: unknown, position?: number): boolean {
    const { doubts, issues } = this.binding;
    return doubt !== undefined && doubts.raiseInRow(doubt, this.subject(row, value, position), issues);
  }

  private isValid(row: Cursor, value: unknown): boolean {
    const { validate } = this.column.options;
    if (validate === undefined) return true;
    const { issues, context } = this.binding;
    try {
      const fault = valueFault(validate, value, context);
      if (fault === undefined) return true;
      issues.add(fault, this.subject(row, value));
    } catch (cause) {
      issues.addThrown('validator', this.subject(row, value), cause);
    }
    return false;
  }

  private refuse(row: Cursor, refusal: Refusal, value: unknown, position?: number): typeof FAILED {
    this.binding.issues.addRefusal(refusal, this.subject(row, value, position));
    return FAILED;
  }

  private subject(
    row: Cursor,
    value: unknown,
    position = this.positions.find((each) => each !== ABSENT),
  ): Subject {
    const index = position === undefined ? -1 : indexIn(row, position);
    return { line: row.line, column: index < 0 ? undefined : index, field: this.column, value };
  }
}

function fastReaderOf(column: PlannedColumn, numberDoubts: NumberDoubts | undefined): FastReader | undefined {
  const { type, options, locale, timeZone, codec } = column;
  if (options.enum) return enumReader(options.enum, codec);
  return typeReader(type, { format: options.format, locale, timeZone }, numberDoubts?.doubtsPoint);
}

/** Whether the reader would give a value for a blank. A text too long for `readString` may still be read in a file. */
function readsANullValue(reader: FastReader, { texts }: Blanks): boolean {
  return [...(texts ?? [])].some(
    (text) => text.length > MAX_STRING_LENGTH || reader.readString(text) !== undefined,
  );
}

/** Copies a default, since records must not share an object that one of them can change. */
function freshCopy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(freshCopy);
  if (isDate(value)) return new Date(value.getTime());
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, freshCopy(each)]));
}
