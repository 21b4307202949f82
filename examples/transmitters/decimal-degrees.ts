const COORDINATE = /^(\d{1,3}) (\d{1,2}) (\d{1,2}(?:\.\d+)?) ?([NSEW])$/;

/** Turns `34 58 49S` into -34.980278. What it throws becomes an issue of the row, with its line. */
function decimalDegrees(text: string, hemispheres: 'NS' | 'EW'): number {
  const match = COORDINATE.exec(text);
  if (!match || !hemispheres.includes(match[4])) {
    throw new Error(`expected degrees, minutes, seconds and ${[...hemispheres].join(' or ')}`);
  }
  const [degrees, minutes, seconds] = match.slice(1, 4).map(Number);
  const size = degrees + minutes / 60 + seconds / 3600;
  if (minutes >= 60 || seconds >= 60 || size > (hemispheres === 'NS' ? 90 : 180)) {
    throw new Error('the coordinate is out of range');
  }
  return Number((match[4] === hemispheres[0] ? size : -size).toFixed(6));
}

/** A latitude in decimal degrees; south is negative. */
export const latitude = (text: string): number => decimalDegrees(text, 'NS');

/** A longitude in decimal degrees; west is negative. */
export const longitude = (text: string): number => decimalDegrees(text, 'EW');
