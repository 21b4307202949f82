import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { MaxLength, validateSync } from 'class-validator';
import { Column, column, conform, defineSchema, parseRows, readRows } from 'conformist-ts';
import { de, en } from 'conformist-ts/messages';
import { issuesOf } from './support/rows';

const FOLDER = join(__dirname, '../src/messages');

// The catalogue is put together by spreading, in which a later entry would replace an earlier one.
it('no two subjects word the same kind of fault', () => {
  const wordings = new Map<string, Set<object>>();
  for (const file of readdirSync(FOLDER)) {
    const catalogues = Object.entries<object>(jest.requireActual(join(FOLDER, file)));
    for (const [, catalogue] of catalogues.filter(([name]) => name.endsWith('_MESSAGES'))) {
      for (const [kind, wording] of Object.entries(catalogue)) {
        wordings.set(kind, (wordings.get(kind) ?? new Set()).add(wording));
      }
    }
  }
  expect(wordings.size).toBeGreaterThan(100);
  expect([...wordings].filter(([, each]) => each.size > 1).map(([kind]) => kind)).toEqual([]);
});

describe('messages', () => {
  const schema = defineSchema({
    count: column('Count', { type: 'integer', required: true }),
    size: column('Size', { enum: ['S', 'M'] }),
  });
  const issuesUnder = (messages) => issuesOf(schema, parseRows('Count,Size\nviele,L\n,S'), { messages });

  it('has every kind in both languages', () => {
    expect(Object.keys(de).sort()).toEqual(Object.keys(en).sort());
  });

  it('makes each reason from the kind and the params, and leaves the message', () => {
    const [english, german] = [issuesUnder(undefined), issuesUnder(de)];
    expect(german.map(({ reason }) => reason)).toEqual(
      german.map(({ kind, params }) => de[kind](JSON.parse(JSON.stringify(params)))),
    );
    expect(german[0].reason).toBe('„viele“ ist keine ganze Zahl.');
    expect(german.map(({ message }) => message)).toEqual(english.map(({ message }) => message));
    expect(english.map(({ reason }) => reason)).toEqual(english.map(({ kind, params }) => en[kind](params)));
  });

  it('falls back to English for a kind that a catalogue lacks', () => {
    expect(issuesUnder({ required: () => 'Vide.' }).map(({ reason }) => reason)).toEqual([
      '"viele" is not a whole number.',
      expect.stringContaining('"L"'),
      'Vide.',
    ]);
  });

  it.each([
    ['a header', 'Anzahl,Size\n1,S', 'missing-headers'],
    ['the reader', 'Count,Size\n"1,S', 'unclosed-quote'],
  ])('serves an error of %s', async (_, text, kind) => {
    const error = await conform(schema, readRows(Buffer.from(text)), { messages: de })
      .toArray()
      .catch((thrown) => thrown);
    expect([error.kind, error.reason]).toEqual([kind, de[kind](error.params)]);
  });

  it("gives class-validator's text with its rule and limits", () => {
    class Part {
      @Column(0) @MaxLength(3) code!: string;
    }
    const [issue] = issuesOf(Part, [['toolong']], { validate: validateSync, messages: de });
    expect(issue.params).toMatchObject({ rule: 'maxLength', limits: [3] });
    expect(issue.reason).toMatch(/3/);
  });
});
