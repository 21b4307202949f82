// The reader behind `readRows`. A page downloads it with its first file.

export { streamCursors } from '../files/stream-cursors';
