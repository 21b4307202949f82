import { Refusal } from '../../convert/refusal';
import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import type { Cursor } from '../../rows/cursor';
import { classBlueprint } from '../../schema/class-blueprint';
import { isThenable } from '../../sequence/run';
import { markLayout } from '../attributes';
import { columnsOf, type Plan, type PlannedColumn, type PlannedNested, type PlannedVirtual } from '../plan';
import { runSteps } from './callbacks';
import { ABSENT, ColumnReader } from './column-reader';
import { type Binding, type FieldReader, indexIn } from './field-reader';
import { createBuilder, type RecordBuilder } from './record-builder';

/** Where a column's cells are under this header. */
export function positionsOf({ places }: PlannedColumn, { header }: Pick<Binding, 'header'>): number[] {
  return places.map((place) => (typeof place === 'number' ? place : (header?.find(place)[0] ?? ABSENT)));
}

/** Whether the field gets a value under this header. One whose headers the file lacks is left unassigned. */
export function isAssigned(field: Plan['fields'][number], binding: Pick<Binding, 'header'>): boolean {
  if (field.kind === 'virtual') return field.steps.length > 0;
  if (field.kind === 'column' && field.options.default !== undefined) return true;
  const positions = (field.kind === 'nested' ? columnsOf(field.plan) : [field]).flatMap((column) =>
    positionsOf(column, binding),
  );
  return positions.length === 0 || positions.some((position) => position !== ABSENT);
}

/** Turns a plan into the function that builds its records, now that the header is known. */
export function bindPlan(
  { blueprint, fields }: Plan,
  binding: Binding,
  create?: () => object,
): RecordBuilder {
  const assigned = fields.filter((field) => isAssigned(field, binding));
  const virtualsLast = assigned.toSorted(
    (a, b) => Number(a.kind === 'virtual') - Number(b.kind === 'virtual'),
  );
  const readers = virtualsLast.map((field) => {
    if (field.kind === 'column') return new ColumnReader(field, positionsOf(field, binding), binding);
    return field.kind === 'nested' ? nestedReader(field, binding) : virtualReader(field, binding);
  });
  const { model } = blueprint;
  const keys = assigned.map(({ property }) => property);
  const onRefusal = ({ line }: Cursor, index: number, cause: unknown): void =>
    binding.issues.addThrown('validation', { line, field: virtualsLast[index] }, 'the assignment', cause);
  const start = {
    schema: blueprint,
    create: create && checked(create),
    model: model as (new () => object) | undefined,
    keys,
    onRefusal,
  };
  const build = createBuilder(start, readers);
  const recordsTellTheirSchema = !create && (!model || classBlueprint(model) === blueprint);
  return recordsTellTheirSchema ? build : (row) => markLayout(build(row), blueprint);
}

function checked(create: () => object): () => object {
  return () => {
    const record = create();
    if (typeof record === 'object' && record !== null && !isThenable(record)) return record;
    throw new SchemaError(`option "create" must give a record, and gave ${shown(record)}`);
  };
}

function nestedReader({ property, plan }: PlannedNested, binding: Binding): FieldReader {
  const build = bindPlan(plan, binding);
  const positions = columnsOf(plan).flatMap((column) => positionsOf(column, binding));
  return {
    property,
    read(row) {
      const isFilled = positions.some(
        (position) => !binding.blanks.isBlankCell(row.cell(indexIn(row, position))),
      );
      return isFilled || positions.length === 0 ? build(row) : null;
    },
  };
}

function virtualReader(field: PlannedVirtual, { issues, context }: Binding): FieldReader {
  const { property, steps, codec } = field;
  return {
    property,
    read({ line }, record) {
      // It would see a record with holes, and fail for a reason that is already reported.
      if (!issues.isEmpty) return undefined;
      try {
        const result = runSteps(steps, record[property], context, { line, record });
        if (codec === undefined || typeof result !== 'string') return result;
        const value = result === '' ? null : codec.read(result);
        if (!(value instanceof Refusal)) return value;
        issues.addRefusal(value, { line, field, value: result });
      } catch (cause) {
        issues.addThrown('preprocess', { line, field }, 'the virtual', cause);
      }
      return undefined;
    },
  };
}
