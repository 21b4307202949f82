import { createCodec } from '../../convert/codecs';
import { type Doubt, doubtOf } from '../../doubts';
import {
  type Blueprint,
  type Field,
  labelOf,
  type NestedDeclaration,
  type VirtualDeclaration,
} from '../../schema/blueprint';
import { PropertyTypes } from '../../schema/property-types';
import { nestedBlueprint } from '../../schema/resolve-schema';
import { strictError } from '../doubts/doubt-reporter';
import { typeDoubts } from '../doubts/type-doubts';
import { columnsOf, type Plan, type PlannedField, type PlannedNested, type PlannedVirtual } from '../plan';
import { AUTO_LOCALE, settledLocales, withLocales } from './column-codec';
import { Mapping } from './mapping';
import { planColumn } from './plan-column';
import type { PlanOptions, Scope } from './scope';

/**
 * Plans a blueprint that `resolveSchema` has checked. `isOptional` names the properties, by path, that count as
 * `required: false` unless they say otherwise.
 */
export function planOf(
  root: Blueprint,
  options: PlanOptions,
  isOptional: (path: string) => boolean = () => false,
): Plan {
  const mapping = new Mapping(options.mapping);
  const plan = planAt(root, {
    root,
    options,
    mapping,
    isOptional,
    types: new PropertyTypes(root.model, options.create),
    parentPath: '',
    prefix: '',
    offset: 0,
  });
  mapping.checkProperties(columnsOf(plan).map(({ path }) => path));
  const locales = options[settledLocales];
  return locales ? withLocales(plan, locales) : plan;
}

function planAt(blueprint: Blueprint, scope: Scope): Plan {
  const fields = blueprint.fields.map((field): Plan['fields'][number] => {
    const path = scope.parentPath + field.property;
    const named = { property: field.property, path, label: labelOf(scope.root.model, path) };
    if (field.kind === 'column') return planColumn(field, named, scope);
    return field.kind === 'virtual'
      ? planVirtual(field, named, scope)
      : planNested(blueprint, field, named, scope);
  });
  const found: Doubt[] = typeDoubts(blueprint, fields, scope.types, scope.options.strict ?? false);
  if (scope.options.strict && found.length > 0) throw strictError(found[0]);

  const readsHeader = fields.some((field, at) => {
    if (field.kind !== 'column') return field.kind === 'nested' ? field.plan.readsHeader : field.isRest;
    const declared = blueprint.fields[at];
    const sources = [...field.places, ...(declared.kind === 'column' ? declared.sources : [])];
    return sources.some((source) => typeof source !== 'number');
  });
  return { blueprint, fields, readsHeader, doubts: found };
}

function planVirtual(
  { property, steps, isDecorated, isRest = false }: Field<VirtualDeclaration>,
  named: PlannedField,
  { options: { locale, timeZone, strict }, types }: Scope,
): PlannedVirtual {
  const isComputed = isDecorated && steps.length > 0;
  const type = isComputed ? types.typeOf(property) : undefined;
  const isConverted = type !== undefined && type !== 'array' && type !== 'string';
  const isUnknown = strict && isComputed && !type && types.recordOf(property) === 'nothing';
  return {
    ...named,
    kind: 'virtual',
    steps,
    // Its text comes from the program, of which the file proves nothing.
    codec: isConverted
      ? createCodec(type, { locale: locale === AUTO_LOCALE ? undefined : locale, timeZone })
      : undefined,
    isRest,
    doubtResult: isUnknown
      ? (result) =>
          typeof result === 'string'
            ? doubtOf('unknown-result-type', { label: named.label, isVirtual: true })
            : undefined
      : undefined,
  };
}

function planNested(
  parent: Blueprint,
  field: Field<NestedDeclaration>,
  named: PlannedField,
  scope: Scope,
): PlannedNested {
  const { prefix = '', offset = 0, required } = field.options;
  const blueprint = nestedBlueprint(parent, field);
  const plan = planAt(blueprint, {
    ...scope,
    types: new PropertyTypes(blueprint.model, undefined),
    parentPath: `${named.path}.`,
    prefix: scope.prefix + prefix,
    offset: scope.offset + offset,
  });
  const isUnstated = field.isDecorated && required === undefined && !scope.isOptional(named.path);
  const lacksNull = isUnstated && scope.types.recordOf(field.property) === 'exact';
  return { ...named, kind: 'nested', plan, isRequired: required ?? false, lacksNull };
}
