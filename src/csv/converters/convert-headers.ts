import { SchemaError } from '../../errors';
import { shown } from '../../printable';
import type { Header } from '../options';
import type { ConverterChain } from './converter-chain';

/** Headers after their converters, frozen so that rows can share them. */
export function convertHeaders(
  headers: readonly Header[],
  chain: ConverterChain,
  line: number,
): readonly Header[] {
  const converted = headers.map((header, index) => {
    const result = header === null ? null : chain.run(header, { index, line, header: null });
    // Any other value could not be asked for: a number, for one, is a position.
    if (result === null || typeof result === 'string') return result;
    throw new SchemaError(
      `a header converter must return a string, and gave ${shown(result)} for ${shown(header)}`,
    );
  });
  return Object.freeze(converted);
}
