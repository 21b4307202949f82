import type { Codec } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { type Cell, textOf } from '../../survey/cell';
import type { Verdict } from './verdict';

/** A way to write days or times that a column must ask for. */
interface Format extends Pick<Verdict, 'type' | 'format'> {
  readonly shape: RegExp;
}

const FORMATS: readonly Format[] = [
  { type: 'time', shape: /^\d\d?:\d\d/ },
  { type: 'isoDate', format: 'yyyyMMdd', shape: /^(?:19|20)\d{6}$/ },
  { type: 'date', format: 'yyyyMMddHHmmss', shape: /^(?:19|20)\d{12}$/ },
  { type: 'date', format: 'unix', shape: /^1\d{9}$/ },
  { type: 'date', format: 'unixMillis', shape: /^1\d{12}$/ },
];

/** Finds out whether a column holds times of day, or dates that are written as bare digits. */
export class FormatSurvey {
  private format: Format | undefined;
  private codec: Codec | undefined;
  private isRefuted = false;

  constructor(private readonly timeZone: string | undefined) {}

  /** The declaration that reads every cell, if there is one. */
  get verdict(): Verdict | undefined {
    if (this.isRefuted || !this.format) return undefined;
    const { type, format } = this.format;
    return { type, format };
  }

  see(cell: Cell): void {
    if (this.isRefuted) return;
    const text = textOf(cell);
    const format = (this.format ??= FORMATS.find(({ shape }) => shape.test(text)));
    this.codec ??= format && createCodec(format.type, { format: format.format, timeZone: this.timeZone });
    this.isRefuted = !format?.shape.test(text) || this.codec!.read(cell) instanceof Refusal;
  }
}
