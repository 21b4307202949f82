import { shown } from '../printable';
import { expectedText } from './cells';
import type { Catalogue, IssueCode, NoParams, Wording } from './wording';

/** The params that every refusal of a write has. */
interface Refused {
  /** The cell, or the part of it, that is to blame. */
  value?: unknown;
  /** What failed is the creation of a related row that the cell names. */
  isRelated?: boolean;
}

/** The server has refused the row. `constraint` is the name that it reported. */
interface Violated extends Refused {
  constraint?: string;
}

/** A lookup in `entity` by `property`. */
interface Searched extends Refused {
  entity: string;
  property: string;
}

/** The code of an entity that can throw while a row is written. */
export type EntityCode = 'listener' | 'transformer' | 'conversion' | 'any';

/** What a server reports of a row. */
export interface ViolationKinds {
  /** `properties` are those of a key of several columns. */
  unique: Violated & { properties?: readonly string[] };
  'foreign-key': Violated;
  'not-null': Violated;
  /** `isDeclared` says that the entity gave the constraint its name. */
  check: Violated & { isDeclared?: boolean };
  'too-long': Violated & { maxLength?: number };
  'out-of-range': Violated;
  'type-refused': Violated;
  'always-generated': Violated;
  policy: Violated;
  /** `text` is the trigger's own, where that is meant for the person with the file. */
  trigger: Violated & { text?: string };
}

/** Why a record cannot be stored. */
export interface DatabaseKinds extends ViolationKinds {
  'unstorable-boolean': Refused;
  'unstorable-date': Refused;
  'unstorable-fraction': Refused;
  'unstorable-integer': Refused;
  'unstorable-member': Refused & { members: readonly string[] };
  'unstorable-nul': Refused;
  'unstorable-number': Refused & { number: string };
  'unstorable-object': Refused;
  /** `isOwnTable` says that a row of the same file could have brought the name. */
  'not-found': Searched & { isOwnTable: boolean; suggestion?: string };
  'found-several': Searched;
  'created-earlier': Refused;
  'key-stored': Refused;
  'outside-scope': Refused;
  'child-in-use': Refused;
  'key-outside-scope': Refused;
  'key-not-stored': Refused;
  'key-repeated': Refused & { firstLine: number };
  'key-of-other-entity': Refused;
  'key-generated-earlier': Refused;
  'key-matches-several': Refused;
  /** `beforeBatch` has rejected the record. */
  'rejected-record': Refused & { text: string };
  'entity-threw': Refused & { source: EntityCode; text?: string };
}

const REFUSAL = 'the database refused the row';
const UNIQUE = 'another row has the same value, which must be unique';
const CHECK = 'it breaks a check constraint';
const ENTITY_CODE: Record<EntityCode, string> = {
  listener: 'a listener',
  transformer: 'the transformer',
  conversion: 'storing the value',
  any: 'a listener, subscriber or transformer',
};

// The servers' own words quote SQL and other rows, and issues reach HTTP responses.
export const DATABASE_MESSAGES: Catalogue<DatabaseKinds, IssueCode> = {
  unique: refusal(
    ({ value, properties }) =>
      properties
        ? 'another entry has the same values in these columns, and each must be different'
        : `${it(value)} is used by another entry already, and each must be different`,
    ({ properties }) =>
      `${REFUSAL}: ${properties ? `another row has the same ${properties.join(' and ')}` : UNIQUE}`,
  ),
  'foreign-key': refusal(
    ({ value }) => `${it(value)} refers to something that does not exist; check it, or add that first`,
    () => `${REFUSAL}: it refers to a row that does not exist`,
  ),
  'not-null': refusal(
    () => 'a value is missing, and must be filled in',
    () => `${REFUSAL}: a value is required`,
  ),
  check: refusal(
    ({ value }) => `${it(value)} is not allowed by the rules for this data`,
    ({ constraint, isDeclared }) => `${REFUSAL}: ${CHECK}${isDeclared ? `, "${constraint}"` : ''}`,
  ),
  'too-long': refusal(
    ({ value, maxLength }) =>
      `${it(value)} is too long${maxLength ? `; at most ${maxLength} characters fit` : ''}`,
    () => `${REFUSAL}: a value is too long for its column`,
  ),
  'out-of-range': refusal(
    ({ value }) => `${it(value)} is too large or too small for its column`,
    () => `${REFUSAL}: a number is out of range for its column`,
  ),
  'type-refused': refusal(
    ({ value }) => `${it(value)} is not the kind of value that its column takes`,
    () => `${REFUSAL}: a value does not fit the type of its column`,
  ),
  'always-generated': refusal(
    () => 'the row has a value that is filled in automatically; leave it empty',
    () => `${REFUSAL}: it gives a value that only the database may generate`,
  ),
  policy: refusal(
    () => 'you are not allowed to save this row',
    () => `${REFUSAL}: a security policy does not allow it`,
  ),
  trigger: refusal(
    ({ text }) => `the row cannot be saved${text === undefined ? '' : `: ${text}`}`,
    ({ text }, privateText) => `${REFUSAL}: ${text ?? privateText}`,
  ),
  'unstorable-boolean': refusal(
    () => 'this column takes yes or no',
    () => `the column takes ${expectedText({ booleanWords: [] })}`,
  ),
  'unstorable-date': refusal(() => 'the date is not valid'),
  'unstorable-fraction': refusal(() => 'the column takes whole numbers'),
  'unstorable-integer': refusal(() => 'the number is out of range for the column'),
  'unstorable-member': refusal(
    ({ members }) => `the column takes one of ${members.slice(0, 20).map(shown).join(', ')}`,
  ),
  'unstorable-nul': refusal(
    () => 'the cell has an invisible character that cannot be saved; type it again',
    () => 'the column cannot hold a NUL character',
  ),
  'unstorable-number': refusal(({ number }) => `the column cannot hold ${number}`),
  'unstorable-object': refusal(
    () => 'this column takes a single value',
    () => 'the column cannot hold an array or an object',
  ),

  'not-found': refusal(
    ({ value, isOwnTable, suggestion }) =>
      `${shown(value)} was not found${suggestion === undefined ? (isOwnTable ? '; if it has a row further down, move that up' : '; check the spelling') : `; did you mean ${shown(suggestion)}?`}`,
    ({ entity, property, isOwnTable }) => `no ${entity} has this ${property}${orderHint(isOwnTable)}`,
  ),
  'found-several': refusal(
    ({ value }) => `there is more than one ${shown(value)}, so it is not clear which is meant`,
    ({ entity, property }) => `more than one ${entity} has this ${property}`,
  ),
  'created-earlier': refusal(
    () => 'a row further up refers to this one; move this row above it',
    () => 'a row further up names this one, so it was created there; put parents first',
  ),

  'key-stored': refusal(
    () => 'this entry exists already',
    () => 'another row has the same key',
  ),
  'outside-scope': refusal(
    () => 'this value cannot be changed here',
    () => 'the value differs from that of "scope"',
  ),
  'child-in-use': refusal(
    () => 'a row of this entry that the file lacks is still in use, and cannot be removed',
    () => `${REFUSAL}: a stored child that the file lacks cannot be deleted`,
  ),
  'key-outside-scope': refusal(
    () => 'this entry cannot be used',
    () => 'this key cannot be used',
  ),
  'key-not-stored': refusal(
    () => 'there is no such entry, and new ones cannot be added here',
    () => 'no stored row has this key',
  ),
  'key-repeated': refusal(
    ({ firstLine }) => `line ${firstLine} is for the same entry; keep only one of the two`,
    ({ firstLine }) => `line ${firstLine} has the same key`,
  ),
  'key-of-other-entity': refusal(
    ({ value }) => `${it(value)} is used by another kind of entry already`,
    () => 'a row of another kind has the same value, which must be unique',
  ),
  'key-generated-earlier': refusal(
    () => 'this id was given to an earlier row of the file, whose own id is blank',
  ),
  'key-matches-several': refusal(
    () => 'several existing entries fit this row, so it is not clear which is meant',
    () => 'the row matches several stored rows',
  ),

  'rejected-record': { ...refusal(({ text }) => text), code: 'validation' },
  'entity-threw': {
    ...refusal(
      ({ text }) => `the row could not be ${text ? `accepted: ${text}` : 'processed'}`,
      ({ source, text }, privateText) => `${ENTITY_CODE[source]} failed: ${text ?? privateText}`,
    ),
    code: 'validation',
  },
};

/** A wording whose message ends with the cell. */
function refusal<Params extends Refused>(
  reason: (params: Params) => string,
  message: (params: Params, privateText?: string) => string = reason,
): Wording<Params, IssueCode> {
  return {
    code: 'database',
    reason,
    message(params, privateText) {
      const { value, isRelated } = params;
      const start = isRelated ? 'the related row could not be created: ' : '';
      const got = value === undefined || value === null || value === '' ? '' : ` (got ${shown(value)})`;
      return start + message(params, privateText) + got;
    },
  };
}

/** The cell, or `a value` if it is not known which is to blame. */
function it(value: unknown): string {
  return value === undefined || value === null || value === '' ? 'a value in this row' : shown(value);
}

function orderHint(isOwnTable: boolean): string {
  return isOwnTable ? '; if its row is further down, put parents first' : '';
}

/** Why `onMissing` ends an import. */
export interface MissingKinds {
  'too-many-missing': { count: number; limit: number };
  'missing-in-use': NoParams;
}

export const MISSING_MESSAGES: Catalogue<MissingKinds, keyof MissingKinds> = {
  'too-many-missing': {
    code: 'too-many-missing',
    reason: ({ count, limit }) =>
      `the file lacks ${count} of the existing entries, and at most ${limit} may be removed at once; check that it is complete`,
    message: ({ count, limit }) =>
      `the file lacks ${count} stored rows, and "maxMissing" allows ${limit}; if it is complete, raise that`,
  },
  'missing-in-use': {
    code: 'missing-in-use',
    reason: () => 'an entry that the file lacks is still in use, and cannot be removed',
    message: () =>
      "the database refused to change a stored row that the file lacks; if other rows refer to it, use 'softDelete' or { set }",
  },
};
