// The English catalogue. Code that finds something wrong only says which kind it is, with plain data. The sentences are
// made here, last, and no code reads them.

import { sentence } from '../printable';
import { DOUBT_MESSAGES, type DoubtKinds } from './doubts';
import { HEADER_MESSAGES, type HeaderKinds } from './headers';
import { ROW_MESSAGES, type RowKinds } from './rows';
import { SOURCE_MESSAGES, type SourceKinds } from './sources';
import type { Catalogue, FaultOf, Wording } from './wording';

/** The params of every kind of fault. No two subjects share the name of a kind. */
interface Kinds extends DoubtKinds, HeaderKinds, RowKinds, SourceKinds {}

const ENGLISH: Catalogue<Kinds, string> = {
  ...DOUBT_MESSAGES,
  ...HEADER_MESSAGES,
  ...ROW_MESSAGES,
  ...SOURCE_MESSAGES,
};

/** What is wrong, as data: a kind, and the params that fill its sentences. */
export type Fault = FaultOf<Kinds>;

/** The sentences of a fault. */
export interface Sentences {
  code: string;
  /** For the programmer, without the place. */
  message: string;
  /** For the person with the file. Without one, that of the code serves. */
  reason: string | undefined;
}

/** Puts a fault into words. */
export function sentencesOf(fault: Fault): Sentences {
  const { params, privateText } = fault;
  const wording = wordingOf(fault);
  const reason = wording.reason?.(params);
  const remedy = wording.remedy?.(params);
  return {
    code: wording.code,
    message: wording.message?.(params, privateText) ?? [reason, remedy].filter(Boolean).join('; '),
    reason: reason === undefined ? undefined : sentence(reason),
  };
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
