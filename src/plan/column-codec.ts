import { autoCodec } from '../convert/auto-notation';
import type { Codec } from '../convert/codec';
import { createCodec } from '../convert/codecs';
import { createEnumCodec } from '../convert/enum';
import type { Plan, PlannedColumn, SettledLocales } from './plan';

/** The value of `locale` that leaves the notation to the file. */
export const AUTO_LOCALE = 'auto';

/** The key of the option with which a run takes `SettledLocales` in place of settling its own. */
export const settledLocales = Symbol('settledLocales');

type CodecParts = Pick<PlannedColumn, 'type' | 'options' | 'locale' | 'timeZone' | 'auto'>;

/** The codec for a column's value or, in an array, for each element. */
export function columnCodec({ type, options, locale, timeZone, auto }: CodecParts): Codec {
  const typeCodec =
    type && (auto ? autoCodec : createCodec)(type, { format: options.format, locale, timeZone });
  return options.enum ? createEnumCodec(options.enum, typeCodec) : (typeCodec ?? createCodec('raw', {}));
}

/** The plan with these columns settled. */
export function withLocales(plan: Plan, locales: SettledLocales): Plan {
  const fields = plan.fields.map((field): Plan['fields'][number] => {
    if (field.kind === 'nested') return { ...field, plan: withLocales(field.plan, locales) };
    if (field.kind !== 'column' || field.auto !== 'open' || !Object.hasOwn(locales, field.path)) return field;
    const settled = { ...field, auto: 'settled', locale: locales[field.path] ?? undefined } as const;
    return { ...settled, codec: columnCodec(settled) };
  });
  return { ...plan, fields };
}
