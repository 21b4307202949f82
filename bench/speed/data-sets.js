// The data is from vega-datasets, which credits its sources: GeoNames (zip codes) and the FAA (bird strikes and
// airports). It is repeated to size here, and is not part of this repository.
const { existsSync, mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const FOLDER = join(__dirname, '../data');
const SIZE = 20e6;

/** `{ header: type }` as a list of `{ header, type, property, position }`. */
function columns(types, kept = Object.keys(types)) {
  return Object.entries(types)
    .map(([header, type], position) => ({
      header,
      type,
      position,
      property: header.replace(/\W+/g, '_').toLowerCase(),
    }))
    .filter(({ header }) => kept.includes(header));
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

const DATA_SETS = {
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

/** A data set, with the path of its file, which is written if it is not there. */
function dataSet(name) {
  const { source, rewrite = (text) => text, ...rest } = DATA_SETS[name];
  const path = join(FOLDER, `${name}.csv`);
  if (!existsSync(path)) {
    const text = rewrite(
      readFileSync(join(__dirname, `../node_modules/vega-datasets/data/${source}.csv`), 'utf8'),
    );
    // uDSV misreads a CRLF that falls across two chunks, so every set has LF.
    const [header, ...lines] = text.trimEnd().split(/\r?\n/);
    const body = `${lines.join('\n')}\n`;
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(path, `${header}\n` + body.repeat(Math.round(SIZE / Buffer.byteLength(body))));
  }
  return { name, path, ...rest };
}

module.exports = { DATA_SET_NAMES: Object.keys(DATA_SETS), dataSet };
