import { sourceError } from '../errors';
import type { Wait } from '../workbook/task';
import { createDecoder } from './decode/create-decoder';
import type { Decoder } from './decode/decoder';
import { isKnownEncoding, unicodeName } from './decode/encoding-names';
import type { TextDecoding } from './decode/text-decoding';
import type { ReadSettings } from './read-options';

/** Browsers read these as windows-1252, so pages that declare them hold its euro sign and quotes. */
const MEANS_1252 = /^(iso[-_]?8859-1|latin-?1|(us-)?ascii)$/i;

/** The settings under which to decode markup. The caller's `encoding` outranks the one that it declares. */
export function markupSettings(settings: ReadSettings, declared: string | undefined): ReadSettings {
  const isNamed = settings.encoding !== undefined && settings.encoding !== 'auto';
  if (isNamed || !declared || unicodeName(declared) || !isKnownEncoding(declared)) return settings;
  return { ...settings, encoding: MEANS_1252.test(declared) ? 'windows-1252' : declared };
}

/** The texts of a whole input, and between them any wait for the detector. It throws at bytes that have no reading. */
export function* decodeAll(decoding: TextDecoding, chunks: Iterable<Uint8Array>): Generator<string | Wait> {
  for (const chunk of chunks) if (!decoding.fault) yield yield* decoding.writeWaiting(chunk, false);
  if (!decoding.fault) yield yield* decoding.writeWaiting(new Uint8Array(0), true);
  checkDecoded(decoding);
}

function checkDecoded(decoder: Decoder): void {
  if (decoder.fault) throw sourceError('undecodable-workbook', { encoding: decoder.encoding });
}

/** Reads the texts of an old xls in the code page that the caller named, if any. */
export function codePageReader({
  encoding,
  fallbackEncoding,
}: ReadSettings): ((bytes: Uint8Array) => string) | undefined {
  const name = [encoding, fallbackEncoding].find((each) => each && each !== 'auto' && !unicodeName(each));
  if (!name) return undefined;
  return (bytes) => {
    const decoder = createDecoder(name);
    const text = decoder.write(bytes, true);
    checkDecoded(decoder);
    return text;
  };
}
