import type { Change } from '../model/change.js';
import { type Data, isScalar, isThenable, mapRecord } from '../model/data.js';
import { NameIndex } from '../model/name-index.js';
import { joinName } from '../model/names.js';
import { failure, messageOf } from '../model/problem.js';
import { scrub } from '../model/secrets.js';
import { readNumber } from '../model/spelling.js';
import { dataOf, winnerOf } from '../model/tree.js';
import type { Document, Documents } from './document.js';
import { underRoot, versionName } from './naming.js';
import type { MigrationFile, ProfileContext } from './profile.js';

/** The same in every format. */
function asText(data: Data): Data {
  if (isScalar(data)) return data === null ? null : String(data);
  return Array.isArray(data) ? data.map(asText) : mapRecord(data as Record<string, Data>, asText);
}

/** Brings the documents of one file to the current version. It works in memory. */
export class Migrator {
  readonly #current: number;

  constructor(
    private readonly documents: Documents,
    private readonly root: string | undefined,
    private readonly context: ProfileContext,
  ) {
    this.#current = context.migrations.length + 1;
  }

  /** The version of a document that needs migrating. One that holds no value is as good as new. */
  outdated(document: Document): number | undefined {
    if (this.#current === 1 || !hasValues(document)) return undefined;
    const entry = winnerOf(NameIndex.of(document.entries).find(versionName(document, this.root)));
    const version = entry?.text ? readNumber(entry.text) : 1;
    if (version === undefined || !Number.isInteger(version) || version < 1) {
      const at = { line: entry?.line, column: entry?.column };
      throw failure('migration-failed', 'varistoreVersion must be a whole number from 1, so no migration was run', at);
    }
    return version < this.#current ? version : undefined;
  }

  /** Gives a document that holds nothing yet the current version. `anyName` is one that it is about to hold. */
  stamp(document: Document, anyName: string | undefined): Document {
    const isNew = this.#current > 1 && anyName !== undefined && !hasValues(document);
    return isNew
      ? this.#edit(document, [{ name: versionName(document, this.root, anyName), value: this.#current }])
      : document;
  }

  /** Throws if a step does. */
  upgrade(old: Document): Document {
    const first = this.outdated(old);
    if (first === undefined) return old;
    let document = old;
    const edit = (...changes: Change[]): void => {
      document = this.#edit(document, underRoot(changes, this.root));
    };
    const read = (name: string): Data | undefined =>
      dataOf(NameIndex.of(document.entries).find(joinName(this.root ?? '', name)));
    const file: MigrationFile = {
      get(name) {
        const data = read(name);
        return data === undefined || data === null ? undefined : asText(data);
      },
      set: (name, value) => edit({ name, value }),
      remove: (name) => edit({ name, value: undefined }),
      rename(from, to) {
        const value = from === to ? undefined : read(from);
        if (value !== undefined) edit({ name: to, value, from }, { name: from, value: undefined, movesTo: to });
      },
    };
    this.context.migrations.slice(first - 1).forEach((step, index) => {
      try {
        const result = step(file);
        if (!isThenable(result)) return;
        result.then(undefined, () => undefined);
        throw new Error('a step must be synchronous');
      } catch (thrown) {
        const { hasSecrets } = this.context;
        const lead = `the migration from version ${first + index} failed, and the file is left as it was`;
        const reason = hasSecrets ? this.#withoutValues(messageOf(thrown), [old, document]) : messageOf(thrown);
        throw failure('migration-failed', `${lead}: ${reason}`, { cause: hasSecrets ? undefined : thrown });
      }
    });
    return this.#edit(document, [{ name: versionName(document, this.root), value: this.#current }]);
  }

  /** Under its old name a secret cannot be told from other values, so none is quoted. */
  #withoutValues(message: string, documents: readonly Document[]): string {
    const texts: string[] = [];
    for (const { entries } of documents) NameIndex.of(entries).eachValue((_name, { text = '' }) => texts.push(text));
    return scrub(
      message,
      texts.filter((text) => text.length > 2),
    );
  }

  #edit(before: Document, changes: readonly Change[]): Document {
    const { document, refused } = this.documents.edit(before, changes);
    const [first] = refused;
    if (first) throw failure('migration-failed', `${first.name} cannot be written: ${first.reason}`);
    return document;
  }
}

function hasValues({ entries }: Document): boolean {
  const isValue = ({ text, children }: Document['entries'][number]): boolean =>
    text !== undefined || (children?.some(isValue) ?? false);
  return entries.some(isValue);
}
