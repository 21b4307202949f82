const UTC = /^(?:z|utc?|gmt)$/i;
const OFFSET = /^(?:utc|gmt)?([+-])(?:(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?|(\d\d)([0-5]\d))$/i;

/** Reads `Z`, `UTC`, `+10`, `-0330` or `GMT+5:30` as milliseconds ahead of UTC. */
export function offsetOf(text: string): number | undefined {
  if (UTC.test(text)) return 0;
  const match = OFFSET.exec(text);
  if (match === null) return undefined;
  const hours = Number(match[2] ?? match[5]);
  const seconds = hours * 3600 + Number(match[3] ?? match[6] ?? 0) * 60 + Number(match[4] ?? 0);
  return hours > 23 ? undefined : (match[1] === '-' ? 0 - seconds : seconds) * 1000;
}

/** The inverse of `offsetOf`: `+10:00`, with seconds only where there are any. */
export function offsetText(offset: number): string {
  const clock = new Date(Math.abs(offset)).toISOString().slice(11, 19);
  return (offset < 0 ? '-' : '+') + clock.replace(/:00$/, '');
}
