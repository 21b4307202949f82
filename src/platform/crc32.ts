import { nativeCrc32 } from './compression';

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

/** The CRC-32 of these bytes, after those whose CRC-32 is `before`. */
export const crc32 = nativeCrc32 ?? portableCrc32;

/** `crc32` where the platform has none: in a browser, and before Node 20.15. */
export function portableCrc32(bytes: Uint8Array, before: number): number {
  let remainder = ~before;
  for (let at = 0; at < bytes.length; at++)
    remainder = TABLE[(remainder ^ bytes[at]) & 0xff] ^ (remainder >>> 8);
  return ~remainder >>> 0;
}
