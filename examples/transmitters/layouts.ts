import { column, defineSchema, virtual } from 'conformist-ts';
import { latitude, longitude } from './decimal-degrees';
import { Transmitter } from './transmitter';

/** The Australian list: commas, and each coordinate in one cell. */
export const acma = defineSchema(Transmitter, {
  agency: virtual(() => 'ACMA'),
  callsign: column(1, { required: true }),
  site: column(11, { required: true }),
  latitude: column(15, { preprocess: latitude }),
  longitude: column(16, { preprocess: longitude }),
});

/** The American list: pipes, and each coordinate in four cells with the hemisphere first. */
export const fcc = defineSchema(Transmitter, {
  agency: virtual(() => 'FCC'),
  callsign: column(1, { required: true }),
  site: column(10, 11, { join: ', ', required: true }),
  latitude: column(20, 21, 22, 19, { preprocess: (parts) => latitude(parts.join(' ')) }),
  longitude: column(24, 25, 26, 23, { preprocess: (parts) => longitude(parts.join(' ')) }),
});
