// prettier-ignore
const ONES = ['', 'one', 'two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten', 'eleven', 'twelve', 'thirteen', 'fourteen', 'fifteen', 'sixteen', 'seventeen', 'eighteen', 'nineteen'];
const TENS = ['', '', 'twenty', 'thirty', 'forty', 'fifty', 'sixty', 'seventy', 'eighty', 'ninety'];

/** A number below a million in words, since its figures are what is in doubt. */
function inWords(value: number): string {
  const join = (size: number, word: string): string =>
    `${inWords(Math.floor(value / size))} ${word} ${inWords(value % size)}`.trim();
  if (value >= 1000) return join(1000, 'thousand');
  if (value >= 100) return join(100, 'hundred');
  return value < 20
    ? ONES[value]
    : [TENS[Math.floor(value / 10)], ONES[value % 10]].filter(Boolean).join('-');
}

const figure = (count: number): string => count.toLocaleString('en');
const counted = (count: number, one: string, many = `${one}s`): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

/** All that the page itself says. The reasons come from the server. */
export const ENGLISH = {
  language: 'en',
  figure,
  quoted: (text: string) => (text === '' ? '(empty)' : `“${text}”`),

  chooseTitle: 'Choose a file',
  drop: 'Drop an Excel or CSV file here, or',
  choose: 'Choose a file',
  chooseAnother: 'Choose another file',
  startFrom: 'No file yet?',
  template: 'Download a template',
  export: 'Download the current data',

  sheet: 'Sheet',
  headerRow: 'Header row',
  noHeader: 'No header row',
  line: (line: number) => `Line ${line}`,
  lineHeader: 'Line',
  rowsAbove: (count: number) =>
    `${counted(count, 'row above the header is', 'rows above the header are')} not imported.`,
  encoding: 'Alphabet',
  encodings: {
    'utf-8': 'All languages',
    'windows-1252': 'Western European',
    'windows-1250': 'Central European',
    'windows-1251': 'Cyrillic',
    'windows-1253': 'Greek',
    'windows-1254': 'Turkish',
    'windows-1255': 'Hebrew',
    'windows-1256': 'Arabic',
    'windows-1257': 'Baltic',
    'windows-874': 'Thai',
    cp850: 'Western European, DOS',
    macintosh: 'Western European, Mac',
    shift_jis: 'Japanese',
    gb18030: 'Chinese, simplified',
    big5: 'Chinese, traditional',
    'euc-kr': 'Korean',
  },
  encodingSample: 'If these letters look wrong, choose another alphabet:',

  questionsTitle: 'Questions about your file',
  settles: (count: number) => `Your answer settles ${counted(count, 'cell')}.`,
  seeQuestion: 'See the question above',
  isThousands: (text: string, value: number) => `Is ${text} ${inWords(value)}?`,
  yesThousands: (value: number) => `Yes, ${value}`,
  noDecimal: (whole: string, decimals: string) => `No, ${whole} point ${decimals}`,
  isDecimalMark: (text: string, mark: string) =>
    `Does the ${mark === ',' ? 'comma' : 'point'} in ${text} stand before the decimals?`,
  isDay: (text: string, day: string) => `Is ${text} on ${day}?`,
  isDayFirst: (text: string) => `Does ${text} start with the day?`,
  isYear: (text: string, year: number) => `Is ${text} in the year ${year}?`,
  whichYears: (text: string) => `Which years does a date such as ${text} mean?`,
  years: (first: number) => `${first} to ${first + 99}`,
  yes: 'Yes',
  no: 'No',
  notations: {
    comma: 'a comma stands before the decimals',
    point: 'a point stands before the decimals',
    day: 'the day comes first',
    month: 'the month comes first',
  },
  twoDigitYears: (first: number) => `Years with two digits are ${first} to ${first + 99}`,

  rowsTitle: 'Check the rows',
  rowsLabel: 'The first rows, and those with problems',
  unmatched: 'Above each column, choose what it holds. Still missing:',
  suggestMatch: (name: string, header: string) => `Use “${header}” for ${name}`,
  confirmHeader: 'The header and the columns are right',
  column: (column: number) => `Column ${column + 1}`,
  importAs: (header: string) => `Import ${header} as`,
  notImported: 'Not imported',
  optional: (name: string) => `${name} (optional)`,
  rowsShown: (shown: number, bad: number) =>
    `The table shows the first rows, and ${figure(shown)} of the ${figure(bad)} with problems.`,
  columnsShown: (shown: number, all: number) =>
    `Only the first ${shown} of ${figure(all)} columns are shown.`,
  where: (count: number, line: number) =>
    count === 1 ? `line ${line}` : `${figure(count)} times, first on line ${line}`,
  moreProblems: (count: number) =>
    `${counted(count, 'more problem is', 'more problems are')} not listed. The download has every one.`,
  actions: 'Row',
  correct: 'Correct',
  use: (text: string) => `Use “${text}”`,
  leaveOut: 'Leave out',
  leaveOutLine: (line: number) => `Leave out line ${line}`,
  leftOut: (first: number, last: number) =>
    first === last ? `Line ${first} is left out` : `Lines ${first} to ${last} are left out`,
  typeAnew: 'Too long to edit; type it anew',
  newText: (header: string, line: number) => `${header} on line ${line}`,
  chooseValue: 'Choose…',
  forAll: (text: string) => `Every ${text} in this column`,
  save: 'Save',
  cancel: 'Cancel',
  corrected: (place: string, from: string, to: string) => `${place}: ${from} becomes ${to}`,
  decisionsTitle: 'Your answers and corrections',
  undo: 'Undo',

  outcomeTitle: 'What the import will do',
  counts: {
    inserted: 'new',
    updated: 'changed',
    unchanged: 'unchanged',
    missing: 'no longer listed',
    skipped: 'left out',
    rejected: 'with problems',
  },

  changesLabel: 'Changes',
  changeHeaders: ['Change', 'Entry', 'Values'],
  becomes: 'becomes',
  changesShown: (shown: number, all: number) => `The table shows ${figure(shown)} of ${figure(all)} changes.`,
  import: (good: number, all: number) =>
    good === all
      ? `Import ${good === 1 ? '1 entry' : `all ${figure(all)} entries`}`
      : `Import ${figure(good)} of ${counted(all, 'entry', 'entries')}`,
  removed: 'removed',
  andRemove: (count: number) => `, and remove ${figure(count)}`,
  nothingToDo: 'There is nothing to change.',
  downloadProblems: 'Download the rows with problems',
  checking: 'Checking the file…',
  importing: 'Importing…',
  stopped: 'The import was stopped. Unless it had just finished, nothing was saved.',
  doneTitle: 'The import is done',
  downloadRejects: 'Download the rejected rows',

  retry: 'Check again',
  forbidden: 'You are not signed in, or not allowed to do this.',
  tooLarge: 'The file, or the list of corrections, is too large.',
  unreachable: 'The server cannot be reached, or the file has changed since it was chosen.',
  failed: 'That did not work, and nothing was saved. Try again, or ask for help.',
};

export type Texts = typeof ENGLISH;
