const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/* eslint-disable no-control-regex -- these are what XML cannot hold */
// What XML cannot hold or would normalise, and text that only looks like an escape.
const NEEDS_CODE = /[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-f]{4})/gi;
const NEEDS_CARE = /[\x00-\x1f&<>"\ufffe\uffff]|_[xX]|^ | $/;
/* eslint-enable no-control-regex */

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

/** Whether text may stand in a `<t>` as it is. */
export function isPlainText(text: string): boolean {
  return !NEEDS_CARE.test(text);
}

/** The `<t>` element of any text. */
export function textElement(text: string): string {
  return isPlainText(text)
    ? `<t>${text}</t>`
    : `<t xml:space="preserve">${escapeXml(escapeControlCodes(text))}</t>`;
}
