/** What an element can hold. Text always becomes a text node, so nothing from a file is ever markup. */
export type Content = Node | string | false | null | undefined | Content[];

type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => unknown)>;

/** Makes an element. A function is a listener, and `key` names a control across renderings. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function')
      element.addEventListener(name.slice('on'.length), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name === 'key' ? 'data-key' : name, value === true ? '' : String(value));
  }
  append(element, content);
  return element;
}

function append(parent: Element, content: Content): void {
  if (Array.isArray(content)) for (const each of content) append(parent, each);
  else if (content) parent.append(content);
}

export function button(
  key: string,
  label: Content,
  onclick: () => unknown,
  attributes: Attributes = {},
): HTMLButtonElement {
  return h('button', { type: 'button', key, onclick, ...attributes }, label);
}

export function select(
  attributes: Attributes,
  options: readonly (readonly [value: string, label: string])[],
  chosen: string,
  choose: (value: string) => unknown,
): HTMLSelectElement {
  const element: HTMLSelectElement = h(
    'select',
    { ...attributes, onchange: () => choose(element.value) },
    options.map(([value, label]) => h('option', { value, selected: value === chosen }, label)),
  );
  return element;
}

/** A titled card. Its heading takes the focus when the control that had it is gone. */
export function card(key: string, title: string, ...content: Content[]): HTMLElement {
  return h('section', { class: 'card', 'data-card': key }, h('h2', { key, tabindex: -1 }, title), content);
}

/** A table that scrolls within the page, by keyboard too. */
export function scrolling(key: string, label: string, ...content: Content[]): HTMLElement {
  return h(
    'div',
    { class: 'scroll', key, role: 'group', tabindex: 0, 'aria-label': label },
    h('table', {}, content),
  );
}

/** Replaces what a container holds, and keeps the focus and the scrolling. `wanted` is the key of a control to move to. */
export function rerender(root: ShadowRoot, container: HTMLElement, content: Content, wanted?: string): void {
  const controls = (): HTMLElement[] => [...container.querySelectorAll<HTMLElement>('[data-key]')];
  const active = root.activeElement as HTMLElement | null;
  const keys = [wanted, active?.dataset.key, active?.closest<HTMLElement>('[data-card]')?.dataset.card];
  const scrolled = new Map(
    controls().map((each) => [each.dataset.key, [each.scrollLeft, each.scrollTop] as const]),
  );
  container.replaceChildren();
  append(container, content);
  const now = controls();
  for (const each of now)
    if (each.matches('.scroll')) each.scrollTo(...(scrolled.get(each.dataset.key) ?? [0, 0]));
  const [kept] = keys.flatMap((key) => now.filter((each) => each.dataset.key === key));
  const target = kept ?? (active && container.querySelector<HTMLElement>('[data-card="rows"] h2, h2'));
  target?.focus({ preventScroll: wanted === undefined });
}
