import { concatBytes, utf8Bytes } from '../../platform/bytes';
import type { Decoder, DecodingFault } from './decoder';
import { Evidence } from './evidence';
import { rankCodePages } from './rank-code-pages';
import { Utf8Decoder } from './utf8-decoder';
import { isClearlyUtf8, seemsUtf8 } from './utf8-signs';

const EVIDENCE_SIZE = 4096;
/** A stream that stalls holds the error back, so little is asked for. */
const EVIDENCE_LINES = 20;
const KEPT_LENGTH = 1024;

/** Decodes UTF-8. Where the text is something else, it reads a few lines on, so that its fault can say what. */
export class DiagnosingDecoder implements Decoder {
  readonly encoding = 'utf-8';
  fault: DecodingFault | undefined;
  resume: Decoder['resume'];
  private readonly inner = new Utf8Decoder();
  private readonly evidence = new Evidence(EVIDENCE_SIZE);
  private lines = 0;
  /** The end of the text before the fault. */
  private before = '';
  /** By how much the bytes so far outnumber the characters. */
  private surplus = 0;

  write(bytes: Uint8Array, isLast: boolean): string {
    if (this.inner.fault) {
      this.weigh(bytes, isLast);
      return '';
    }
    const text = this.inner.write(bytes, isLast);
    this.before = (text.length < KEPT_LENGTH ? this.before + text : text).slice(-KEPT_LENGTH);
    this.surplus += bytes.length - this.inner.unread.length - text.length;
    if (this.inner.fault) this.weigh(this.inner.unread, isLast);
    return text;
  }

  private weigh(bytes: Uint8Array, isLast: boolean): void {
    const { evidence } = this;
    for (const line of evidence.add(bytes, isLast)) {
      if (line.length > 1 && ++this.lines === EVIDENCE_LINES) break;
    }
    if (!isLast && !evidence.isFull && this.lines < EVIDENCE_LINES) return;
    const before = utf8Bytes(this.before);
    const sample = concatBytes([before, evidence.shown]);
    const wasUtf8 = this.surplus > before.length - this.before.length || isClearlyUtf8(before);
    this.fault = this.inner.fault;
    if (wasUtf8 || seemsUtf8(sample)) return;
    this.resume = (detector) => {
      this.resume = undefined;
      this.fault = {
        ...this.fault,
        likelyEncoding: detector && rankCodePages(detector, sample)[0]?.encoding,
      };
      return '';
    };
  }
}
