/** The numbers that the scanner notes for each field: its start, its end and its form. */
export const FIELD_SLOTS = 3;
export const BARE = 0;
export const QUOTED = 1;
/** The form of a field whose text between its bounds still holds escapes. */
export const ESCAPED = 2;
