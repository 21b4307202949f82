export type { Collected, Lined } from './base-sequence';
