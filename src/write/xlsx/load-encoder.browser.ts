import { XlsxEncoder } from './xlsx-encoder';

export function loadXlsxEncoder(): typeof XlsxEncoder {
  return XlsxEncoder;
}
