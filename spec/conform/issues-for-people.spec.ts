import { setTimeout } from 'node:timers/promises';
import { IsEmail, Min, validate, validateSync } from 'class-validator';
import { Column, conform, parseRows, Preprocess, readRows } from 'conformist-ts';
import { issuesOf, slowly, thrownBy } from '../support/rows';

class Order {
  @Column('Mail') @IsEmail() contactMail!: string;
  @Column('Count', { type: 'integer' }) @Min(1) unitCount!: number;
  @Column('Day', { type: 'isoDate', required: false }) orderDay?: string;
  @Column('Size', { enum: ['S', 'M'], required: false }) boxSize?: string;
  @Column('Zone', { required: false })
  @Preprocess((text) => {
    if (text) throw new Error(text === 'x' ? 'there is no such zone' : 'no file /srv/zones');
    return text;
  })
  shipZone?: string;
}
const rowsOf = (...lines: string[]) => parseRows(['Mail,Count,Day,Size,Zone', ...lines].join('\n'));

describe('an issue', () => {
  it.each<[string, object]>([
    ['a@b.cc,many,,,', { reason: '"many" is not a whole number.', expected: 'integer' }],
    ['a@b.cc,,,,', { reason: 'This cell is empty, and must be filled in.' }],
    ['a@b.cc,1,02/05/2024,,', { reason: expect.stringContaining('more than one way') }],
    ['a@b.cc,1,,XL,', { reason: '"XL" is not one of "S", "M".', allowed: ['S', 'M'] }],
    ['a@b.cc,1,,,x', { reason: '"x" could not be accepted: there is no such zone.' }],
    ['a@b.cc,1,,,y', { reason: '"y" could not be processed.' }],
    ['nobody,1,,,', { reason: 'The value must be an email.', rule: 'isEmail' }],
    ['a@b.cc,1,,,,z', { code: 'extra-cells' }],
    ['a@b.cc,1.000,,,', { doubt: 'notation' }],
    ['a@b.cc,1', { doubt: 'uneven-row' }],
  ])('of %s has a reason for the person with the file', (line, fields) => {
    const issues = issuesOf(Order, rowsOf(line), { strict: true, validate: validateSync });
    expect(issues).toMatchObject([fields]);
    expect(issues[0].reason).not.toMatch(/Order|[a-z][A-Z]|locale|format|srv/);
  });

  it('takes its message from formatIssue, made safe to print', () => {
    const formatIssue = ({ line, value }) => `Zeile ${line}: ${value}`;
    const [error] = conform(Order, rowsOf('a@b.cc,\x1b[2J,,,'), { formatIssue }).collect().errors;
    expect([error.message, error.issues[0].message]).toEqual(Array(2).fill('Zeile 2: \\u001b[2J'));
  });
});

it('errors of the header and of the source have a reason too', () => {
  const reasonOf = (text) => thrownBy(() => conform(Order, parseRows(text)).toArray()) as { reason: string };
  expect(reasonOf('Mail,Cuont,Day,Size,Zone').reason).toBe(
    'The column "Count" (did you mean "Cuont"?) is missing.',
  );
  expect(reasonOf('Mail,Count,Day,Size,Zone\n"a').reason).toMatch(/^A quotation mark/);
});

describe('a validate that gives a promise', () => {
  const lines = ['a@b.cc,3,,,', 'nobody,0,,,', 'c@d.ee,x,,,', 'e@f.gg,1,,,'];

  it("is awaited in an async run, as class-validator's is", async () => {
    const text = Buffer.from(['Mail,Count,Day,Size,Zone', ...lines].join('\n'));
    const { records, errors } = await conform(Order, readRows(text), { validate }).withLines().collect();
    expect(records.map(({ line }) => line)).toEqual([2, 5]);
    expect(errors).toMatchObject([
      {
        line: 3,
        cells: ['nobody', '0', '', '', ''],
        issues: [{ header: 'Mail' }, { column: 1, rule: 'min' }],
      },
      { line: 4, issues: [{ code: 'invalid' }] },
    ]);
  });

  it('keeps the order, and what it rejects with is an issue', async () => {
    const check = async ({ unitCount }: Order) => {
      await setTimeout(unitCount * 3);
      if (unitCount === 0) throw new Error('none left');
    };
    const { records, errors } = await conform(Order, slowly(rowsOf(...lines)), { validate: check }).collect();
    expect(records.map(({ unitCount }) => unitCount)).toEqual([3, 1]);
    expect(errors[0].issues).toMatchObject([{ code: 'validation', line: 3, cause: new Error('none left') }]);
  });

  it('is an issue in a sync run', () => {
    expect(issuesOf(Order, rowsOf(lines[0]), { validate })).toMatchObject([
      { code: 'validation', message: expect.stringContaining('promise') },
    ]);
  });
});
