import { stringCodec } from '../convert/codecs';
import { Refusal } from '../convert/refusal';
import { SchemaError } from '../errors';
import {
  columnsOf,
  parentOf,
  type Plan,
  type PlannedColumn,
  type PlannedNested,
  type PlannedVirtual,
  restOf,
} from '../plan/plan';
import { shown } from '../printable';
import { type Cursor, ListCursor, plainCell } from '../rows/cursor';
import { markLayout } from '../schema/attributes';
import { classBlueprint } from '../schema/resolve-schema';
import { isThenable } from '../sequence/run';
import type { Blanks } from '../table/blanks';
import { cursorOn } from '../table/header-row';
import { runSteps } from './callbacks';
import { ColumnReader } from './column-reader';
import {
  ABSENT,
  type Binding,
  blankWithoutNull,
  type FieldReader,
  indexIn,
  positionsOf,
  type RecordBuilder,
} from './field-reader';
import { createBuilder } from './record-builder';

/** Whether the field gets a value under this header. A field whose headers the file lacks is left unassigned. */
function isAssigned(field: Plan['fields'][number], binding: Pick<Binding, 'header'>): boolean {
  if (field.kind === 'virtual') return field.steps.length > 0 || field.isRest;
  if (field.kind === 'column' && field.options.default !== undefined) return true;
  const positions = (field.kind === 'nested' ? columnsOf(field.plan) : [field]).flatMap((column) =>
    positionsOf(column, binding),
  );
  return positions.length === 0 || positions.some((position) => position !== ABSENT);
}

/** Turns a plan into the function that builds its records, now that the header is known. */
export function bindPlan(plan: Plan, binding: Binding, create?: () => object): RecordBuilder {
  const { blueprint, fields } = plan;
  const assigned = fields.filter((field) => isAssigned(field, binding));
  const rankOf = (field: Plan['fields'][number]): number =>
    field.kind !== 'virtual' ? 0 : field.isRest ? 1 : 2;
  const virtualsLast = assigned.toSorted((a, b) => rankOf(a) - rankOf(b));
  const readers = virtualsLast.map((field) => {
    if (field.kind === 'column') return new ColumnReader(field, positionsOf(field, binding), binding);
    if (field.kind === 'virtual') return virtualReader(field, binding);
    return field.by ? childrenReader(field, parentOf(plan), binding) : nestedReader(field, binding);
  });
  const { model } = blueprint;
  const keys = assigned.map(({ property }) => property);
  const onSetterError = ({ line }: Cursor, index: number, cause: unknown): void =>
    binding.issues.addThrown('assignment', { line, field: virtualsLast[index] }, cause);
  const start = {
    schema: blueprint,
    create: create && checked(create),
    model: model as (new () => object) | undefined,
    keys,
    isExposedEarly: assigned.some(
      (field) => field.kind === 'virtual' || (field.kind === 'column' && field.steps.length > 0),
    ),
    context: binding.context,
    onSetterError,
  };
  const build = createBuilder(start, readers);
  const classIdentifiesSchema = !create && (!model || classBlueprint(model) === blueprint);
  return classIdentifiesSchema ? build : (row) => markLayout(build(row), blueprint);
}

function checked(create: () => object): () => object {
  return () => {
    const record = create();
    if (typeof record === 'object' && record !== null && !isThenable(record)) return record;
    throw new SchemaError(`option "create" must give a record, and gave ${shown(record)}`);
  };
}

function nestedReader(field: PlannedNested, binding: Binding): FieldReader {
  const { property, plan, isRequired, lacksNull } = field;
  const build = bindPlan(plan, binding);
  const cells = cellsReadBy(plan, binding).filter(({ column }) => column);
  const [first] = cells.map(({ position }) => position).filter((position) => position !== ABSENT);
  return {
    property,
    read(row, record) {
      const isFilled = cells.some(
        ({ position, blanks }) => !blanks.isBlankCell(row.cell(indexIn(row, position))),
      );
      if (isFilled || cells.length === 0) return build(row);
      if (!isRequired && !lacksNull) return null;
      const subject = { line: row.line, column: indexIn(row, first), field };
      if (isRequired) return binding.issues.addRequired(subject);
      // Unlike a column, a nested model has always replaced an initial value with `null`.
      const blank = blankWithoutNull(binding.strict ? record[property] : undefined, subject, binding);
      return binding.strict ? blank : null;
    },
  };
}

/** A row gives a child if it fills a cell that only the children read. */
function childrenReader({ property, plan }: PlannedNested, parent: Plan, binding: Binding): FieldReader {
  const { group, blanks } = binding;
  const build = bindPlan(plan, binding);
  const shared = new Set(cellsReadBy(parent, binding).map(({ position }) => position));
  const own = cellsReadBy(plan, binding).filter(({ position }) => !shared.has(position));
  const cursor = new ListCursor();
  return {
    property,
    read() {
      group.childRows = group.rows.filter((held) => {
        const row = cursorOn(held, cursor);
        return own.length === 0
          ? blanks.firstFilled(row) >= 0
          : own.some((each) => !each.blanks.isBlankCell(row.cell(indexIn(row, each.position))));
      });
      return group.childRows.map((held) => build(cursorOn(held, cursor)));
    },
  };
}

/** A cell of a row, and what counts as blank there. A cell that goes to the rest has no column. */
export interface ReadCell {
  readonly position: number;
  readonly blanks: Blanks;
  readonly column?: PlannedColumn;
}

/** The cells that a plan reads under a header. */
export function cellsReadBy(
  plan: Plan,
  binding: Pick<Binding, 'header' | 'blanks' | 'positions'>,
): ReadCell[] {
  const { header, blanks, positions } = binding;
  const cells = columnsOf(plan).flatMap((column) =>
    positionsOf(column, binding).map((position): ReadCell => ({
      position,
      blanks: blanks.of(column),
      column,
    })),
  );
  const unread = restOf(plan)
    ? [...(header?.names.keys() ?? [])].filter((position) => !positions.includes(position))
    : [];
  return [...cells, ...unread.map((position) => ({ position, blanks }))];
}

function virtualReader(field: PlannedVirtual, binding: Binding): FieldReader {
  const { property, steps, codec, doubtResult } = field;
  const { issues, context } = binding;
  const readRest = field.isRest ? restReader(binding) : undefined;
  return {
    property,
    read(row, record) {
      const { line } = row;
      // The virtual would see a record with holes, and fail for a reason that is already reported.
      if (!issues.isEmpty) return undefined;
      try {
        const result = runSteps(steps, readRest ? readRest(row) : record[property], context, {
          line,
          record,
        });
        const doubt = doubtResult?.(result);
        if (doubt) binding.doubts.raiseInRow(doubt, { line, field }, issues);
        if (codec === undefined || typeof result !== 'string') return result;
        const value = result === '' ? null : codec.read(result);
        if (!(value instanceof Refusal)) return value;
        issues.addRefusal(value, { line, field, value: result });
      } catch (cause) {
        issues.addThrown('virtual', { line, field }, cause);
      }
      return undefined;
    },
  };
}

/** Makes the function that gives, by header, the filled cells of a row that no column reads. */
function restReader({ header, positions, blanks }: Binding): (row: Cursor) => Record<string, string> {
  const read = new Set(positions);
  const fromEnd = positions.filter((position) => position < 0);
  const keys = keysOf(header?.names ?? []);
  return (row) => {
    const entries: [string, string][] = [];
    for (let index = 0; index < row.width; index++) {
      if (read.has(index) || fromEnd.some((position) => indexIn(row, position) === index)) continue;
      const cell = row.cell(index);
      if (blanks.isBlankCell(cell)) continue;
      const text = stringCodec.read(cell);
      const value = typeof text === 'string' ? text.trim() : JSON.stringify(plainCell(cell));
      entries.push([keys[index] ?? unnamedKey(index), value]);
    }
    // Unlike assignment, this makes even `__proto__` a key like any other.
    return Object.fromEntries(entries);
  };
}

/** No cell may be lost, so a header that is blank or repeated gets a key of its own. */
function keysOf(names: readonly string[]): string[] {
  const taken = new Set(names);
  const counts = new Map<string, number>();
  return names.map((name, index) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name} (${count})`)) count++;
    counts.set(name, count);
    return name === '' ? unnamedKey(index) : count === 1 ? name : `${name} (${count})`;
  });
}

function unnamedKey(index: number): string {
  return `(column ${index + 1})`;
}
