// Files in the notations of banks and shops, made from a seed. Each column says how its cell is made (`cell`), what
// our model declares (`options`), and what a person would write to convert it by hand (`byHand`).
const FIRST_TIME = Date.UTC(2021, 0, 1);
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const PAYEES = ['Stadtwerke Nord', 'Müller & Söhne', 'Acme Trading Ltd', 'Corner Bakery', 'Lakeside Rentals'];
const PURPOSES = ['Invoice', 'Rent', 'Card payment', 'Refund for order', 'Standing order'];
const SITES = ['Mount Coot-tha', 'Black Mountain', 'Gore Hill', 'Mount Dandenong', 'Bickley', 'Mount Lofty'];
const BANDS = ['UHF', 'VHF', 'HF', 'MF'];

/** Gives whole numbers below a limit, the same ones in every run. */
function seededRandom() {
  let state = 20240315;
  return (limit) => (state = (state * 48271) % 2147483647) % limit;
}

const oneOf = (values) => (random) => values[random(values.length)];
const two = (number) => String(number).padStart(2, '0');

/** Nearly all distinct. None is before 04:00, when clocks change and a time can be missing or stand twice. */
const timeOf = (random) => new Date(FIRST_TIME + random(1461) * DAY + (240 + random(1200)) * MINUTE);

function amountIn(group, decimal, unit = '') {
  return (random) => {
    const whole = String(random(10 ** (2 + random(4)))).replace(/\B(?=\d{3}$)/, group);
    return `${random(3) === 0 ? '' : '-'}${Number(whole === '0') || whole}${decimal}${two(random(100))}${unit}`;
  };
}

const ISO_DAY = { type: 'date', cell: (random) => timeOf(random).toISOString().slice(0, 10) };
const ISO_TIME = { type: 'date', cell: (random) => new Date(+timeOf(random) + random(MINUTE)).toISOString() };
const PLAIN_AMOUNT = { type: 'number', cell: amountIn('', '.') };
const DECIMAL_AMOUNT = { ...PLAIN_AMOUNT, type: 'string', options: { type: 'decimal' } };

// In a zone, the mapper by hand runs in a process that is set to it, which is its fastest way.
const dateOf = (isLocal, ...fields) => (isLocal ? new Date(...fields) : new Date(Date.UTC(...fields)));

const GERMAN = {
  colSep: ';',
  locale: 'de-DE',
  format: 'dd.MM.yyyy HH:mm',
  timeZone: 'Europe/Berlin',
  timeCell: (random) =>
    timeOf(random)
      .toISOString()
      .replace(/(.{4})-(..)-(..)T(.{5}).*/, '$3.$2.$1 $4'),
  timeByHand: (isLocal) => (cell) =>
    dateOf(
      isLocal,
      +cell.slice(6, 10),
      cell.slice(3, 5) - 1,
      +cell.slice(0, 2),
      +cell.slice(11, 13),
      +cell.slice(14),
    ),
  amount: {
    type: 'number',
    cell: amountIn('.', ','),
    byHand: (cell) => Number(cell.replaceAll('.', '').replace(',', '.')),
  },
};
const AMERICAN = {
  colSep: ',',
  locale: 'en-US',
  format: 'M/d/yyyy h:mm a',
  timeZone: 'America/New_York',
  timeCell(random) {
    const time = timeOf(random);
    const hour = time.getUTCHours();
    const day = `${time.getUTCMonth() + 1}/${time.getUTCDate()}/${time.getUTCFullYear()}`;
    return `${day} ${hour % 12 || 12}:${two(time.getUTCMinutes())} ${hour < 12 ? 'AM' : 'PM'}`;
  },
  timeByHand: (isLocal) => (cell) => {
    const parts = /^(\d+)\/(\d+)\/(\d+) (\d+):(\d+) ([AP])M$/.exec(cell);
    return dateOf(
      isLocal,
      +parts[3],
      parts[1] - 1,
      +parts[2],
      (parts[4] % 12) + (parts[6] === 'P' ? 12 : 0),
      +parts[5],
    );
  },
  amount: { type: 'number', cell: amountIn(',', '.'), byHand: (cell) => Number(cell.replaceAll(',', '')) },
};
const EUROS = {
  ...DECIMAL_AMOUNT,
  cell: amountIn('.', ',', ' €'),
  byHand: (cell) => cell.slice(0, -2).replaceAll('.', '').replace(',', '.'),
};

const reference = { type: 'string', cell: (random) => `TX${10_000_000 + random(90_000_000)}` };

function statement(Booked, Amount) {
  const Purpose = { type: 'string', cell: (random) => `${oneOf(PURPOSES)(random)} ${random(100_000)}` };
  return { Reference: reference, Booked, Amount, Payee: { type: 'string', cell: oneOf(PAYEES) }, Purpose };
}

function localStatement(country, by, amount = country.amount) {
  const { colSep, locale, timeCell, timeByHand } = country;
  const timeZone = by === 'timeZone' ? country.timeZone : undefined;
  const format = by === 'format' ? country.format : undefined;
  const time = {
    type: 'date',
    cell: timeCell,
    byHand: timeByHand(timeZone !== undefined),
    options: { format },
  };
  return { colSep, options: { locale, timeZone }, fields: statement(time, amount) };
}

const flag = (yes, no) => ({ type: 'boolean', cell: oneOf([yes, no]), byHand: (cell) => cell === yes });
const upperCase = (name) => name.toUpperCase();

const MADE_UP_SETS = {
  timestamps: { fields: statement(ISO_TIME, PLAIN_AMOUNT) },
  'de-locale': localStatement(GERMAN, 'locale'),
  'de-format': localStatement(GERMAN, 'format'),
  'de-zone': localStatement(GERMAN, 'timeZone'),
  'us-locale': localStatement(AMERICAN, 'locale'),
  'us-format': localStatement(AMERICAN, 'format'),
  'us-zone': localStatement(AMERICAN, 'timeZone'),
  decimal: { fields: statement(ISO_DAY, DECIMAL_AMOUNT) },
  euros: localStatement(GERMAN, 'locale', EUROS),
  semicolons: { colSep: ';', fields: statement(ISO_DAY, PLAIN_AMOUNT) },
  booleans: {
    fields: {
      Reference: reference,
      Payee: { type: 'string', cell: oneOf(PAYEES) },
      Active: flag('true', 'false'),
      Verified: flag('TRUE', 'FALSE'),
      Newsletter: flag('Yes', 'No'),
      Blocked: flag('1', '0'),
    },
  },
  transmitters: {
    fields: {
      Name: { type: 'string', cell: oneOf(SITES), preprocess: upperCase, byHand: upperCase },
      Callsign: { type: 'string', cell: (random) => `XQ${random(10_000)}` },
      'Deg,Min,Sec': { type: 'string', cell: (random) => [10 + random(34), random(60), `${random(60)}S`] },
      Band: { type: 'string', cell: oneOf(BANDS), options: { enum: BANDS } },
      Power: { type: 'number', cell: (random) => String(random(5000) / 10) },
    },
  },
};

/** The text of such a set, of about `size` characters. */
function madeUpText({ fields, colSep = ',' }, size) {
  const random = seededRandom();
  const quoted = (cell) => (String(cell).includes(colSep) ? `"${cell}"` : cell);
  const lines = [
    Object.keys(fields)
      .flatMap((names) => names.split(','))
      .join(colSep),
  ];
  for (let length = 0; length < size; length += lines.at(-1).length + 1) {
    lines.push(
      Object.values(fields)
        .flatMap(({ cell }) => cell(random))
        .map(quoted)
        .join(colSep),
    );
  }
  return `${lines.join('\n')}\n`;
}

module.exports = { MADE_UP_SETS, madeUpText };
