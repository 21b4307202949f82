import { Refusal } from '../../convert/refusal';
import { SheetCell } from '../../convert/sheet-cell';
import { isDate } from '../../kinds';
import { shown } from '../../printable';
import { plainCell } from '../../rows/cells';
import type { Cursor } from '../../rows/cursor';
import type { Subject } from '../issue-list';
import type { PlannedColumn } from '../plan';
import { runSteps, settled, valueFault } from './callbacks';
import { type Binding, BLANK, type Draft, type FieldReader, indexIn } from './field-reader';
import { freshCopy } from './fresh-copy';
import { retyped } from './retyped';

/** The position of a header that the file lacks. No row reaches it. */
export const ABSENT = 2 ** 30;

/** Stands for a value whose issue has been noted. */
const FAILED = Symbol('failed');
const ERROR_CELL = new Refusal('invalid', 'a value', 'the cell holds a spreadsheet error');
const UNJOINABLE = new Refusal('invalid', 'text to join');

/** The life of a value: read → trim → preprocess, or join → blank? → convert → enum → validate. */
export class ColumnReader implements FieldReader {
  readonly property: string;
  readonly shortcut: FieldReader['shortcut'];
  private readonly isAbsent: boolean;
  private readonly trims: boolean;

  constructor(
    private readonly column: PlannedColumn,
    private readonly positions: readonly number[],
    private readonly binding: Binding,
  ) {
    const { property, options, steps, isArray, codec } = column;
    this.property = property;
    this.isAbsent = positions.every((position) => position === ABSENT);
    this.trims = options.trim ?? true;
    const isOneCell = positions.length === 1 && positions[0] >= 0 && positions[0] < ABSENT;
    const isOnlyConverted =
      steps.length === 0 && !isArray && options.split === undefined && !options.validate;
    const kind = isOneCell && isOnlyConverted ? codec.shortcut : undefined;
    this.shortcut = kind && binding.blanks.allows(kind) ? { kind, position: positions[0] } : undefined;
  }

  read(row: Cursor, record: Draft): unknown {
    if (this.isAbsent) return this.defaultValue(row);
    const input = this.input(row, record);
    if (input === FAILED) return undefined;
    if (this.isBlank(input)) return this.blankValue(row);
    const value = this.converted(row, input);
    return value !== FAILED && this.isValid(row, value) ? value : undefined;
  }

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
      return runSteps(this.column.steps, input, this.binding.context, { line: row.line, record });
    } catch (cause) {
      this.binding.issues.addThrown('preprocess', this.subject(row, input), 'the preprocessor', cause);
      return FAILED;
    }
  }

  private joined(row: Cursor, cells: unknown[]): unknown {
    const filled = cells.filter((cell) => cell !== '');
    if (filled.length === 1) return filled[0];
    const texts = filled.map((cell) => (isDate(cell) ? cell.toJSON() : plainCell(cell)));
    const odd = texts.findIndex((text) => typeof text === 'object');
    const { join, split } = this.column.options;
    return odd < 0 ? texts.join(join ?? split ?? ' ') : this.refuse(row, UNJOINABLE, filled[odd]);
  }

  /** Cells that are all blank stay an array of `null`s, unless the column says what a blank means. */
  private isBlank(input: unknown): boolean {
    const { isArray, options, steps } = this.column;
    if (isArray && steps.length === 0 && this.positions.length > 1) {
      return (
        (options.required || options.default !== undefined) &&
        (input as unknown[]).every((cell) => cell === '')
      );
    }
    const { blanks } = this.binding;
    return (
      blanks.isBlank(input) ||
      (options.split !== undefined &&
        typeof input === 'string' &&
        this.parts(input).every((part) => blanks.isBlank(part)))
    );
  }

  private blankValue(row: Cursor): unknown {
    const { options } = this.column;
    if (options.default !== undefined) return this.defaultValue(row);
    if (!options.required) return BLANK;
    const cell = row.cell(indexIn(row, this.positions[0]));
    this.binding.issues.add(
      'required',
      this.subject(row, cell),
      'a value is required, and the cell is blank',
    );
    return undefined;
  }

  private defaultValue(row: Cursor): unknown {
    const given = this.column.options.default;
    if (typeof given !== 'function') return freshCopy(given);
    try {
      return settled((given as () => unknown)());
    } catch (cause) {
      this.binding.issues.addThrown('preprocess', this.subject(row, undefined), 'the default', cause);
      return undefined;
    }
  }

  private converted(row: Cursor, input: unknown): unknown {
    const { isArray, options, steps } = this.column;
    if (!isArray && options.split === undefined) return this.convert(row, input);
    const { blanks } = this.binding;
    const elements = isArray ? [input].flat() : this.parts(input).filter((part) => !blanks.isBlank(part));
    const isCellByCell = isArray && steps.length === 0;
    const values = elements.map((element, index) =>
      blanks.isBlank(element) ? null : this.convert(row, element, this.positions[isCellByCell ? index : 0]),
    );
    return values.includes(FAILED) ? FAILED : values;
  }

  private parts(input: unknown): unknown[] {
    const text = plainCell(input);
    const separator = this.column.options.split!;
    const parts =
      typeof text === 'string' && text.includes(separator) ? text.split(separator) : [input].flat();
    return parts.map((part) => (this.trims && typeof part === 'string' ? part.trim() : part));
  }

  private convert(row: Cursor, input: unknown, position?: number): unknown {
    const value = this.column.codec.read(input);
    return value instanceof Refusal ? this.refuse(row, value, input, position) : value;
  }

  private isValid(row: Cursor, value: unknown): boolean {
    const { validate } = this.column.options;
    if (validate === undefined) return true;
    const { issues, context } = this.binding;
    try {
      const fault = valueFault(validate, value, context);
      if (fault === undefined) return true;
      issues.add('validation', this.subject(row, value), `${fault} (got ${shown(value)})`);
    } catch (cause) {
      issues.addThrown('validation', this.subject(row, value), 'the validator', cause);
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
