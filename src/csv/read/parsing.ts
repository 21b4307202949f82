import { ConverterChain } from '../converters/converter-chain';
import { fieldConverters, headerConverters } from '../converters/registries';
import type { CsvOptions, CsvSettings, Header } from '../options';
import { csvSettings } from '../settings';
import { givenHeaders } from './field-scanner';

/** All that the options say about parsing, checked. It outlives each reading of the input. */
export interface Parsing {
  settings: CsvSettings;
  givenHeaders: readonly Header[] | undefined;
  converters: ConverterChain;
  headerConverters: ConverterChain;
}

/** Checks the options given to the function named `owner`, and looks up their converters. */
export function parsingOf(owner: string, options: CsvOptions | undefined, ownDefaults?: CsvOptions): Parsing {
  const settings = csvSettings(owner, options, ownDefaults);
  return {
    settings,
    givenHeaders: givenHeaders(settings),
    converters: new ConverterChain(owner, 'converter', fieldConverters, settings.converters),
    headerConverters: new ConverterChain(
      owner,
      'header converter',
      headerConverters,
      settings.headerConverters,
    ),
  };
}
