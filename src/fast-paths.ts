/**
 * The one switch for all code that only saves time. Every result is the same with it off, and the specs hold that by
 * comparing both ways. It is internal, and is read when a run starts.
 */
export const fastPaths = { enabled: true };
