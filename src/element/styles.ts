/** A constructed style sheet, which no content security policy forbids. The `--conform-…` properties are the public ones. */
export const STYLES = `
:host {
  --accent: var(--conform-accent, #1d4ed8);
  --on-accent: var(--conform-on-accent, #fff);
  --text: var(--conform-text, #1c2433);
  --surface: var(--conform-surface, #fff);
  --bad: var(--conform-bad, #b42318);
  --good: var(--conform-good, #166534);
  --doubt: var(--conform-doubt, #92400e);
  --radius: var(--conform-radius, 10px);
  --quiet: color-mix(in srgb, var(--text) 72%, var(--surface));
  --line: color-mix(in srgb, var(--text) 14%, var(--surface));
  --shade: color-mix(in srgb, var(--text) 4%, var(--surface));
  display: block;
  max-width: var(--conform-width, 68rem);
  margin: 0 auto;
  color: var(--text);
  font: var(--conform-font, 15px/1.45 system-ui, sans-serif);
}
:host([hidden]) { display: none; }
* { box-sizing: border-box; }
::slotted(h1) { margin: 1.25rem 0 1rem; font-size: 1.6rem; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
h2, p, ul { margin: 0; padding: 0; }
h2 { font-size: 1.1rem; overflow-wrap: anywhere; }
h2:focus-visible { outline: none; }
small { display: block; font-size: 0.86em; color: var(--quiet); }
samp { padding: 0.1em 0.5em; border-radius: 4px; background: var(--shade); color: var(--text); font: inherit; overflow-wrap: anywhere; }
.page, .card { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.85rem; }
.card { padding: clamp(0.75rem, 2.5vw, 1.25rem); border: 1px solid var(--line); border-radius: var(--radius); background: var(--surface); }
.row { display: flex; flex-wrap: wrap; gap: 0.5rem; align-items: center; }
.fields { align-items: end; gap: 0.75rem; }
.fields label { display: grid; flex: 0 1 19rem; min-width: 0; gap: 0.2rem; font-size: 0.9em; color: var(--quiet); }
.end { margin-inline-start: auto; }
.quiet { color: var(--quiet); font-size: 0.93em; }
.unseen { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
[inert] { opacity: 0.55; }

button, select, input, textarea { max-width: 100%; color: var(--text); font: inherit; }
button, select, textarea, input:not([type]) { min-height: 2.25rem; padding: 0.3rem 0.75rem; border: 1px solid color-mix(in srgb, var(--text) 35%, var(--surface)); border-radius: calc(var(--radius) * 0.7); background: var(--surface); }
select { width: 100%; padding-inline: 0.4rem; text-overflow: ellipsis; }
button { cursor: pointer; overflow-wrap: anywhere; }
button:hover { background: var(--shade); }
button.primary { border-color: var(--accent); background: var(--accent); color: var(--on-accent); font-weight: 600; }
button[aria-disabled='true'] { opacity: 0.55; cursor: default; }
button.link { min-height: 1.5rem; padding: 0 0.25rem; border: 0; background: none; color: var(--accent); text-decoration: underline; overflow-wrap: normal; }
progress { flex: 1 1 12rem; height: 1.25rem; accent-color: var(--accent); }
.drop { display: grid; justify-items: center; gap: 0.75rem; padding: 3rem 1rem; border: 2px dashed color-mix(in srgb, var(--accent) 40%, var(--surface)); border-radius: var(--radius); background: color-mix(in srgb, var(--accent) 4%, var(--surface)); text-align: center; }
.busy::before { content: ''; display: inline-block; width: 0.9em; height: 0.9em; margin-inline-end: 0.5em; border: 2px solid var(--line); border-top-color: var(--accent); border-radius: 50%; vertical-align: -0.15em; }
@media (prefers-reduced-motion: no-preference) { .busy::before { animation: turn 0.8s linear infinite; } }
@keyframes turn { to { rotate: 1turn; } }

.note, .questions li, .problems li { --tone: var(--doubt); padding: 0.55rem 0.8rem; border-inline-start: 3px solid var(--tone); border-radius: 4px; background: color-mix(in srgb, var(--tone) 6%, var(--surface)); overflow-wrap: anywhere; }
.note.bad, .problems li:not(.warning) { --tone: var(--bad); }
.questions li { --tone: var(--accent); }
.list { display: grid; gap: 0.4rem; list-style: none; }
.list li { display: flex; flex-wrap: wrap; gap: 0.4rem 1rem; align-items: center; justify-content: space-between; overflow-wrap: anywhere; }
.list li > :first-child { flex: 1 1 16rem; }
.problems { max-height: 32rem; overflow: auto; }

.scroll { position: relative; max-height: 30rem; overflow: auto; border: 1px solid var(--line); border-radius: calc(var(--radius) * 0.7); scroll-padding-top: 5rem; }
table { width: 100%; border-spacing: 0; font-size: 0.95em; }
th, td { max-width: 22rem; padding: 0.4rem 0.6rem; border-top: 1px solid var(--line); text-align: start; vertical-align: top; overflow-wrap: break-word; white-space: pre-wrap; }
thead th { position: sticky; top: 0; z-index: 1; border-top: 0; background: var(--shade); }
thead select { display: block; min-width: 7rem; min-height: 2rem; margin-top: 0.25rem; color: var(--quiet); font-weight: 400; }
thead select.matched { border-color: var(--good); color: var(--good); }
tbody th { width: 1%; color: var(--quiet); font-weight: 400; font-variant-numeric: tabular-nums; }
td.bad { min-width: 10rem; background: color-mix(in srgb, var(--bad) 8%, var(--surface)); }
td.asked { --bad: var(--accent); }
td.bad small { color: var(--bad); }
td .link { white-space: nowrap; }
button.cell { display: block; width: 100%; min-height: 1.5rem; padding: 0; border: 0; border-radius: 0; background: none; text-align: start; overflow-wrap: break-word; cursor: text; }
td.bad button.cell { border-bottom: 1px dashed var(--bad); font-weight: 600; }
td form { display: grid; gap: 0.4rem; min-width: 11rem; margin-bottom: 0.3rem; }
.check { display: flex; gap: 0.4rem; align-items: center; min-height: 1.5rem; }
.left-out td { color: var(--quiet); text-decoration: line-through; }

.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(6.5rem, 1fr)); gap: 0.5rem; list-style: none; }
.tiles li, .tag { --tone: var(--quiet); border-radius: calc(var(--radius) * 0.7); background: color-mix(in srgb, var(--tone) 7%, var(--surface)); color: var(--tone); }
.tiles li { padding: 0.5rem 0.8rem; }
.tiles strong { display: block; font-size: 1.4rem; line-height: 1.2; }
.tag { padding: 0.1rem 0.5rem; white-space: nowrap; }
.tiles .inserted, .tag.insert { --tone: var(--good); }
.tiles .updated, .tag.update { --tone: var(--accent); }
.tiles .missing, .tag.missing { --tone: var(--doubt); }
.tiles .rejected { --tone: var(--bad); }
td:has(> .values) { width: 65%; min-width: 16rem; max-width: none; }
.values { display: flex; flex-wrap: wrap; gap: 0.2rem 1.4rem; }
.value { min-width: 0; }
del { color: var(--quiet); }
ins { font-weight: 600; text-decoration: none; }
`;
