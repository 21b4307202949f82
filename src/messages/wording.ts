/** Why a cell or a row was refused. */
export type IssueCode =
  'required' | 'invalid' | 'ambiguous' | 'enum' | 'preprocess' | 'validation' | 'extra-cells' | 'database';

/** Why a header cannot be used. */
export type HeaderErrorCode =
  'missing-header' | 'repeated-header' | 'mapping' | 'skipped-rows' | 'near-header';

/** Why an input cannot be read on, or an output not be written. */
export type SourceErrorCode =
  | 'encoding'
  | 'quote'
  | 'limit'
  | 'format'
  | 'workbook'
  | 'sheet'
  | 'io'
  | 'consumed'
  | 'dependency'
  | 'dialect'
  | 'scattered';

/** What a doubt is about. */
export type DoubtCode =
  | 'unknown-type'
  | 'type-mismatch'
  | 'null-value'
  | 'skipped-rows'
  | 'near-header'
  | 'dialect'
  | 'uneven-row'
  | 'split-record'
  | 'total-row'
  | 'notation'
  | 'rounded-number'
  | 'error-cell'
  | 'list'
  | 'mixed-cells'
  | 'subtotal'
  | 'skipped-data'
  | 'joined-rows'
  | 'several-sheets'
  | 'mixed-units'
  | 'soft-deleted'
  | 'repeated-key'
  | 'blank-key'
  | 'rounded-value'
  | 'missing-kept'
  | 'guessed-encoding';

/** How one kind of fault is put into words. Text from a file must come out safe to print, as by `shown`. */
export interface Wording<Params, Code extends string = string> {
  /** The public `code` of the issue, warning or error. Many kinds share one. */
  readonly code: Code;
  /** What is wrong, as a phrase for the person with the file. It names no class, property or option. */
  readonly reason?: (params: Params) => string;
  /** What the message says in place of the reason. It stays as it is from release to release, and the reason need not. */
  readonly finding?: (params: Params) => string;
  /** What the programmer can do about it. */
  readonly remedy?: (params: Params) => string;
  /** The whole text for the programmer, where that is not the finding and then the remedy. */
  readonly message?: (params: Params, privateText?: string) => string;
  /** The options that the message names, so that the command can name their flags. */
  readonly options?: readonly string[] | ((params: Params) => readonly string[]);
}

/** The wordings of a subject. `Kinds` lists the params of each kind. */
export type Catalogue<Kinds, Code extends string> = {
  readonly [Kind in keyof Kinds]: Wording<Kinds[Kind], Code>;
};

/** The params of a kind whose sentence has no gaps. */
export type NoParams = Record<string, never>;

/** One of these kinds of fault, with its params. */
export type FaultOf<Kinds> = {
  [Kind in keyof Kinds]: {
    readonly kind: Kind;
    readonly params: Kinds[Kind];
    /** Text of the server's own, which may hold a path or SQL. Only the message shows it, and never to a client. */
    readonly privateText?: string;
  };
}[keyof Kinds];
