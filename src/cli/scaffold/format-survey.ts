import type { Codec } from '../../convert/codec';
import { createCodec } from '../../convert/codecs';
import { Refusal } from '../../convert/refusal';
import { type Cell, textOf } from '../../table/cell-shapes';
import { placeOf } from './readings';
import { staysText, type Verdict } from './verdict';

/** A way to write days or times that a column must ask for. */
interface Format extends Pick<Verdict, 'type' | 'format'> {
  readonly shape: RegExp;
}

const FORMATS: readonly Format[] = [
  { type: 'time', shape: /^\d\d?:\d\d/ },
  { type: 'isoDate', format: 'yyyyMMdd', shape: /^(?:19|20)\d{6}$/ },
  { type: 'isoDate', format: 'ddMMyyyy', shape: /^\d{4}(?:19|20)\d\d$/ },
  { type: 'isoDate', format: 'MMddyyyy', shape: /^\d{4}(?:19|20)\d\d$/ },
  { type: 'date', format: 'yyyyMMddHHmm', shape: /^(?:19|20)\d{10}$/ },
  { type: 'date', format: 'yyyyMMddHHmmss', shape: /^(?:19|20)\d{12}$/ },
  { type: 'date', format: 'yyyyMMdd;HHmmss', shape: /^\d{8};\d{6}$/ },
  { type: 'date', format: 'yyyyMMdd HHmmss', shape: /^\d{8} \d{6}$/ },
  { type: 'date', format: 'yyyyMMdd HH:mm:ss', shape: /^\d{8} \d\d:\d\d:\d\d$/ },
  { type: 'date', format: 'unix', shape: /^1\d{9}$/ },
  { type: 'date', format: 'unixMillis', shape: /^1\d{12}$/ },
];

/** Finds out whether a column holds times of day, or dates that are written as bare digits. */
export class FormatSurvey {
  private alive: (Format & { codec: Codec })[] | undefined;
  private first: string | undefined;
  /** The cell that ended a run of days. */
  private misfit: string | undefined;
  private hasOnlySixDigits = true;

  constructor(private readonly timeZone: string | undefined) {}

  /** The declaration that reads every cell, if there is just one. */
  get verdict(): Verdict | undefined {
    if (this.alive?.length !== 1) return undefined;
    const [{ type, format }] = this.alive;
    return { type, format };
  }

  /** Why digits that are meant as dates have no verdict, if they are near to one. */
  get doubt(): Verdict | undefined {
    const { alive = [], first, misfit } = this;
    if (misfit)
      return staysText(
        `${misfit} is no day like those above it. Fix it, or if it means a blank, scaffold with --null-value (nullValues).`,
      );
    if (alive.length > 1) {
      return staysText(`${first} is ambiguous. Use type 'isoDate' with the format 'ddMMyyyy' or 'MMddyyyy'.`);
    }
    if (!this.hasOnlySixDigits) return undefined;
    return staysText(
      `${first} may be a day or a time. For days, use type 'isoDate' with a format such as 'yyMMdd'.`,
    );
  }

  see(cell: Cell, line: number): void {
    const text = textOf(cell);
    this.hasOnlySixDigits &&= /^\d{6}$/.test(text);
    if (this.alive?.length === 0) return;
    const isFirst = !this.alive;
    this.first ??= placeOf(cell, line);
    const tried = this.alive ?? this.formatsLike(text);
    this.alive = tried.filter(
      ({ shape, codec }) => shape.test(text) && !(codec.read(cell) instanceof Refusal),
    );
    if (!isFirst && this.alive.length === 0 && tried[0].type === 'isoDate') this.misfit = placeOf(cell, line);
  }

  private formatsLike(text: string): (Format & { codec: Codec })[] {
    return FORMATS.filter(({ shape }) => shape.test(text)).map((each) => ({
      ...each,
      codec: createCodec(each.type, { format: each.format, timeZone: this.timeZone }),
    }));
  }
}
