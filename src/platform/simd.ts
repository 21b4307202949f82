import { fastPaths } from '../fast-paths';
import { SIMD_BINARY } from './simd-binary';

/** The functions of simd.wat, and its memory of 256 KiB. Nothing is kept there between calls, so all share it. */
interface Simd {
  narrow(length: number, out: number): number;
  list(
    length: number,
    offset: number,
    separator: number,
    quote: number,
    maxLength: number,
    maxWidth: number,
    out: number,
  ): number;
  readonly bytes: Uint8Array;
  readonly codes: Uint16Array;
  readonly numbers: Int32Array;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => {
    exports: Pick<Simd, 'narrow' | 'list'> & { memory: { buffer: ArrayBuffer } };
  };
};

let instance: Simd | null | undefined;

/** The module, instantiated on first use; `null` where WebAssembly is missing or forbidden, or fast paths are off. */
export function simd(): Simd | null {
  if (!fastPaths.enabled) return null;
  return instance === undefined ? (instance = instantiate()) : instance;
}

function instantiate(): Simd | null {
  // The module's memory is little-endian on every processor.
  if (new Uint8Array(Uint16Array.of(1).buffer)[0] === 0) return null;
  try {
    const code = Uint8Array.from(atob(SIMD_BINARY), (character) => character.charCodeAt(0));
    const {
      narrow,
      list,
      memory: { buffer },
    } = new WebAssembly.Instance(new WebAssembly.Module(code)).exports;
    return {
      narrow,
      list,
      bytes: new Uint8Array(buffer),
      codes: new Uint16Array(buffer),
      numbers: new Int32Array(buffer),
    };
  } catch {
    return null;
  }
}
