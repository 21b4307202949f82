import { isCodePage } from '../../platform/code-page-names';

/** `utf-8`, `utf-16`, `utf-32be` and so on for any spelling of a Unicode encoding's name. */
export function unicodeName(name: string): string | undefined {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, '');
  const match = /^utf(8|(?:16|32)(?:le|be)?)(?:sig|bom)?$/.exec(
    plain.replace('ucs2', 'utf16').replace('ucs4', 'utf32'),
  );
  return match ? `utf-${match[1]}` : undefined;
}

/** Whether `createDecoder` takes this name. */
export function isKnownEncoding(name: string): boolean {
  return unicodeName(name) !== undefined || isCodePage(name);
}
