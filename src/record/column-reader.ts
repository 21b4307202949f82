import { keepsText } from '../convert/codecs';
import { isNumberType } from '../convert/column-types';
import { enumReader, typeReader } from '../convert/fast/by-type';
import { type FastReader, MAX_STRING_LENGTH } from '../convert/fast/fast-reader';
import { Refusal } from '../convert/refusal';
import { SheetCell } from '../convert/sheet-cell';
import { type Doubt, doubtOf } from '../doubts';
import { fastPaths } from '../fast-paths';
import { notationOf, type PlannedColumn } from '../plan/plan';
import { defaultMismatch } from '../plan/type-doubts';
import { type Cursor, plainCell } from '../rows/cursor';
import type { Blanks } from '../table/blanks';
import { isDate } from '../type-guards';
import { runSteps, settled, valueFault } from './callbacks';
import { ColumnHistory, listDoubt, NumberDoubts, textDoubt } from './cell-doubts';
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
  private readonly blanks: Blanks;
  /** Whether the cells stay text, and so may be what a spreadsheet has left of something else. */
  private readonly isText: boolean;
  /** Whether the rows are those of a workbook, whose cells have types. */
  private readonly isOfSheet: boolean;
  private readonly history: ColumnHistory;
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
    const { found, histories } = binding;
    this.blanks = binding.blanks.of(column);
    this.isText = (column.type ?? 'string') === 'string' && !options.enum;
    this.isOfSheet = found.kind === 'workbook';
    this.history = histories.get(path) ?? new ColumnHistory();
    histories.set(path, this.history);

    if (isNumberType(column.type)) this.numberDoubts = new NumberDoubts(column, found, this.history);
    this.fastReader = fastPaths.enabled ? fastReaderOf(column, this.numberDoubts) : undefined;
    this.fastPath = fastPaths.enabled ? this.findFastPath() : undefined;
  }

  read(row: Cursor, record: Draft): unknown {
    if (this.emptyIsBlank && row.cell(this.positions[0]) === '') return BLANK;
    return this.isAbsent ? this.defaultValue(row) : this.valueOf(row, record, this.input(row, record));
  }

  /** A column has no fast path if every cell needs `read`. */
  private findFastPath(): FastPath | undefined {
    const { positions, fastReader, blanks } = this;
    const { options, steps, isArray, codec, doubtResult, type, takesCells } = this.column;
    if (takesCells && positions.length === 1 && steps.length > 0) return undefined;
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
      history: this.isText && this.isOfSheet ? this.history : undefined,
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
    return value !== FAILED && !this.raiseCellDoubts(row, value) && this.isValid(row, value)
      ? value
      : undefined;
  }

  /** Raises the doubts about the cells of text and of lists, and says whether `strict` has refused one. */
  private raiseCellDoubts(row: Cursor, value: unknown): boolean {
    const {
      options: { split },
      steps,
      locale,
    } = this.column;
    if (!this.isText && split === undefined) return false;

    return this.positions.some((position) => {
      const given = row.cell(indexIn(row, position));
      if (this.blanks.isBlankCell(given)) return false;
      const cell = typeof given === 'string' ? given.trim() : given;
      const doubt =
        (split !== undefined && steps.length === 0 ? listDoubt(cell, split, locale) : undefined) ??
        (this.isText ? textDoubt(cell, this.binding.found) : undefined);
      if (this.isText && this.isOfSheet && steps.length === 0) this.watchMixedCells(row, cell, position);
      // A preprocessor may have dealt with the cell.
      return (
        doubt !== undefined &&
        (steps.length === 0 || holdsText(value, cell)) &&
        this.isRefused(row, doubt, cell, position)
      );
    });
  }

  private watchMixedCells(row: Cursor, cell: unknown, position: number): void {
    const { history, binding } = this;
    if (history.hasText && history.firstDate) return;
    if (typeof cell === 'string') history.hasText = true;
    else if (cell instanceof SheetCell && (cell.kind === 'date' || cell.kind === 'time'))
      history.firstDate ??= { line: row.line, column: indexIn(row, position), value: cell.text };
    const { hasText, firstDate } = history;
    if (!hasText || !firstDate) return;
    binding.doubts.raiseInRow(
      doubtOf('mixed-cells', { text: firstDate.value }),
      { ...firstDate, field: this.column },
      binding.issues,
    );
  }

  /** What there is to convert: the cell, several cells joined, or what the preprocessors give. */
  private input(row: Cursor, record: Draft): unknown {
    const { positions, column } = this;
    if (positions.length === 1 && !(column.takesCells && column.steps.length > 0)) {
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
    if (this.blanks.isBlank(cell)) return '';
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
    const { blanks } = this;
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
    const { blanks } = this;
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
    // A learnt shape could match one of the `nullValues`, if those have digits, or the `65+` that `'auto'` refuses.
    if (
      typeof input === 'string' &&
      !this.blanks.hasDigits &&
      !(this.column.auto && /\d ?[+＋]/.test(input) && this.numberDoubts)
    )
      fastReader?.learn?.(input);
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
  const { type, options, codec } = column;
  if (options.enum) return enumReader(options.enum, codec);
  return typeReader(type, notationOf(column), numberDoubts?.doubtsPoint);
}

/** Whether a value, or one of its elements, still has a cell's text in it. */
function holdsText(value: unknown, cell: unknown): boolean {
  const text = String(plainCell(cell)).toLowerCase();
  return [value].flat().some((each) => typeof each === 'string' && each.toLowerCase().includes(text));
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
