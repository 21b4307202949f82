import { type Content, h } from '../dom';
import type { ImportFlow } from '../import-flow';
import type { Texts } from '../texts/english';
import { chooseCard, errorNote, fileCard } from './file';
import { countsText, doneCard, outcomeCard } from './outcome';
import { decisionsCard, questionsCard } from './questions';
import { rowsCard } from './rows';

/** All that the element shows. */
export function pageView(flow: ImportFlow, texts: Texts): Content {
  const { file, preview, phase } = flow;
  if (!file) return [chooseCard(flow, texts), errorNote(flow, texts)];
  if (phase === 'done') return doneCard(flow, texts);
  return [
    // Nothing may change the choices while they are being imported.
    h(
      'div',
      { class: 'page', inert: phase === 'importing' },
      fileCard(flow, texts),
      preview && [
        questionsCard(flow, preview, texts),
        rowsCard(flow, preview, texts),
        decisionsCard(flow, texts),
      ],
    ),
    preview && outcomeCard(flow, preview, texts),
  ];
}

/** What a screen reader is told after each step. */
export function statusOf(flow: ImportFlow, texts: Texts): string {
  const { phase, preview, result } = flow;
  if (phase === 'checking' || phase === 'importing') return texts[phase];
  const counts = (result ?? preview)?.counts;
  return counts ? countsText(flow, counts, texts) : (preview?.failure?.reason ?? '');
}
