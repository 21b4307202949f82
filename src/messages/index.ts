import { englishMessages, type Messages } from './english';

export { de } from './german';

/** The English reasons, which are the default. */
export const en: Messages = englishMessages();
