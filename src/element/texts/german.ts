import type { Texts } from './english';

// prettier-ignore
const ONES = ['', 'ein', 'zwei', 'drei', 'vier', 'fünf', 'sechs', 'sieben', 'acht', 'neun', 'zehn', 'elf', 'zwölf', 'dreizehn', 'vierzehn', 'fünfzehn', 'sechzehn', 'siebzehn', 'achtzehn', 'neunzehn'];
const TENS = ['', '', 'zwanzig', 'dreißig', 'vierzig', 'fünfzig', 'sechzig', 'siebzig', 'achtzig', 'neunzig'];

function inWords(value: number): string {
  const join = (size: number, word: string): string =>
    inWords(Math.floor(value / size)) + word + inWords(value % size);
  if (value >= 1000) return join(1000, 'tausend');
  if (value >= 100) return join(100, 'hundert');
  return value < 20
    ? ONES[value]
    : [ONES[value % 10], TENS[Math.floor(value / 10)]].filter(Boolean).join('und');
}

const figure = (count: number): string => count.toLocaleString('de');
const counted = (count: number, one: string, many: string): string =>
  `${figure(count)} ${count === 1 ? one : many}`;

export const GERMAN: Texts = {
  language: 'de',
  figure,
  quoted: (text) => (text === '' ? '(leer)' : `„${text}“`),

  chooseTitle: 'Datei auswählen',
  drop: 'Ziehen Sie eine Excel- oder CSV-Datei hierher, oder',
  choose: 'Datei auswählen',
  chooseAnother: 'Andere Datei auswählen',
  startFrom: 'Noch keine Datei?',
  template: 'Vorlage herunterladen',
  export: 'Aktuelle Daten herunterladen',

  sheet: 'Tabellenblatt',
  headerRow: 'Kopfzeile',
  noHeader: 'Keine Kopfzeile',
  line: (line) => `Zeile ${line}`,
  lineHeader: 'Zeile',
  rowsAbove: (count) =>
    `${counted(count, 'Zeile über der Kopfzeile wird', 'Zeilen über der Kopfzeile werden')} nicht importiert.`,
  encoding: 'Zeichensatz',
  encodings: {
    'utf-8': 'Alle Sprachen',
    'windows-1252': 'Westeuropäisch',
    'windows-1250': 'Mitteleuropäisch',
    'windows-1251': 'Kyrillisch',
    'windows-1253': 'Griechisch',
    'windows-1254': 'Türkisch',
    'windows-1255': 'Hebräisch',
    'windows-1256': 'Arabisch',
    'windows-1257': 'Baltisch',
    'windows-874': 'Thai',
    cp850: 'Westeuropäisch, DOS',
    macintosh: 'Westeuropäisch, Mac',
    shift_jis: 'Japanisch',
    gb18030: 'Chinesisch, vereinfacht',
    big5: 'Chinesisch, traditionell',
    'euc-kr': 'Koreanisch',
  },
  encodingSample: 'Falls diese Buchstaben falsch aussehen, wählen Sie einen anderen Zeichensatz:',

  questionsTitle: 'Fragen zu Ihrer Datei',
  settles: (count) => `Ihre Antwort klärt ${counted(count, 'Zelle', 'Zellen')}.`,
  seeQuestion: 'Siehe die Frage oben',
  isThousands: (text, value) => `Bedeutet ${text} ${inWords(value).replace(/ein$/, 'eins')}?`,
  yesThousands: (value) => `Ja, ${value}`,
  noDecimal: (whole, decimals) => `Nein, ${whole} Komma ${decimals}`,
  isDecimalMark: (text, mark) =>
    `Steht ${mark === ',' ? 'das Komma' : 'der Punkt'} in ${text} vor den Nachkommastellen?`,
  isDay: (text, day) => `Ist ${text} der ${day}?`,
  isDayFirst: (text) => `Beginnt ${text} mit dem Tag?`,
  isYear: (text, year) => `Liegt ${text} im Jahr ${year}?`,
  whichYears: (text) => `Welche Jahre meint ein Datum wie ${text}?`,
  years: (first) => `${first} bis ${first + 99}`,
  yes: 'Ja',
  no: 'Nein',
  notations: {
    comma: 'vor den Nachkommastellen steht ein Komma',
    point: 'vor den Nachkommastellen steht ein Punkt',
    day: 'der Tag steht vorn',
    month: 'der Monat steht vorn',
  },
  twoDigitYears: (first) => `Zweistellige Jahre bedeuten ${first} bis ${first + 99}`,

  rowsTitle: 'Zeilen prüfen',
  rowsLabel: 'Die ersten Zeilen und die mit Problemen',
  unmatched: 'Wählen Sie über jeder Spalte, was sie enthält. Es fehlt noch:',
  suggestMatch: (name, header) => `„${header}“ für ${name} verwenden`,
  confirmHeader: 'Kopfzeile und Spalten stimmen',
  column: (column) => `Spalte ${column + 1}`,
  importAs: (header) => `${header} importieren als`,
  notImported: 'Nicht importieren',
  optional: (name) => `${name} (optional)`,
  rowsShown: (shown, bad) =>
    `Die Tabelle zeigt die ersten Zeilen und ${figure(shown)} der ${figure(bad)} mit Problemen.`,
  columnsShown: (shown, all) => `Nur die ersten ${shown} von ${figure(all)} Spalten werden gezeigt.`,
  where: (count, line) => (count === 1 ? `Zeile ${line}` : `${figure(count)}-mal, zuerst in Zeile ${line}`),
  moreProblems: (count) =>
    `${counted(count, 'weiteres Problem ist', 'weitere Probleme sind')} nicht aufgeführt. Der Download enthält alle.`,
  actions: 'Ganze Zeile',
  correct: 'Korrigieren',
  use: (text) => `„${text}“ verwenden`,
  leaveOut: 'Auslassen',
  leaveOutLine: (line) => `Zeile ${line} auslassen`,
  leftOut: (first, last) =>
    first === last ? `Zeile ${first} wird ausgelassen` : `Die Zeilen ${first} bis ${last} werden ausgelassen`,
  typeAnew: 'Zu lang zum Bearbeiten; bitte neu eingeben',
  newText: (header, line) => `${header} in Zeile ${line}`,
  chooseValue: 'Auswählen…',
  forAll: (text) => `Jedes ${text} in dieser Spalte`,
  save: 'Übernehmen',
  cancel: 'Abbrechen',
  corrected: (place, from, to) => `${place}: ${from} wird zu ${to}`,
  decisionsTitle: 'Ihre Antworten und Korrekturen',
  undo: 'Rückgängig',

  outcomeTitle: 'Was der Import tun wird',
  counts: {
    inserted: 'neu',
    updated: 'geändert',
    unchanged: 'unverändert',
    missing: 'nicht mehr gelistet',
    skipped: 'ausgelassen',
    rejected: 'mit Problemen',
  },

  changesLabel: 'Änderungen',
  changeHeaders: ['Änderung', 'Eintrag', 'Werte'],
  becomes: 'wird zu',
  changesShown: (shown, all) => `Die Tabelle zeigt ${figure(shown)} von ${figure(all)} Änderungen.`,
  import: (good, all) =>
    good === all
      ? `${good === 1 ? '1 Eintrag' : `Alle ${figure(all)} Einträge`} importieren`
      : `${figure(good)} von ${counted(all, 'Eintrag', 'Einträgen')} importieren`,
  removed: 'entfernt',
  andRemove: (count) => ` und ${figure(count)} entfernen`,
  nothingToDo: 'Es gibt nichts zu ändern.',
  downloadProblems: 'Zeilen mit Problemen herunterladen',
  checking: 'Die Datei wird geprüft…',
  importing: 'Import läuft…',
  stopped: 'Der Import wurde abgebrochen. Falls er nicht gerade fertig war, wurde nichts gespeichert.',
  doneTitle: 'Der Import ist fertig',
  downloadRejects: 'Abgelehnte Zeilen herunterladen',

  retry: 'Erneut prüfen',
  forbidden: 'Sie sind nicht angemeldet oder dazu nicht berechtigt.',
  tooLarge: 'Die Datei oder die Liste der Korrekturen ist zu groß.',
  unreachable: 'Der Server ist nicht erreichbar, oder die Datei wurde seit der Auswahl geändert.',
  failed:
    'Das hat nicht geklappt, und nichts wurde gespeichert. Versuchen Sie es erneut, oder bitten Sie um Hilfe.',
};
