import { localName, type XmlAttributes, type XmlHandler } from './xml-scanner';

/** Gives a handler each name with the usual prefix of its namespace, whichever prefix the document has chosen. */
export class UsualPrefixes implements XmlHandler {
  /** For each open element, its usual name and the prefixes that must be replaced inside it. */
  private readonly scopes: { name: string; prefixes: ReadonlyMap<string, string> }[] = [];

  constructor(
    private readonly handler: XmlHandler,
    /** The usual prefix of each namespace. */
    private readonly namespaces: ReadonlyMap<string, string>,
  ) {}

  get wantsText(): boolean | undefined {
    return this.handler.wantsText;
  }

  open(given: string, attributes: XmlAttributes): boolean {
    const prefixes = this.prefixesUnder(attributes);
    const usual = (name: string): string => {
      const prefix = prefixes.get(name.slice(0, Math.max(name.indexOf(':'), 0)));
      return prefix === undefined ? name : `${prefix}:${localName(name)}`;
    };
    const isUsual = prefixes.size === 0;
    const name = isUsual ? given : usual(given);
    const renamed = isUsual
      ? attributes
      : new Map([...attributes].map(([key, value]) => [usual(key), value]));
    if (this.handler.open(name, renamed) === false) return false;
    this.scopes.push({ name, prefixes });
    return true;
  }

  close(given: string): void {
    this.handler.close?.(this.scopes.pop()?.name ?? given);
  }

  text(text: string): void {
    this.handler.text?.(text);
  }

  private prefixesUnder(attributes: XmlAttributes): ReadonlyMap<string, string> {
    let prefixes = this.scopes.at(-1)?.prefixes ?? new Map<string, string>();
    for (const [key, namespace] of attributes) {
      if (!key.startsWith('xmlns')) continue;
      const prefix = key.slice('xmlns:'.length);
      const usual = this.namespaces.get(namespace);
      if (usual !== undefined && usual !== (prefixes.get(prefix) ?? prefix))
        prefixes = new Map(prefixes).set(prefix, usual);
    }
    return prefixes;
  }
}
