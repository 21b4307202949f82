import { printable } from '../printable';
import type { Blueprint } from '../schema/blueprint';
import type { ConformWarning } from '../doubts';
import type { ConformOptions } from './conform-options';
import type { Plan } from './plan';

type Listener = NonNullable<ConformOptions['onWarning']>;

const emitWarning: Listener = (warning) => process.emitWarning(warning);
const toldOfTypes = new WeakMap<Listener, WeakSet<Blueprint>>();

function warning(code: ConformWarning['code'], message: string, line?: number): ConformWarning {
  return Object.assign(new Error(message), { name: 'ConformistWarning', code, line, reason: message });
}

/** Says which decorated properties stay text for want of a type. Each listener hears it once for a class. */
export function warnOfUnknownTypes({ blueprint, fields }: Plan, listener = emitWarning): void {
  const properties = fields.flatMap((field) => {
    if (field.kind === 'nested') warnOfUnknownTypes(field.plan, listener);
    const isUnknown =
      field.kind === 'column' && !field.type && field.steps.length === 0 && !field.options.enum;
    return isUnknown ? [field.property] : [];
  });
  const told = toldOfTypes.get(listener) ?? new WeakSet();
  if (properties.length === 0 || told.has(blueprint)) return;
  toldOfTypes.set(listener, told.add(blueprint));
  const message =
    `${blueprint.model?.name}: the type of ${properties.join(', ')} cannot be read, so the cells stay text. ` +
    "A union such as `number | null` hides it, and so does a compiler without emitDecoratorMetadata. Name it, as in @Column(0, { type: 'number' }).";
  listener(warning('unknown-type', message));
}

/** Says that the last row looks like a sum of the others. */
export function warnOfTotalRow(line: number, text: string, listener = emitWarning): void {
  const message = `line ${line}: the last row starts with "${printable(text)}" and was read as data; if it is a total, leave it out with skipIf`;
  listener(warning('total-row', message, line));
}
