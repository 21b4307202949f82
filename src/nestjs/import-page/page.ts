// The page around the element. It has no inline script or style, so it runs under a strict content security policy.

import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The policy of the page, unless the application has set one. */
export const PAGE_POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'self'; require-trusted-types-for 'script'";

/** The page for an entity. Its addresses are relative, so that it works under any prefix and behind any proxy. */
export function pageHtml(entityName: string, language: string, url: string): string {
  const base = url.split('?')[0].endsWith('/') ? '..' : '.';
  const title = `Import: ${entityName.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').replace(/[^\p{L}\p{N} ]/gu, ' ')}`;
  return `<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<script src="${base}/page.js" defer></script>
</head>
<body><main><conform-import src="${base}"><h1>${title}</h1></conform-import></main></body>
</html>
`;
}

/** The script that defines the element, as the build has bundled it. */
export function pageScript(): Promise<Buffer> {
  return readFile(join(__dirname, '../../../dist/element/index.js'));
}
