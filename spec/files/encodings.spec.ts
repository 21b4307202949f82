import { column, conform, defineSchema, parseRows, readRows, type ReadOptions } from 'conformist-ts';
import { CSV } from 'conformist-ts/csv';
import { encode } from 'iconv-lite';
import { inChunks, thrownBy } from '../support/rows';

const AUTO = { encoding: 'auto' } as const;
const tableOf = (header: string, cells: string[]) =>
  [header, ...cells].map((cell) => `${cell};2\r\n`).join('');
const schemaOf = (header: string) => defineSchema({ v: column(header) });

/** The values and the warnings, which must be the same whole and in small chunks. */
async function read(header: string, bytes: Buffer, options: ReadOptions = AUTO) {
  const outcomes = [];
  for (const rows of [parseRows(bytes, options), readRows(inChunks(bytes, [1, 1, 2, 999]), options)]) {
    const { records, warnings } = await conform(schemaOf(header), rows, {
      strict: true,
      onWarning() {},
    }).collect();
    outcomes.push({
      values: records.map(({ v }) => v),
      warnings: warnings.map(({ code, line }) => `${code} ${line}`),
    });
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return outcomes[0];
}

describe.each([
  ['German', 'windows-1252', 'Größe', ['Müller', 'Köln', 'Straße']],
  ['French', 'windows-1252', 'Désignation', ['Café', 'Orléans', 'Besançon']],
  ['Polish', 'windows-1250', 'Ilość', ['Łódź', 'Kraków', 'Wałęsa']],
  ['Czech', 'windows-1250', 'Množství', ['Dvořák', 'Plzeň', 'Šroub']],
  ['Turkish', 'windows-1254', 'Açıklama', ['İstanbul', 'Şahin', 'Yılmaz']],
  ['Greek', 'windows-1253', 'Πόλη', ['Αθήνα', 'Πάτρα', 'Λάρισα']],
  ['Russian', 'windows-1251', 'Город', ['Москва', 'Казань', 'Самара']],
  ['Hebrew', 'windows-1255', 'עיר', ['ירושלים', 'תל אביב', 'חיפה']],
  ['Arabic', 'windows-1256', 'المدينة', ['القاهرة', 'الرياض', 'دبي']],
  ['Latvian', 'windows-1257', 'Pilsēta', ['Rīga', 'Liepāja', 'Cēsis']],
  ['Thai', 'windows-874', 'เมือง', ['กรุงเทพ', 'เชียงใหม่', 'ภูเก็ต']],
  ['Japanese', 'shift_jis', 'ポスト', ['東京', '山田太郎', 'ボルト']],
  ['simplified Chinese', 'gb18030', '城市', ['北京', '上海', '深圳']],
  ['traditional Chinese', 'big5', '城市', ['台北', '高雄', '新竹市']],
  ['Korean', 'euc-kr', '도시', ['서울', '부산', '인천']],
])('a short table in %s', (_, encoding, header, values) => {
  const bytes = encode(tableOf('name', values), encoding);

  it('is read by a guess, with a warning, under strict too', async () => {
    expect(await read('name', bytes)).toEqual({ values, warnings: ['guessed-encoding 2'] });
  });

  it('needs no guess where the header tells, or in Unicode', async () => {
    for (const name of [encoding, 'utf-8', 'utf-16le']) {
      const told = encode(`Title\r\n${tableOf(header, values)}`, name);
      expect(await read(header, told)).toEqual({ values, warnings: [] });
    }
  });

  it('is refused without auto, by an error that names its encoding', () => {
    expect(thrownBy(() => [...parseRows(bytes)])).toMatchObject({
      code: 'encoding',
      line: 2,
      message: expect.stringContaining(`encoding: '${encoding}'`),
      reason: expect.stringContaining(encoding),
    });
  });
});

describe("encoding: 'auto'", () => {
  it('lets a header outrank the detector, also with colSep or widths', async () => {
    const text = 'Ђ\r\nЙ\r\n';
    for (const options of [{}, { colSep: ';' }, { widths: [3] }]) {
      const bytes = encode(`x\r\n${text}`, 'windows-1251');
      expect(await read('Ђ', bytes, { ...AUTO, ...options })).toEqual({ values: ['Й'], warnings: [] });
    }
  });

  it('lets the rows choose among the code pages that fit the header', async () => {
    const values = ['Müller', 'Wałęsa', 'Łódź'];
    const bytes = encode(tableOf('Größe', values), 'windows-1250');
    expect(await read('Größe', bytes)).toEqual({ values, warnings: [] });
  });

  it('warns from the first row on which those differ, if the choice is close', async () => {
    const bytes = encode(tableOf('Név', ['Pécs', 'Győr']), 'windows-1250');
    expect((await read('Név', bytes)).warnings).toEqual(['guessed-encoding 3']);
  });

  it('does not take an ASCII header under a title for proof', async () => {
    const bytes = encode(`Отчёт за месяц\r\n${tableOf('name', ['Москва'])}`, 'windows-1251');
    expect(await read('name', bytes)).toEqual({ values: ['Москва'], warnings: ['guessed-encoding 1'] });
  });

  it('waits for the first byte outside ASCII, however late', async () => {
    const bytes = encode(tableOf('name', [...Array(200_000).fill('bolt'), 'Иванов Пётр']), 'windows-1251');
    const { values, warnings } = await read('name', bytes);
    expect([values.at(-1), warnings]).toEqual(['Иванов Пётр', ['guessed-encoding 200002']]);
  });

  it('takes fallbackEncoding in place of a guess, and after the headers', async () => {
    const options = { ...AUTO, fallbackEncoding: 'cp850' };
    const dos = encode(tableOf('name', ['Köln']), 'cp850');
    expect(await read('name', dos, options)).toEqual({ values: ['Köln'], warnings: [] });
    const russian = encode(tableOf('Город', ['Уфа']), 'windows-1251');
    expect(await read('Город', russian, options)).toEqual({ values: ['Уфа'], warnings: [] });
  });

  it.each([
    ['after good text', ['name\nKöln\n', [0xfc], '\n'], 3],
    ['before good text', ['name\nM', [0xfc], 'ller\nKöln\n'], 2],
    ['within a line', ['name\nМоск', [0xd0], 'а\n'], 2],
    ['cut short', ['name\n東京都', [0xe6, 0xb8]], 2],
    ['long after good text', [`name\né\n${'bolt\n'.repeat(300_000)}`, [0xe9], '\n'], 300_003],
  ])('refuses UTF-8 that is damaged %s, and names no code page', (_, parts, line) => {
    const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
    for (const options of [AUTO, {}]) {
      const message = expect.stringMatching(/not UTF-8.*damaged/);
      expect(thrownBy(() => [...parseRows(bytes, options)])).toMatchObject({
        code: 'encoding',
        line,
        message,
      });
    }
  });

  it('still refuses binary data', () => {
    expect(() => [...parseRows(Buffer.of(1, 2, 3, 0, 0, 0, 200, 7), AUTO)]).toThrow(/binary/);
  });

  it.each([
    ['UTF-8', 'name', 'utf-8', 'Köln'],
    ['a code page that the header tells', 'Город', 'windows-1251', 'Уфа'],
    ['code pages that agree', 'Größe', 'windows-1252', 'Köln'],
  ])('gives the first row of %s before the stream goes on', async (_, header, encoding, value) => {
    async function* stalling() {
      yield encode(`Monthly report\r\n${tableOf(header, [value])}`, encoding);
      throw new Error('more was asked for');
    }
    for await (const record of conform(schemaOf(header), readRows(stalling(), AUTO))) {
      expect(record).toEqual({ v: value });
      break;
    }
    expect.assertions(1);
  });

  it('is refused by conformist-ts/csv, which cannot warn', () => {
    expect(() => CSV.parse('a,b', AUTO)).toThrow(/option "encoding" must be/);
  });
});
