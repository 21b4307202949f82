// Apart from shared.ts, which the public types import: a consumer need not have the types of these packages.

/** jschardet's detector of code pages. */
export type Detector = (typeof import('jschardet'))['chardet'];

/** The module of SheetJS. */
export type SheetJs = typeof import('@e965/xlsx');
