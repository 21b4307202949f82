// The plain sets are from vega-datasets, which credits its sources: GeoNames (zip codes) and the FAA (bird strikes and
// airports). They are repeated to size here, and are not part of this repository.
const { existsSync, mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { MADE_UP_SETS, madeUpText } = require('./made-up-sets');

const FOLDER = join(__dirname, '../data');
/** The size at which speeds are compared. */
const COMPARED_MEGABYTES = 10;

/** `{ header: type or field }` as a list of `{ header, type, property, position, … }`. `A,B` joins two cells. */
function columns(fields, kept = Object.keys(fields)) {
  const allHeaders = Object.keys(fields).flatMap((names) => names.split(','));
  return kept.map((names) => ({
    ...(typeof fields[names] === 'string' ? { type: fields[names] } : fields[names]),
    header: names,
    position: allHeaders.indexOf(names.split(',')[0]),
    property: names.replace(/\W+/g, '_').toLowerCase(),
  }));
}

const ZIPCODES = {
  zip_code: 'string',
  latitude: 'number',
  longitude: 'number',
  city: 'string',
  state: 'string',
  county: 'string',
};
const AIRPORTS = {
  iata: 'string',
  name: 'string',
  city: 'string',
  state: 'string',
  country: 'string',
  latitude: 'number',
  longitude: 'number',
};
const BIRDSTRIKES = {
  'Airport Name': 'string',
  'Aircraft Make Model': 'string',
  'Effect Amount of damage': 'string',
  'Flight Date': 'date',
  'Aircraft Airline Operator': 'string',
  'Origin State': 'string',
  'Phase of flight': 'string',
  'Wildlife Size': 'string',
  'Wildlife Species': 'string',
  'Time of day': 'string',
  'Cost Other': 'number',
  'Cost Repair': 'number',
  'Cost Total $': 'number',
  'Speed IAS in knots': 'number',
};

const quoteEveryField = (text) => text.replace(/^.+$/gm, (line) => `"${line.replaceAll(',', '","')}"`);

/** Below the header, small letters become Cyrillic and capitals Chinese. */
function leaveAscii(text) {
  const shift = (letter) => String.fromCharCode(letter.charCodeAt(0) + (letter >= 'a' ? 0x3cf : 0x5c00));
  return text.replace(/\n[^]*/, (body) => body.replace(/[a-z]/gi, shift));
}

const PLAIN_SETS = {
  zipcodes: { source: 'zipcodes', columns: columns(ZIPCODES) },
  birdstrikes: { source: 'birdstrikes', columns: columns(BIRDSTRIKES) },
  'birdstrikes-3': {
    source: 'birdstrikes',
    columns: columns(BIRDSTRIKES, ['Airport Name', 'Flight Date', 'Cost Total $']),
    isPartial: true,
  },
  airports: { source: 'airports', columns: columns(AIRPORTS) },
  quoted: { source: 'birdstrikes', columns: columns(BIRDSTRIKES), rewrite: quoteEveryField },
  'non-ascii': { source: 'airports', columns: columns(AIRPORTS), rewrite: leaveAscii },
};

function repeatedText({ source, rewrite = (text) => text }, size) {
  const text = rewrite(
    readFileSync(join(__dirname, `../node_modules/vega-datasets/data/${source}.csv`), 'utf8'),
  );
  // uDSV misreads a CRLF that falls across two chunks, so every set has LF.
  const [header, ...lines] = text.trimEnd().split(/\r?\n/);
  const body = `${lines.join('\n')}\n`;
  return `${header}\n` + body.repeat(Math.round(size / Buffer.byteLength(body)));
}

/** A data set, with the path of its file, which is written if it is not there. */
function dataSet(name, megabytes = 20) {
  const madeUp = MADE_UP_SETS[name];
  const set = madeUp ? { ...madeUp, columns: columns(madeUp.fields) } : PLAIN_SETS[name];
  const path = join(FOLDER, `${name}-${megabytes}mb.csv`);
  if (!existsSync(path)) {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(path, (madeUp ? madeUpText : repeatedText)(set, megabytes * 1e6));
  }
  return { name, path, colSep: ',', ...set };
}

module.exports = {
  COMPARED_MEGABYTES,
  MADE_UP_NAMES: Object.keys(MADE_UP_SETS),
  PLAIN_NAMES: Object.keys(PLAIN_SETS),
  dataSet,
};
