import { sourceError, SourceError } from '../../errors';
import { openUnpacker, unpackAtOnce } from '../../platform/compression';
import { crc32 } from '../../platform/crc32';
import type { ByteSource, Unpacking } from '../../platform/shared';
import { shown } from '../../printable';
import { HeldBytes } from '../byte-source';
import { damaged } from '../faults';
import { awaited, type Task, type Wait } from '../task';
import type { UnpackBudget } from '../unpack-budget';
import { packedBytes, type ZipEntry } from './zip-directory';

const [STORED, DEFLATED] = [0, 8];
/** Deflate cannot do better, so a larger declared size is false. */
const MAX_DEFLATE_RATIO = 1032;
const SUSPICIOUS_RATIO = 100;
/**
 * A piece is small enough for its text to stay out of the large-object heap, and for its scan to block only
 * briefly.
 */
const PIECE_SIZE = 1 << 16;
/** Large enough that the round trips to zlib's thread cost little. */
const INFLATE_SIZE = 1 << 18;
/** Replaces a piece that would pass the limit, and so was not inflated. */
const TOO_LARGE = Symbol('too large');

/** Whether what is made of a part stays in memory, or passes through. */
export type PartUse = 'held' | 'streamed';

/** Unpacks the files of a zip archive within a budget, and checks their checksums. */
export class ZipArchive {
  private readonly byName: Map<string, ZipEntry>;
  /** How much of each part has counted against the budget, so that reading it again costs nothing more. */
  private readonly charged = new Map<ZipEntry, number>();
  private readonly finished = new Set<ZipEntry>();
  /** The parts that share their name with another of different content. Programs disagree on which counts. */
  private readonly conflicting = new Set<ZipEntry>();

  constructor(
    private readonly source: ByteSource,
    readonly entries: ZipEntry[],
    readonly budget: UnpackBudget,
    /** Without waiting, Node can only inflate a part whole, which then counts as held in memory. */
    private readonly canWait: boolean,
  ) {
    this.byName = new Map(entries.map((entry) => [entry.name.toLowerCase(), entry]));
    for (const entry of entries) {
      const last = this.find(entry.name);
      if (last && last.checksum !== entry.checksum) this.conflicting.add(entry).add(last);
    }
  }

  /** The entry with this name, in any case. */
  find(name: string): ZipEntry | undefined {
    return this.byName.get(name.toLowerCase());
  }

  /** Calls `take` with each piece of an entry's content until it gives `false`, or only measures it. True at the end. */
  *unpack<Step>(
    entry: ZipEntry,
    use: PartUse,
    take?: (piece: Uint8Array) => Generator<Step, boolean | void> | boolean | void,
  ): Generator<Step | Wait, boolean> {
    const { declaredSize, packedSize, name } = entry;
    if (take && this.conflicting.has(entry)) throw damaged(`it has two parts called ${shown(name)}`);
    const isCharged = use === 'held' || this.budget.isExplicit || !this.canWait;
    const maxSize = isCharged ? this.budgetFor(entry) : this.budget.streamedLimit(packedSize);
    const tooLarge = (): SourceError => this.budget.exceeded(isCharged ? undefined : maxSize);
    if (declaredSize > maxSize && declaredSize <= packedSize * MAX_DEFLATE_RATIO) throw tooLarge();
    const packed = yield* packedBytes(this.source, entry);
    let [size, taken, checksum] = [0, 0, 0];
    const pieces = this.piecesOf(
      entry,
      { size: packed.size, read: (start, end) => packed.read(start, (taken = end)) },
      maxSize,
    );
    try {
      for (let piece; (piece = yield* nextPiece(pieces));) {
        if (
          piece === TOO_LARGE ||
          (size += piece.length) > (isCharged ? maxSize : this.budget.streamedLimit(taken))
        )
          throw tooLarge();
        if (isCharged) this.charge(entry, size);
        // Inflating alone shows several times sooner whether a suspicious part is too large.
        if (take && this.canWait && size > taken * SUSPICIOUS_RATIO && !this.finished.has(entry))
          yield* this.unpack<never>(entry, use);
        checksum = crc32(piece, checksum);
        for (let at = 0; at < piece.length; at += PIECE_SIZE) {
          const outcome = take?.(piece.subarray(at, at + PIECE_SIZE));
          if ((typeof outcome === 'object' ? yield* outcome : outcome) === false) return false;
          yield;
        }
      }
    } finally {
      void pieces.return?.();
    }
    if (checksum !== entry.checksum) throw damaged(`its part ${shown(name)} fails its checksum`);
    this.finished.add(entry);
    return true;
  }

  /** An entry's whole content. */
  *bytesOf(entry: ZipEntry): Task<Uint8Array> {
    const held = new HeldBytes();
    yield* this.unpack<never>(entry, 'held', (piece) => held.add(piece));
    return held.read(0, held.size);
  }

  /** A limit that the caller set is about the whole archive, so the parts that nothing reads are measured too. */
  *measureRest(): Task<void> {
    if (!this.budget.isExplicit) return;
    for (const entry of this.entries) {
      try {
        if (!this.finished.has(entry)) yield* this.unpack<never>(entry, 'streamed');
      } catch (error) {
        // Damage does no harm in a part that nothing reads.
        if (!(error instanceof SourceError) || error.code !== 'workbook') throw error;
      }
    }
  }

  private budgetFor(entry: ZipEntry): number {
    return this.budget.left + (this.charged.get(entry) ?? 0);
  }

  private charge(entry: ZipEntry, size: number): void {
    const more = size - (this.charged.get(entry) ?? 0);
    if (more <= 0) return;
    this.charged.set(entry, size);
    this.budget.spend(more);
  }

  private piecesOf({ name, isEncrypted, method }: ZipEntry, packed: ByteSource, maxSize: number): Pieces {
    if (isEncrypted) throw sourceError('password-protected', { format: 'zip' });
    if (method !== STORED && method !== DEFLATED) throw sourceError('unknown-zip-method', { method });
    if (method === STORED || packed.size === 0) return storedPieces(packed);
    const unpacking: Unpacking = {
      format: 'deflate-raw',
      chunkSize: INFLATE_SIZE,
      errorOf: (cause) => damaged(`its part ${shown(name)} cannot be unpacked`, cause),
    };
    return this.canWait ? inflatedPieces(packed, unpacking) : inflatedWhole(packed, unpacking, maxSize);
  }
}

type Inflated = Uint8Array | typeof TOO_LARGE;
type Piece = Inflated | Promise<Uint8Array>;
type Pieces = Iterator<Piece> | AsyncIterator<Piece>;

function* storedPieces(packed: ByteSource): Generator<Piece> {
  for (let at = 0; at < packed.size; at += PIECE_SIZE) {
    yield packed.read(at, Math.min(at + PIECE_SIZE, packed.size));
  }
}

async function* inflatedPieces(packed: ByteSource, unpacking: Unpacking): AsyncGenerator<Piece> {
  const unpacker = openUnpacker(unpacking);
  try {
    for (let at = 0; at < packed.size; at += INFLATE_SIZE) {
      yield* unpacker.unpack(await packed.read(at, Math.min(at + INFLATE_SIZE, packed.size)));
    }
    yield* unpacker.unpack(undefined);
  } finally {
    unpacker.close();
  }
}

/** A caller that cannot wait has its bytes in memory. */
function* inflatedWhole(packed: ByteSource, unpacking: Unpacking, maxSize: number): Generator<Piece> {
  yield unpackAtOnce(unpacking, packed.read(0, packed.size) as Uint8Array, maxSize + 1) ?? TOO_LARGE;
}

function* nextPiece(pieces: Pieces): Task<Inflated | undefined> {
  const step = yield* awaited(pieces.next());
  return step.done ? undefined : yield* awaited(step.value);
}
