import { type Blueprint, blueprintKey, type Field } from '../../schema/blueprint';
import { PropertyTypes } from '../../schema/property-types';
import { nestedBlueprint } from '../../schema/resolve-schema';
import type { Lookup } from './lookups';

/** A blueprint with what the entity tells about its columns: the cell of a lookup has the type of the name. */
export function entityBlueprint(root: Blueprint, lookups: readonly Lookup[]): Blueprint {
  function derive(blueprint: Blueprint, parentPath: string): Blueprint {
    const types = new PropertyTypes(blueprint.model, undefined);
    const fields = blueprint.fields.map((field): Field => {
      const path = parentPath + field.property;
      if (field.kind === 'virtual') return field;
      if (field.kind === 'nested') {
        const nested = nestedBlueprint(blueprint, field);
        const derived = derive(nested, `${path}.`);
        return derived === nested ? field : { ...field, target: () => ({ [blueprintKey]: derived }) };
      }
      const lookup = lookups.find((each) => each.path === path);
      if (!lookup || field.options.type) return field;
      // A DTO's own type stands, and its value is converted when it is looked up.
      const isTyped = field.isDecorated && (types.typeOf(field.property) ?? 'array') !== 'array';
      return isTyped ? field : { ...field, options: { ...field.options, type: lookup.type } };
    });
    return fields.every((field, at) => field === blueprint.fields[at]) ? blueprint : { ...blueprint, fields };
  }
  return lookups.length > 0 ? derive(root, '') : root;
}
