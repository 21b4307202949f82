// The English catalogue. Code that finds something wrong only says which kind it is, with plain data. The sentences are
// made here, last, and no code reads them.

import { sentence } from '../printable';
import {
  CELL_MESSAGES,
  type CellRefusals,
  type RefusalCatalogue,
  type RefusalParams,
  type RefusalWording,
} from './cells';
import { DATABASE_MESSAGES, type DatabaseKinds, MISSING_MESSAGES, type MissingKinds } from './database';
import { DOUBT_MESSAGES, type DoubtKinds } from './doubts';
import { HEADER_MESSAGES, type HeaderKinds } from './headers';
import { OPTION_MESSAGES, type OptionKinds } from './options';
import { ROW_MESSAGES, type RowKinds } from './rows';
import { SOURCE_MESSAGES, SOURCE_REASONS, type SourceKinds } from './sources';
import type { Catalogue, FaultOf, SourceErrorCode, Wording } from './wording';
import {
  WRITING_REFUSAL_MESSAGES,
  type WritingRefusals,
  WRITTEN_CELL_MESSAGES,
  type WrittenCellKinds,
} from './writing';

/** The details of every kind of refusal, in reading and in writing. */
export interface RefusalKinds extends CellRefusals, WritingRefusals {}

const REFUSALS: RefusalCatalogue<RefusalKinds> = { ...CELL_MESSAGES, ...WRITING_REFUSAL_MESSAGES };

/** The params of every kind of fault. No two subjects share the name of a kind. */
interface Kinds
  extends
    DatabaseKinds,
    RefusalParams<RefusalKinds>,
    WrittenCellKinds,
    DoubtKinds,
    HeaderKinds,
    MissingKinds,
    OptionKinds,
    RowKinds,
    SourceKinds {}

const ENGLISH: Catalogue<Kinds, string> = {
  ...REFUSALS,
  ...WRITTEN_CELL_MESSAGES,
  ...DATABASE_MESSAGES,
  ...DOUBT_MESSAGES,
  ...MISSING_MESSAGES,
  ...HEADER_MESSAGES,
  ...OPTION_MESSAGES,
  ...ROW_MESSAGES,
  ...SOURCE_MESSAGES,
};

/** What is wrong, as data: a kind, and the params that fill its sentences. */
export type Fault = FaultOf<Kinds>;

/** The sentences of a fault. */
interface Sentences {
  code: string;
  /** For the programmer, without the place. */
  message: string;
  /** For the person with the file. */
  reason: string;
}

/** Puts a fault into words. */
export function sentencesOf(fault: Fault): Sentences {
  const { params, privateText } = fault;
  const wording = wordingOf(fault);
  const reason = wording.reason?.(params) ?? SOURCE_REASONS[wording.code as SourceErrorCode];
  const remedy = wording.remedy?.(params);
  return {
    code: wording.code,
    message: wording.message?.(params, privateText) ?? [findingOf(fault), remedy].filter(Boolean).join('; '),
    reason: sentence(reason ?? ''),
  };
}

/** What a fault's message says is wrong, without the remedy. */
export function findingOf(fault: Fault): string {
  const { finding, reason } = wordingOf(fault);
  return (finding ?? reason)?.(fault.params) ?? '';
}

/**
 * A catalogue of reasons: for each `kind` of issue, warning and error, the function that makes a sentence of its `params`.
 *
 * @example
 * const messages: Partial<Messages> = { required: () => 'Please fill in this cell.' };
 */
export type Messages = {
  readonly [Kind in Exclude<keyof Kinds, keyof OptionKinds>]: (params: Kinds[Kind]) => string;
};

/** The English reasons. */
export function englishMessages(): Messages {
  const kinds = Object.keys(ENGLISH).filter((kind) => !(kind in OPTION_MESSAGES));
  return Object.fromEntries(
    kinds.map((kind) => [kind, (params: object) => sentencesOf({ kind, params } as Fault).reason]),
  ) as unknown as Messages;
}

/** The options that a fault's message names. */
export function optionsNamedBy(fault: Fault): readonly string[] {
  const { options = [] } = wordingOf(fault);
  return typeof options === 'function' ? options(fault.params) : options;
}

/** The catalogue's entry for a fault. */
export function wordingOf({ kind }: Fault): Wording<Fault['params']> {
  return ENGLISH[kind] as Wording<Fault['params']>;
}

/** The catalogue's entry for a kind of refusal, whose `advice` some messages use outside its frame. */
export function refusalWording(kind: keyof RefusalKinds): RefusalWording<object> {
  return REFUSALS[kind] as RefusalWording<object>;
}
