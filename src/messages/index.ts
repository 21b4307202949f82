export { de } from './german';
export type { Messages } from './english';

import { englishMessages, type Messages } from './english';

/** The English reasons, which are the default. */
export const en: Messages = englishMessages();
