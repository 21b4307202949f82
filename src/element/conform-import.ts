import { h, rerender } from './dom';
import { type FlowHost, ImportFlow } from './import-flow';
import { type Endpoint, Server } from './server';
import { STYLES } from './styles';
import { ENGLISH, type Texts } from './texts/english';
import { GERMAN } from './texts/german';
import { pageView, statusOf } from './views/page';

/**
 * `<conform-import src="/products">`: the page of an `ImportController`. It follows `lang`, and after an import fires `imported`
 * with the `ImportCounts` as its `detail`.
 */
export interface ConformImportElement extends HTMLElement {
  /** The path of the controller. */
  src: string;
  /** Sent with every request, such as a token. A function is asked each time. The attribute takes JSON. */
  headers?: HeadersInit | (() => HeadersInit | Promise<HeadersInit>);
}

/** Makes the class, which a server could not even declare. */
export function elementClass(): CustomElementConstructor {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);

  return class extends HTMLElement implements ConformImportElement {
    static readonly observedAttributes = ['src', 'lang'];
    headers: ConformImportElement['headers'] = this.takeEarly('headers');
    private readonly root = this.attachShadow({ mode: 'open' });
    private readonly content = h('div', { class: 'page' });
    /** It outlasts every rendering, so that a screen reader hears what changes in it. */
    private readonly status = h('p', { class: 'unseen', role: 'status' });
    private readonly languageWatch = new MutationObserver(() => this.followLanguage());
    private texts = ENGLISH;
    private readonly host: FlowHost = {
      server: new Server(() => this.endpoint()),
      src: () => this.src,
      render: (focus) => this.render(focus),
      open: (file) => this.open(file),
      imported: (detail) =>
        this.dispatchEvent(new CustomEvent('imported', { detail, bubbles: true, composed: true })),
    };
    private flow = new ImportFlow(this.host);

    constructor() {
      super();
      this.root.adoptedStyleSheets = [sheet];
      this.root.append(h('slot', {}), this.content, this.status);
      // A file that is dropped beside the zone would make the browser leave the page.
      this.addEventListener('dragover', (event) => event.preventDefault());
      this.addEventListener('drop', (event) => {
        const file = event.dataTransfer?.files.item(0);
        if (file) event.preventDefault();
        if (file && this.flow.phase !== 'importing') this.flow.open(file);
      });
    }

    get src(): string {
      return this.getAttribute('src') ?? '.';
    }

    set src(src: string) {
      this.setAttribute('src', src);
    }

    connectedCallback(): void {
      const src = this.takeEarly('src');
      if (src !== undefined) this.src = src;
      this.languageWatch.observe(document.documentElement, { attributeFilter: ['lang'], subtree: true });
      this.followLanguage();
      this.render();
    }

    disconnectedCallback(): void {
      this.languageWatch.disconnect();
      this.flow.stop();
    }

    attributeChangedCallback(name: string, old: string | null, value: string | null): void {
      if (name === 'lang') this.followLanguage();
      else if (old !== value && this.flow.file) this.flow.open();
    }

    /** A framework may set a property before the element is defined. */
    private takeEarly<Name extends 'src' | 'headers'>(name: Name): ConformImportElement[Name] | undefined {
      const value = Object.getOwnPropertyDescriptor(this, name)?.value as
        ConformImportElement[Name] | undefined;
      Reflect.deleteProperty(this, name);
      return value;
    }

    private open(file: File | undefined): void {
      this.flow = new ImportFlow(this.host, file);
      if (file) void this.flow.check('file');
      else this.render('choose');
    }

    private followLanguage(): void {
      const texts = textsFor(this);
      if (texts === this.texts) return;
      this.texts = texts;
      // The reasons are the server's.
      if (this.flow.isReady || this.flow.preview?.failure) void this.flow.check();
      else this.render();
    }

    private render(focus?: string): void {
      const { flow, texts, status } = this;
      this.content.lang = status.lang = texts.language;
      rerender(this.root, this.content, pageView(flow, texts), focus);
      const said = statusOf(flow, texts);
      if (status.textContent !== said) status.textContent = said;
    }

    private async endpoint(): Promise<Endpoint> {
      const { headers = JSON.parse(this.getAttribute('headers') ?? '{}') as HeadersInit } = this;
      return {
        src: this.src,
        language: this.texts.language,
        headers: typeof headers === 'function' ? await headers() : headers,
        credentials: this.getAttribute('credentials') === 'include' ? 'include' : 'same-origin',
      };
    }
  };
}

/** The texts of the nearest `lang`, also beyond a shadow root. */
function textsFor(element: Element): Texts {
  const language = element.closest('[lang]')?.getAttribute('lang');
  const root = element.getRootNode();
  if (!language && root instanceof ShadowRoot) return textsFor(root.host);
  return /^de\b/i.test(language ?? '') ? GERMAN : ENGLISH;
}
