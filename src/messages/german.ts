import { shown } from '../printable';
import { type Expected, sampleDate } from './cells';
import type { Messages } from './english';
import type { HeaderNames } from './headers';

const MAX_LISTED = 12;

const EXPECTED: Record<Extract<Expected, string>, string> = {
  value: 'kein Wert',
  text: 'kein Text',
  'text-to-join': 'kein Text',
  number: 'keine Zahl',
  'one-number': 'keine einzelne Zahl',
  integer: 'keine ganze Zahl',
  decimal: 'keine Zahl',
  percentage: 'keine Prozentangabe wie 19 %',
  boolean: 'weder ja noch nein',
  date: 'kein Datum wie 15.03.2024',
  'four-digit-year': 'kein Datum der Jahre 1 bis 9999',
  time: 'keine Uhrzeit wie 08:30',
  json: 'kein JSON',
  record: 'kein Eintrag',
  array: 'keine Liste',
  bigint: 'keine ganze Zahl',
  'decimal-text': 'keine Zahl',
  'date-object': 'kein gültiges Datum',
  'writable-date': 'kein Datum, das sich schreiben lässt',
  'day-text': 'kein Datum',
  'time-text': 'keine Uhrzeit',
  'json-value': 'kein Wert für JSON',
  'cell-value': 'kein Wert für eine Zelle',
  'splittable-elements': 'keine Liste, die sich trennen lässt',
};

const IN_FULL = 'Schreiben Sie es wie 2024-03-15.';
const AS_TEXT = 'Formatieren Sie die Zelle als Text und geben Sie den Wert neu ein.';
const NO_GROUPS = 'Lassen Sie Tausenderzeichen weg.';
const TOO_LARGE = 'Der Wert ist zu groß oder zu klein, um genau erhalten zu bleiben.';
const SAVE_AGAIN = 'Speichern Sie sie als Excel-Arbeitsmappe oder als „CSV UTF-8“.';

const notTheFile = (): string => 'Die Datei konnte nicht verarbeitet werden. Das liegt nicht an der Datei.';
const badSetup = (): string => 'Eine Spalte ist nicht richtig eingerichtet. Das liegt nicht an der Datei.';
const badMapping = (): string => 'Die gewählten Spalten lassen sich nicht verwenden.';
const badEncoding = (): string => `Die Datei enthält Zeichen, die sich nicht lesen lassen. ${SAVE_AGAIN}`;
const badQuote = (): string =>
  'Ein Anführungszeichen in der Datei ist nicht geschlossen oder steht an der falschen Stelle.';
const tooLarge = (): string => 'Die Datei oder eine ihrer Zeilen ist zu groß.';
const noTable = (): string => `Die Datei enthält keine lesbare Tabelle. ${SAVE_AGAIN}`;
const damaged = (): string => 'Die Datei ist beschädigt oder unvollständig. Speichern Sie eine neue Kopie.';
const noSheet = (): string => 'In der Arbeitsmappe fehlt das benötigte Blatt.';
const rounded = ({ text }: { text: string }): string =>
  `${quoted(text)} hat vermutlich die letzten Ziffern verloren. ${AS_TEXT}`;
const aboveHeader = ({ headerLine }: { headerLine: number }): string =>
  `Diese Zeile sieht aus wie ein Teil der Tabelle, steht aber über den Überschriften in Zeile ${headerLine} und wird nicht gelesen.`;
const thrown = ({ value, text }: { value?: unknown; text?: string }): string =>
  `${value === undefined ? 'Die Zeile' : quoted(value)} konnte nicht ${text ? `übernommen werden: ${text}` : 'verarbeitet werden.'}`;

/** The German reasons. */
export const de: Messages = {
  // Cells
  'wrong-type': invalid(),
  'sheet-error': ({ value }) =>
    `Hier ist eine Formel fehlgeschlagen (${quoted(value)}). Tragen Sie den Wert selbst ein.`,
  'not-in-enum': invalid(),
  'enum-case-conflict': ambiguous('Achten Sie auf Groß- und Kleinschreibung.'),
  'not-a-boolean': invalid(),
  'unclear-initial': ambiguous('Schreiben Sie das ganze Wort.'),
  'json-loses-number': invalid('Eine Zahl darin ist zu lang. Setzen Sie sie in Anführungszeichen.'),
  'not-a-number': invalid(),
  'unclear-decimal-mark': ambiguous(
    `Das Zeichen kann Nachkommastellen oder Tausender abtrennen. ${NO_GROUPS}`,
  ),
  'other-number-marks': (params) =>
    invalid(`Schreiben Sie Zahlen wie 1${params.group}234${params.decimal}5.`)(params),
  'no-percent-sign': ambiguous('Schreiben Sie ein Prozentzeichen dazu.'),
  'number-too-long': ({ maxLength }) => `Eine Zahl darf höchstens ${maxLength} Zeichen haben.`,
  'number-loses-digits': invalid(TOO_LARGE),
  'number-out-of-range': invalid(TOO_LARGE),
  'number-already-rounded': ({ value }) => rounded({ text: String(value) }),
  'several-numbers': () => 'Nur eine dieser Zellen darf ausgefüllt sein.',
  'no-such-day': invalid('Diesen Tag gibt es nicht.'),
  'wrong-weekday': invalid('Der Tag fällt auf einen anderen Wochentag.'),
  'other-era': invalid('Es gelten nur Jahre des gregorianischen Kalenders.'),
  'short-year': ambiguous('Schreiben Sie das Jahr mit vier Ziffern.'),
  'unclear-day-order': ambiguous(`Vorn kann der Tag oder der Monat stehen. ${IN_FULL}`),
  'other-day-order': (params) =>
    invalid(`${params.first === 'day' ? 'Der Tag' : 'Der Monat'} muss vorn stehen.`)(params),
  'bare-number-date': ambiguous(`Eine bloße Zahl kann verschiedene Tage bedeuten. ${IN_FULL}`),
  'serial-number-without-format': invalid('Die Zelle enthält eine bloße Zahl.'),
  'several-date-readings': ambiguous('Vorn kann der Tag oder der Monat stehen.'),
  'excel-serial-out-of-range': invalid('Kein Tag hat diese Nummer.'),
  'unix-time-out-of-range': invalid('Es liegt außerhalb der Jahre 1 bis 9999.'),
  'rounded-unix-time': ({ value }) => rounded({ text: String(value) }),
  'no-such-time': invalid('Diese Uhrzeit gibt es nicht.'),
  'leap-second': invalid('Die Sekunden müssen unter 60 liegen.'),
  'not-an-offset': invalid('Auf die Uhrzeit darf nur UTC oder eine Angabe wie +01:00 folgen.'),
  'skipped-time': invalid('Diese Uhrzeit fällt bei der Zeitumstellung aus.'),
  'repeated-time': ambiguous('Diese Uhrzeit kommt bei der Zeitumstellung zweimal vor.'),
  'time-beyond-a-day': invalid('Sie muss zwischen 00:00 und 24:00 liegen.'),
  'time-with-offset': invalid('Lassen Sie die Zeitzone weg.'),
  'bare-number-time': ambiguous('Schreiben Sie die Uhrzeit wie 08:30.'),
  'fraction-of-a-day': ambiguous('Schreiben Sie die Uhrzeit wie 08:30.'),
  'or-more': invalid('Das Plus bedeutet „oder mehr“.'),
  'unproved-decimal-mark': ambiguous(
    'Die Datei zeigt nicht, ob das Zeichen Nachkommastellen oder Tausender abtrennt.',
  ),
  'decimal-mark-conflict': (params) =>
    invalid(
      `Die anderen Zellen haben ${params.othersUse === 'comma' ? 'ein Komma' : 'einen Punkt'} vor den Nachkommastellen.`,
    )(params),
  'day-order-conflict': (params) =>
    invalid(
      `In den anderen Zellen steht ${params.othersStartWith === 'day' ? 'der Tag' : 'der Monat'} vorn.`,
    )(params),

  // Rows
  required: () => 'Diese Zelle ist leer und muss ausgefüllt werden.',
  'extra-cell': ({ value }) =>
    `${quoted(value)} steht rechts von der letzten Spalte. Vermutlich ist die Zeile verrutscht.`,
  'parent-differs': ({ value, first, firstLine }) =>
    `${quoted(value)} weicht von ${quoted(first)} in Zeile ${firstLine} ab, wo dieser Eintrag beginnt. Gleichen Sie die Zelle an oder lassen Sie sie leer.`,
  'callback-threw': thrown,
  'validator-threw': thrown,
  'invalid-value': ({ text }) => text ?? 'Der Wert ist nicht gültig.',
  'invalid-record': ({ text, plainText }) => plainText ?? text ?? 'Die Zeile ist nicht gültig.',

  // The database
  unique: ({ value, properties }) =>
    properties
      ? 'Ein anderer Eintrag hat in diesen Spalten schon dieselben Werte.'
      : `${it(value)} wird schon von einem anderen Eintrag verwendet.`,
  'foreign-key': ({ value }) =>
    `${it(value)} verweist auf etwas, das es nicht gibt. Prüfen Sie den Wert oder legen Sie den Eintrag zuerst an.`,
  'not-null': () => 'Ein Wert fehlt und muss ausgefüllt werden.',
  check: ({ value }) => `${it(value)} ist nach den Regeln für diese Daten nicht erlaubt.`,
  'too-long': ({ value, maxLength }) =>
    `${it(value)} ist zu lang.${maxLength ? ` Erlaubt sind höchstens ${maxLength} Zeichen.` : ''}`,
  'out-of-range': ({ value }) => `${it(value)} ist für die Spalte zu groß oder zu klein.`,
  'type-refused': ({ value }) => `${it(value)} passt nicht zur Art der Spalte.`,
  'always-generated': () =>
    'Die Zeile enthält einen Wert, der automatisch vergeben wird. Lassen Sie ihn leer.',
  policy: () => 'Sie dürfen diese Zeile nicht speichern.',
  trigger: ({ text }) => `Die Zeile lässt sich nicht speichern${text === undefined ? '.' : `: ${text}`}`,
  'unstorable-boolean': () => 'In diese Spalte gehört ja oder nein.',
  'unstorable-date': () => 'Das Datum ist nicht gültig.',
  'unstorable-fraction': () => 'In diese Spalte gehören ganze Zahlen.',
  'unstorable-integer': () => 'Die Zahl ist für die Spalte zu groß oder zu klein.',
  'unstorable-member': ({ members }) => `In diese Spalte gehört einer dieser Werte: ${listed(members)}.`,
  'unstorable-nul': () =>
    'Die Zelle enthält ein unsichtbares Zeichen, das sich nicht speichern lässt. Tippen Sie den Wert neu ein.',
  'unstorable-number': ({ number }) => `Die Spalte kann ${number} nicht aufnehmen.`,
  'unstorable-object': () => 'In diese Spalte gehört ein einzelner Wert.',
  'not-found': ({ value, isOwnTable, suggestion }) =>
    `${quoted(value)} wurde nicht gefunden. ` +
    (suggestion !== undefined
      ? `Meinten Sie ${quoted(suggestion)}?`
      : isOwnTable
        ? 'Falls die Zeile dazu weiter unten steht, verschieben Sie sie nach oben.'
        : 'Prüfen Sie die Schreibweise.'),
  'found-several': ({ value }) =>
    `${quoted(value)} gibt es mehrmals. Es ist nicht klar, welcher Eintrag gemeint ist.`,
  'created-earlier': () => 'Eine Zeile weiter oben verweist auf diese. Verschieben Sie diese Zeile darüber.',
  'key-stored': () => 'Diesen Eintrag gibt es schon.',
  'outside-scope': () => 'Dieser Wert lässt sich hier nicht ändern.',
  'child-in-use': () =>
    'Eine Position dieses Eintrags fehlt in der Datei, wird aber noch verwendet und lässt sich nicht entfernen.',
  'key-outside-scope': () => 'Dieser Eintrag lässt sich nicht verwenden.',
  'key-not-stored': () => 'Diesen Eintrag gibt es nicht, und neue lassen sich hier nicht anlegen.',
  'key-repeated': ({ firstLine }) =>
    `Zeile ${firstLine} betrifft denselben Eintrag. Behalten Sie nur eine der beiden.`,
  'key-of-other-entity': ({ value }) => `${it(value)} wird schon von einem Eintrag anderer Art verwendet.`,
  'key-generated-earlier': () =>
    'Diese Nummer wurde schon an eine frühere Zeile vergeben, die keine eigene hat.',
  'key-matches-several': () =>
    'Zu dieser Zeile passen mehrere vorhandene Einträge. Es ist nicht klar, welcher gemeint ist.',
  'rejected-record': ({ text }) => text,
  'entity-threw': ({ text }) => thrown({ text }),
  'too-many-missing': ({ count, limit }) =>
    `In der Datei fehlen ${count} der vorhandenen Einträge, und auf einmal dürfen höchstens ${limit} entfernt werden. Prüfen Sie, ob sie vollständig ist.`,
  'missing-in-use': () =>
    'Ein Eintrag, der in der Datei fehlt, wird noch verwendet und lässt sich nicht entfernen.',

  // Doubts
  'unknown-type': badSetup,
  'unknown-element-type': badSetup,
  'unknown-shape': badSetup,
  'unknown-result-type': badSetup,
  'type-mismatch': badSetup,
  'null-value': () => 'Die Zelle ist leer, obwohl ein Wert erwartet wird.',
  'data-above-header': aboveHeader,
  'header-above-header': aboveHeader,
  'guessed-header': () => 'Diese Zeile gilt als Überschrift, könnte aber Daten enthalten.',
  'near-header': ({ missing, near }) =>
    `Die Spalte ${quoted(missing)} fehlt. ${quoted(near)} heißt fast genauso, wird aber nicht gelesen.`,
  'other-separator': ({ chosen, other }) =>
    `Die Zellen sind vielleicht durch ${quoted(other)} getrennt und nicht durch ${quoted(chosen)}.`,
  'single-quotes': () => `Die Zellen der Datei stehen offenbar in Apostrophen. ${SAVE_AGAIN}`,
  'backslash-escapes': () => `Die Datei hat einen Rückstrich vor einem Anführungszeichen. ${SAVE_AGAIN}`,
  'joined-rows': ({ lastLine }) =>
    `Zwei Anführungszeichen machen aus den Zeilen von hier bis Zeile ${lastLine} eine einzige. Entfernen Sie sie, wenn sie versehentlich dort stehen.`,
  'beyond-widths': ({ rest, totalWidth }) =>
    `Die Zeile geht nach ${totalWidth} Zeichen mit ${quoted(rest)} weiter. Eine Zelle ist vielleicht abgeschnitten.`,
  'short-row': ({ width, needed }) =>
    `Die Zeile endet nach ${width} von ${needed} Zellen und ist vielleicht abgeschnitten.`,
  'wide-row': ({ width, usual }) =>
    `Die Zeile hat ${width} statt ${usual} Zellen und ist vielleicht verrutscht.`,
  'split-record': ({ otherLine }) =>
    `Zeile ${otherLine} hat eine ungültige Kennung und gehört vielleicht zu diesem Eintrag.`,
  'total-row': ({ label }) =>
    `Die Tabelle endet mit der Zeile ${quoted(label)}, die wie eine Summe aussieht. Wenn sie eine ist, lassen Sie sie weg.`,
  subtotal: ({ label }) =>
    `Die Zeile ${quoted(label)} steht zwischen den Daten und sieht aus wie eine Zwischensumme.`,
  'skipped-data': () => 'Diese Zeile wird als Fußzeile ausgelassen, sieht aber aus wie Daten.',
  'several-sheets': ({ sheet, others }) =>
    `Nur das Blatt ${quoted(sheet)} wird gelesen. Dieselben Überschriften stehen auch in ${listed(others)}.`,
  'doubtful-point': ({ text }) =>
    `Der Punkt in ${quoted(text)} kann Nachkommastellen oder Tausender abtrennen. ${NO_GROUPS}`,
  'rounded-number': rounded,
  'rounded-code': rounded,
  'error-cell': ({ text }) =>
    `${quoted(text)} ist die Fehlermeldung einer Formel. Tragen Sie den Wert selbst ein.`,
  'cut-list': ({ text, separator }) =>
    `${quoted(text)} lässt sich wegen der Anführungszeichen oder Klammern nicht sicher bei ${quoted(separator)} trennen.`,
  'list-as-number': ({ text }) => `Aus einer Liste wurde vielleicht die Zahl ${quoted(text)}. ${AS_TEXT}`,
  'mixed-cells': ({ text }) =>
    `Zwischen Texten steht das Datum oder die Uhrzeit ${quoted(text)}. Vielleicht wurde eine Nummer umgewandelt.`,
  'mixed-units': ({ unit, first }) =>
    `Dieser Betrag ist in ${quoted(unit)}, die Spalte beginnt aber in ${quoted(first)}.`,
  'soft-deleted': () => 'Dieser Eintrag wurde früher gelöscht.',
  'repeated-key': ({ firstLine }) =>
    `Zeile ${firstLine} betrifft denselben Eintrag. Es gilt die spätere Zeile.`,
  'blank-key': () =>
    'Die Zelle, die den Eintrag kennzeichnet, ist leer. Jeder Import legt diese Zeile erneut an.',
  'rounded-value': ({ text, places }) => `${text} wird auf ${places} Nachkommastellen gerundet.`,
  'missing-kept': () =>
    'Es ist nicht klar, welchen Eintrag diese Zeile betrifft. Deshalb wird nichts entfernt, was in der Datei fehlt.',
  'missing-kept-for-rejects': () =>
    'Die Datei enthält nur früher abgelehnte Zeilen. Deshalb wird nichts entfernt, was in ihr fehlt.',
  'missing-kept-for-doubt': () =>
    'Vielleicht wurden nicht alle Zeilen der Datei gelesen. Deshalb wird nichts entfernt, was in ihr fehlt.',
  'guessed-encoding': () =>
    'Die Datei nennt ihren Zeichensatz nicht. Prüfen Sie, ob Buchstaben wie ä oder é richtig aussehen.',
  'stored-doubt': () => 'Es ist nicht sicher, dass die Datei richtig gelesen wird.',

  // Headers
  'missing-headers'({ missing, found, sheet }) {
    if (!found) return 'Die Datei ist leer.';
    const names = missing
      .slice(0, MAX_LISTED)
      .map(
        (each) =>
          headerName(each) +
          (each.suggestion === undefined ? '' : ` (meinten Sie ${quoted(each.suggestion)}?)`),
      );
    const list = names.join(', ') + more(missing.length);
    return `${missing.length > 1 ? `Die Spalten ${list} fehlen` : `Die Spalte ${list} fehlt`}${sheet === undefined ? '' : ` im Blatt ${quoted(sheet)}`}.`;
  },
  'repeated-header': (header) =>
    `${header.positions.length} Spalten heißen ${headerName(header)}, und nur eine kann gelesen werden.`,
  'changed-header': () =>
    'Diese Zeile enthält Überschriften, die von den ersten abweichen. Die Zeilen darunter würden falsch gelesen.',
  'row-lacks-header': ({ header }) => `Die Zeile hat keine Spalte ${quoted(header)}.`,
  'mapping-not-object': badMapping,
  'mapping-wrong-count': badMapping,
  'mapping-wrong-source': badMapping,
  'mapping-unknown-property': badMapping,
  'mapping-beyond-header': ({ column, width }) =>
    `Gewählt ist Spalte ${column}, die Datei hat aber nur ${width}.`,

  // Files and workbooks
  'unreadable-file': notTheFile,
  'unreadable-blob': notTheFile,
  'reader-closed': notTheFile,
  'source-consumed': notTheFile,
  'download-failed': notTheFile,
  'sync-unpacking-in-browser': notTheFile,
  'sync-workbook-in-browser': notTheFile,
  'detector-not-loaded': notTheFile,
  'sheetjs-missing': notTheFile,
  'sheetjs-in-browser': () => `Diese Art von Datei lässt sich hier nicht lesen. ${SAVE_AGAIN}`,
  'input-too-large': tooLarge,
  'record-too-long': tooLarge,
  'record-too-wide': tooLarge,
  'field-too-long': tooLarge,
  'workbook-too-large': tooLarge,
  'sheet-row-too-long': tooLarge,
  'sheet-row-too-wide': tooLarge,
  'too-many-new-keys': tooLarge,
  'too-many-rows': ({ maxRows }) => `Die Datei hat mehr als ${maxRows} Zeilen.`,
  'record-of-too-many-rows': ({ limit }) => `Der Eintrag, der hier beginnt, hat mehr als ${limit} Zeilen.`,
  scattered: ({ key, firstLine }) =>
    `${quoted(key)} steht auch in Zeile ${firstLine}, mit anderen Einträgen dazwischen. Sortieren Sie die Datei, damit die Zeilen zusammenstehen.`,
  'damaged-gzip': damaged,
  'damaged-workbook': damaged,
  'unknown-zip-method': damaged,
  'foreign-content': noTable,
  'json-content': noTable,
  'nothing-to-scaffold': noTable,
  'zip-of-several-files': () =>
    'Das Archiv enthält mehrere Dateien. Entpacken Sie es und wählen Sie eine aus.',
  'empty-file': () => 'Die Datei ist leer.',
  'undecodable-text': badEncoding,
  'other-encoding': badEncoding,
  'stream-replaced-bytes': badEncoding,
  'undecodable-workbook': badEncoding,
  'unclosed-quote': badQuote,
  'stray-quote': badQuote,
  'quote-in-unquoted-field': badQuote,
  'text-after-quote': badQuote,
  'password-protected': () =>
    'Die Datei ist geschützt. Speichern Sie eine Kopie ohne Kennwort und ohne Arbeitsmappenschutz.',
  'no-visible-sheet': noSheet,
  'no-sheet-at-position': noSheet,
  'no-such-sheet': noSheet,
  'sheet-without-cells': noSheet,

  // Writing
  'no-cell-for-value': invalid(),
  'date-does-not-read-back': invalid('Es würde als ein anderes Datum gelesen.'),
  'element-holds-separator': invalid(),
  'too-many-written-cells': ({ value, count }) =>
    `${quoted(value)} ergibt ${count} Zellen, und das sind zu viele.`,
  'unwritable-cell': () => 'Eine Zelle kann diesen Wert nicht aufnehmen.',
  'lone-surrogate': () => 'Der Text enthält ein beschädigtes Zeichen.',
  'unencodable-character': ({ character, encoding }) =>
    `Das Zeichen ${quoted(character)} lässt sich nicht als ${encoding} speichern.`,
  'unwritable-destination': notTheFile,
  'write-aborted': notTheFile,
  'write-after-close': notTheFile,
  'too-many-sheet-rows': ({ limit }) => `Ein Blatt fasst höchstens ${limit} Zeilen, und es sind mehr.`,
  'too-many-sheet-columns': tooLarge,
  'sheet-text-too-long': tooLarge,
};

function invalid(cause?: string): (params: { value: unknown; expected: Expected }) => string {
  return ({ value, expected }) => `${quoted(value)} ist ${notExpected(expected)}.${cause ? ` ${cause}` : ''}`;
}

function ambiguous(cause: string): (params: { value: unknown }) => string {
  return ({ value }) => `${quoted(value)} ist nicht eindeutig. ${cause}`;
}

function notExpected(expected: Expected): string {
  if (typeof expected === 'string') return EXPECTED[expected];
  if ('booleanWords' in expected)
    return expected.booleanWords.length > 0
      ? `weder ${expected.booleanWords.join(' noch ')}`
      : 'kein Wert für Ja oder Nein, etwa 1 oder 0';
  if ('members' in expected) return `keiner der Werte ${listed(expected.members)}`;
  if ('cellCount' in expected) return `kein Wert für ${expected.cellCount} Zellen`;
  return expected.patterns.length > 0
    ? `kein Datum wie ${expected.patterns.map(sampleDate).join(' oder ')}`
    : 'kein Datum in Form einer Zahl';
}

function quoted(value: unknown): string {
  return typeof value === 'string' ? `„${shown(value).slice(1, -1)}“` : shown(value);
}

function it(value: unknown): string {
  return value === undefined || value === null || value === '' ? 'Ein Wert in dieser Zeile' : quoted(value);
}

function listed(values: readonly unknown[]): string {
  return values.slice(0, MAX_LISTED).map(quoted).join(', ') + more(values.length);
}

function more(count: number): string {
  return count > MAX_LISTED ? ` und ${count - MAX_LISTED} weitere` : '';
}

function headerName({ names }: HeaderNames): string {
  return names.map(quoted).join(' oder ');
}
