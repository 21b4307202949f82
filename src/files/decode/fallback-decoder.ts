import { concatBytes, isAscii, latin1Text } from '../../platform/bytes';
import { createDecoder } from './create-decoder';
import type { Decoder, DecodingFault } from './decoder';
import { Utf8Decoder, withoutUnfinishedCharacter } from './utf8-decoder';
import { isMostlyUtf8 } from './utf8-signs';

const EVIDENCE_SIZE = 1024 * 1024;

/**
 * Decodes UTF-8, or another encoding if the file is not UTF-8. The two agree on ASCII, so the choice waits for
 * the first other byte, and is made once, on the stretch that starts there.
 */
export class FallbackDecoder implements Decoder {
  private chosen: Decoder | undefined;
  private held: Uint8Array[] = [];
  private heldSize = 0;

  constructor(private readonly fallback: string) {}

  get encoding(): string {
    return this.chosen?.encoding ?? 'utf-8';
  }

  get fault(): DecodingFault | undefined {
    return this.chosen?.fault;
  }

  write(bytes: Uint8Array, isLast: boolean): string {
    if (this.chosen) return this.chosen.write(bytes, isLast);
    if (this.heldSize === 0 && isAscii(bytes)) return latin1Text(bytes);
    const asciiLength = this.heldSize === 0 ? bytes.findIndex((byte) => byte >= 0x80) : 0;
    const ascii = latin1Text(bytes.subarray(0, asciiLength));
    this.held.push(new Uint8Array(bytes.subarray(asciiLength)));
    this.heldSize += bytes.length - asciiLength;
    if (this.heldSize < EVIDENCE_SIZE && !isLast) return ascii;

    const held = concatBytes(this.held.splice(0));
    const evidence =
      held.length < EVIDENCE_SIZE ? held : withoutUnfinishedCharacter(held.subarray(0, EVIDENCE_SIZE));
    this.chosen = isMostlyUtf8(evidence) ? new Utf8Decoder() : createDecoder(this.fallback);
    return ascii + this.chosen.write(held, isLast);
  }
}
