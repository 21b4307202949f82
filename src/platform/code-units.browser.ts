/** Copies the UTF-16 code units of `text` to the start of `target`, which must have room for them. */
export function copyCodeUnits(text: string, target: Uint16Array): void {
  for (let at = 0; at < text.length; at++) target[at] = text.charCodeAt(at);
}
