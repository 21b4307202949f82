const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
// What XML cannot hold or would normalise, and text that only looks like an escape.
// eslint-disable-next-line no-control-regex
const NEEDS_CODE = /[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4})/gi;

/** Text as the content of an element or of an attribute. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Text with Excel's `_x000D_` for each character that XML would not give back. */
export function escapeControlCodes(text: string): string {
  return text.replace(
    NEEDS_CODE,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}
