import type { ZipArchive } from '../container/zip-archive';
import type { ZipEntry } from '../container/zip-directory';
import type { Task } from '../task';
import { type Attributes, scanPart } from '../xml/xml-scanner';
import { localName } from '../xml/xml-text';

/** A part that another one, or the package, refers to. */
export interface PartLink {
  id?: string;
  /** A relationship's type, or a content type. */
  type: string;
  /** `undefined` if the archive lacks it. */
  entry: ZipEntry | undefined;
}

/** The parts that `[Content_Types].xml` names. */
export function* listedParts(archive: ZipArchive): Task<PartLink[]> {
  const overrides = yield* elementsOf(archive, '[Content_Types].xml', 'Override');
  return overrides.map((each) => ({
    type: each.get('ContentType') ?? '',
    entry: resolve(archive, '', each.get('PartName') ?? ''),
  }));
}

/** The parts that the part of this name refers to; for `''`, those that the package does. */
export function* linkedParts(archive: ZipArchive, name: string): Task<PartLink[]> {
  const folder = name.slice(0, name.lastIndexOf('/') + 1);
  const links = yield* elementsOf(
    archive,
    `${folder}_rels/${name.slice(folder.length)}.rels`,
    'Relationship',
  );
  return links.map((each) => ({
    id: each.get('Id'),
    type: each.get('Type') ?? '',
    entry: resolve(archive, folder, each.get('Target') ?? ''),
  }));
}

/** The first part that exists and has such a type. */
export function partOfType(links: PartLink[], type: RegExp): ZipEntry | undefined {
  return links.find((link) => link.entry && type.test(link.type))?.entry;
}

function* elementsOf(archive: ZipArchive, partName: string, elementName: string): Task<Attributes[]> {
  const entry = archive.find(partName);
  const elements: Attributes[] = [];
  const open = (name: string, attributes: Attributes): void => {
    if (localName(name) === elementName) elements.push(attributes);
  };
  if (entry) yield* scanPart(archive, entry, 'held', { open });
  return elements;
}

/** Some programs give a path from the root where it should start at the folder. */
function resolve(archive: ZipArchive, folder: string, target: string): ZipEntry | undefined {
  const path = target.replaceAll('\\', '/');
  const steps: string[] = [];
  for (const step of (path.startsWith('/') ? path : folder + path).split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '.' && step !== '') steps.push(step);
  }
  return archive.find(steps.join('/')) ?? archive.find(path) ?? archive.find(folder + steps.join('/'));
}
