/** The limits of an upload, which are tighter than those for files of one's own. */
export interface UploadLimits {
  /** The most rows, good and bad together. Default 100,000. */
  maxRows?: number;
  /** The most bytes of the file, before and after gzip. Default 64 MiB. */
  maxBytes?: number;
  /** The most bytes that a workbook unpacks to. Default 128 MiB. */
  maxUnpackedSize?: number;
}

const MIB = 1024 * 1024;

/** The limits of these options, with the defaults filled in. */
export function uploadLimitsOf(options: UploadLimits): Required<UploadLimits> {
  const { maxRows = 100_000, maxBytes = 64 * MIB, maxUnpackedSize = 128 * MIB } = options;
  return { maxRows, maxBytes, maxUnpackedSize };
}
