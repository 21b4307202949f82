import { type ConformImportElement, elementClass } from './conform-import';

export type { ImportCounts } from '../nestjs/import-page/protocol';
export type { ConformImportElement } from './conform-import';

declare global {
  interface HTMLElementTagNameMap {
    'conform-import': ConformImportElement;
  }
}

// A server that renders the page imports this too.
if (typeof customElements !== 'undefined' && !customElements.get('conform-import'))
  customElements.define('conform-import', elementClass());
