import { checkOptions, is, optionsIn, type OptionRules } from '../../check-options';
import { READ_RULES, type ReadOptions } from '../../files/read-options';
import { de } from '../../messages/german';
import { type ExportOptions, WHERE_RULE } from '../../typeorm/export/export-rows';
import { IMPORT_RULES, type ImportOptions } from '../../typeorm/import-options';
import { type UploadLimits, uploadLimitsOf } from '../upload-limits';

/** What `options()` of an `ImportController` gives: the options of `importRows` and of `readRows`, the export's `where`, and the limits. */
export interface ImportControllerOptions<Item extends object = object>
  extends
    Omit<ImportOptions<Item>, 'rejects' | 'dryRun' | 'transaction'>,
    Omit<ReadOptions, keyof UploadLimits>,
    UploadLimits {
  /** Narrows the rows of the export, as in `repository.findBy`. */
  where?: object;
}

type WordOption = 'blanks' | 'onNew' | 'repeatedKeys' | 'onMissing' | 'onDuplicate';

/** TypeScript widens `'keep'` to `string` in the result of a method without an annotation. Such words are checked when it runs. */
export type InferredOptions = Omit<ImportControllerOptions, WordOption> & {
  [Name in WordOption]?: ImportControllerOptions[Name] | (string & {});
};

/** Checked options, sorted by who takes them. */
export interface PageSettings {
  readonly importing: ImportOptions;
  readonly reading: ReadOptions & { maxBytes: number };
  readonly maxRows: number;
  readonly where: object | undefined;
}

const CONTROLLER_RULES: OptionRules<Omit<ExportOptions, 'columns'> & UploadLimits> = {
  ...IMPORT_RULES,
  ...READ_RULES,
  maxRows: is.limit,
  where: WHERE_RULE,
  rejects: ['left out, since the page hands out the bad rows', () => false],
  dryRun: ['left out, since the page has its own preview', (value) => value === false],
  transaction: ['left out, since an import that is broken off must save nothing', (value) => value === 'all'],
};

/** Checks the application's options, and fills in the defaults for a person who reads this language. */
export function pageSettings(options: InferredOptions, language: 'en' | 'de'): PageSettings {
  checkOptions('ImportController', options as ImportControllerOptions, CONTROLLER_RULES);
  const { maxRows, ...sizes } = uploadLimitsOf(options);
  const { strict = true, locale = 'auto', encoding = 'auto' } = options;
  const messages = { ...(language === 'de' && de), ...options.messages };
  return {
    importing: { ...optionsIn<ImportOptions>(IMPORT_RULES, options), strict, locale, messages },
    reading: { ...optionsIn<ReadOptions>(READ_RULES, options), encoding, messages, ...sizes },
    maxRows,
    where: options.where,
  };
}
