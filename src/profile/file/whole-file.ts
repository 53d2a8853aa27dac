// A file that is one record or json variable, which is its profile's mount.
import { json } from '../../formats/json/index.js';
import { readJson } from '../../formats/json/read.js';
import { yaml } from '../../formats/yaml/index.js';
import { readYaml } from '../../formats/yaml/read.js';
import type { Change } from '../../model/change.js';
import { isRecord } from '../../model/data.js';
import { NameIndex } from '../../model/tree/name-index.js';
import type { Entry } from '../../model/tree/tree.js';
import { mountEntry } from '../naming.js';
import type { Document } from './document.js';

/** An empty object has no entries, just as a file of comments has none. */
function isEmptyObject({ format, source }: Document): boolean {
  if (format.id === yaml().id) return readYaml(source as string).children !== undefined;
  return format.id === json().id && readJson(source as string).children !== undefined;
}

/** The entries that hold the variable. There are none if the file does not give it. */
export function wholeEntries(document: Document, root: string | undefined): readonly Entry[] {
  const { entries } = document;
  if (root !== undefined) {
    const found = NameIndex.of(entries).find(root);
    return found.filter(({ children, text }) => children !== undefined || Boolean(text)).map(mountEntry);
  }
  const [first] = entries;
  if (!first && !isEmptyObject(document)) return [];
  return [mountEntry({ key: '', children: entries, line: first?.line ?? 1, column: first?.column ?? 1 })];
}

/** Why this document cannot be the value of the change, if it cannot. */
export function obstacleTo({ value }: Change, { format }: Document, root: string | undefined): string | undefined {
  if (value !== undefined && !isRecord(value)) return 'it is a whole file, so its value must be an object';
  if (root !== undefined) return undefined;
  if (format.hasRoot)
    return "it is a whole file, which needs a root element; give fileProfile a root, such as 'settings'";
  return format.keepsUndeclared ? undefined : 'it is a whole file, which this format can write only under a root';
}
