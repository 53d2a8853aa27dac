import type { Change } from '../../model/change.js';
import { type Data, isRecord, isScalar, isThenable, mapRecord } from '../../model/data.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { isWithin, joinName } from '../../model/names.js';
import { failure, messageOf } from '../../model/problem.js';
import { scrub } from '../../model/secrets.js';
import { withoutStrangers } from '../../model/tree/shape.js';
import { readNumber } from '../../model/spelling.js';
import { areNumbered, dataOf, eachNumbered, type Entry, winnerOf } from '../../model/tree/tree.js';
import type { Document, DocumentEditor } from './document.js';
import { MigratingDocument } from './migrating-document.js';
import { underRoot, versionName } from '../naming.js';
import type { Migration, MigrationFile, ProfileContext } from '../profile.js';

/** The same in every format. */
function asText(data: Data): Data {
  if (isScalar(data)) return data === null ? null : String(data);
  return Array.isArray(data) ? data.map(asText) : mapRecord(data as Record<string, Data>, asText);
}

/** Brings the documents of one file to the current version. It works in memory. */
export class Migrator {
  readonly #steps: readonly Migration[];
  readonly #current: number;

  constructor(
    private readonly editor: DocumentEditor,
    private readonly root: string | undefined,
    private readonly context: ProfileContext,
  ) {
    this.#steps = context.allMigrations ?? context.migrations;
    this.#current = this.#steps.length + 1;
  }

  /** The version of a document that needs migrating. A blank one is as good as new. */
  outdated(document: Document): number | undefined {
    if (this.#current === 1 || isBlank(document)) return undefined;
    const entry = winnerOf(NameIndex.of(document.entries).find(versionName(document, this.root)));
    const version = entry?.text ? readNumber(entry.text) : 1;
    if (version === undefined || !Number.isInteger(version) || version < 1) {
      const at = { line: entry?.line, column: entry?.column };
      throw failure('migration-failed', 'varistoreVersion must be a whole number from 1, so no migration was run', at);
    }
    return version < this.#current ? version : undefined;
  }

  /** Gives a new document the current version. `anyName` is one that it is about to hold. */
  stamp(document: Document, anyName: string | undefined): Document {
    const isNew = this.#current > 1 && anyName !== undefined;
    return isNew
      ? this.#edit(document, [{ name: versionName(document, this.root, anyName), value: this.#current }])
      : document;
  }

  /** Throws if a step does. */
  upgrade(old: Document): Document {
    const first = this.outdated(old);
    if (first === undefined) return old;
    const migrating = new MigratingDocument(old, (before, changes) => this.#edit(before, changes));
    const edit = (...changes: Change[]): void => migrating.edit(underRoot(changes, this.root));
    const find = (name: string): readonly Entry[] =>
      withoutStrangers(migrating.find(joinName(this.root ?? '', name)), undefined);
    const read = (name: string): Data | undefined => dataOf(find(name));
    const isGroup = (name: string): boolean =>
      find(name).length > 0 && !areNumbered(find(name)) && isRecord(read(name));
    const rename = (from: string, to: string): void => {
      const value = from === to ? undefined : read(from);
      const exactCase = from.toLowerCase() === to.toLowerCase();
      if (value === undefined) return;
      if (exactCase || !isGroup(from) || !(isGroup(to) || isWithin(to, from))) {
        edit(
          { name: to, value, from, hints: { exactCase } },
          { name: from, value: undefined, hints: { movesTo: to, exactCase } },
        );
        return;
      }
      // Into a group that exists, member by member, so that its own members stay.
      const members = Object.keys(value as object).filter((key) => !isWithin(to, `${from}.${key}`));
      for (const key of members) rename(`${from}.${key}`, `${to}.${key}`);
      if (!isWithin(to, from)) edit({ name: from, value: undefined });
    };
    const file: MigrationFile = {
      get(name) {
        const data = read(name);
        return data === undefined || data === null ? undefined : asText(data);
      },
      data: read,
      set: (name, value) => edit({ name, value }),
      remove: (name) => edit({ name, value: undefined }),
      rename,
    };
    this.#steps.slice(first - 1).forEach((step, index) => {
      try {
        const result = migrating.run(() => step(file));
        if (!isThenable(result)) return;
        result.then(undefined, () => undefined);
        throw new Error('a step must be synchronous');
      } catch (thrown) {
        const { hasSecrets } = this.context;
        const lead = `the migration from version ${first + index} failed, and the file is left as it was`;
        const reason = hasSecrets
          ? this.#withoutValues(messageOf(thrown), [old, migrating.document])
          : messageOf(thrown);
        throw failure('migration-failed', `${lead}: ${reason}`, { cause: hasSecrets ? undefined : thrown });
      }
    });
    const { document } = migrating;
    return this.#edit(document, [{ name: versionName(document, this.root), value: this.#current }]);
  }

  /** Under its old name a secret cannot be told from other values, so none is quoted. */
  #withoutValues(message: string, documents: readonly Document[]): string {
    const texts: string[] = [];
    for (const { entries } of documents) eachNumbered(entries, (_name, { text = '' }) => texts.push(text));
    return scrub(
      message,
      texts.filter((text) => text.length > 2),
    );
  }

  #edit(before: Document, changes: readonly Change[]): Document {
    const { document, refused } = this.editor.edit(before, changes);
    const [first] = refused;
    if (first) throw failure('migration-failed', `${first.name} cannot be written: ${first.reason}`);
    return document;
  }
}

/** Whether it has no entries, but for an empty root element. */
export function isBlank({ entries: [first], format }: Document): boolean {
  return !first || (format.hasRoot === true && !first.children && first.text === undefined);
}
