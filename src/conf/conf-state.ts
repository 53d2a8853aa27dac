// The inside of a Conf: what it reads, and how an edit gets into its file.
import { isDeepStrictEqual } from 'node:util';
import { DecryptionError } from './cipher.js';
import type { StoreOptions } from './options.js';
import { INTERNAL } from './paths.js';
import { Rules, SchemaViolation } from './rules.js';
import { type Contents, Serializer } from './serializer.js';
import { StoreFile } from './store-file.js';
import { asItems, copy, freeze, type Items } from './values.js';
import { View } from './view.js';

/** Changes a store's items in place. It may run more than once, each time on what the file holds by then. */
export type Edit = (items: Items) => void;

export interface WriteOptions {
  /** The edit needs nothing of the old items, so a file that cannot be read gives way. */
  readonly replacesAll?: boolean;
  /** The `defaults` option fills the file's gaps before the schema sees it. */
  readonly completes?: boolean;
}

/** A file's items, without its record of migrations. */
export function withoutRecord(file: Items): Items {
  const items = asItems(file);
  Reflect.deleteProperty(items, INTERNAL);
  return items;
}

/** The items, with the record that `file` has. It keeps its place, so that a write does not move it. */
export function withRecord(items: Items, file: Items): Items {
  if (!(INTERNAL in file)) return items;
  const keys = Object.keys(file);
  const later = new Set(keys.slice(keys.indexOf(INTERNAL) + 1));
  const entries = Object.entries(items);
  const next = entries.findIndex(([key]) => later.has(key));
  entries.splice(next < 0 ? entries.length : next, 0, [INTERNAL, file[INTERNAL]]);
  return asItems(Object.fromEntries(entries));
}

export class ConfState {
  readonly rules: Rules;
  readonly serializer: Serializer;
  readonly file: StoreFile;
  /** While migrations run, the store reads and edits this in place of its file. */
  draft: { items: Items; readonly edits: Edit[] } | undefined;
  readonly #options: StoreOptions<Items>;
  readonly #changed: () => void;
  #last: { readonly contents: Contents | undefined; readonly view: View } | undefined;
  #cached: View | undefined;

  constructor(path: string, options: StoreOptions<Items>, changed: () => void) {
    this.#options = options;
    this.#changed = changed;
    this.serializer = new Serializer(options, path);
    this.file = new StoreFile(path, this.serializer, { mode: options.configFileMode });
    this.rules = new Rules(options);
  }

  /** The items as they are now. */
  get view(): View {
    return this.#cached ?? this.#look();
  }

  /** To be called after any change of the file. */
  announce(): void {
    this.#cached = undefined;
    this.#changed();
  }

  write(edit: Edit, options: WriteOptions = {}): void {
    if (this.draft) {
      this.draft.items = this.edited(copy(this.draft.items), edit);
      this.draft.edits.push(edit);
    } else {
      this.file.write((read) => {
        const { items, file, before } = this.#open(read, options);
        const edited = this.edited(items, edit);
        this.rules.check(edited);
        return { items: withRecord(edited, file), before };
      });
    }
    this.announce();
  }

  edited(given: Items, edit: Edit): Items {
    const items = asItems(given);
    edit(items);
    this.rules.addDefaults(items);
    return items;
  }

  /** Writes the defaults that the file lacks, and what else the schema changes in it. */
  complete(): void {
    const held = this.tolerant(() => {
      const contents = this.file.read();
      const items = withoutRecord(contents?.items() ?? {});
      const completed = this.edited(copy(items), () => undefined);
      this.rules.check(completed);
      return isDeepStrictEqual(items, completed);
    });
    if (!held) this.write(() => undefined, { completes: true });
  }

  /** Gives nothing in place of an error for which `clearInvalidConfig` starts anew. */
  tolerant<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (thrown) {
      if (this.#options.clearInvalidConfig && isInvalidFile(thrown)) return undefined;
      throw thrown;
    }
  }

  /** What a write builds on. */
  #open(read: () => Contents | undefined, { replacesAll, completes }: WriteOptions) {
    let file = asItems();
    const open = (): { items: Items; before: Contents | undefined } => {
      const before = read();
      file = before?.items() ?? file;
      return { items: this.#itemsOf(before && file, { completes }), before };
    };
    let opened;
    try {
      opened = this.tolerant(open);
    } catch (thrown) {
      if (!replacesAll) throw thrown;
    }
    return { items: asItems(), before: undefined, ...opened, file };
  }

  /** The items of a file as the program sees them. A missing file has the defaults. */
  #itemsOf(file: Items | undefined, { completes }: WriteOptions = {}): Items {
    const items = withoutRecord(file ?? {});
    if (!file || completes) this.rules.addDefaults(items);
    this.rules.check(items);
    return items;
  }

  #look(): View {
    const { draft, rules } = this;
    if (draft) return new View(() => asItems(copy(draft.items)), rules, { handsOut: 'copies' });
    let view = this.tolerant(() => this.#viewOf(this.file.read()));
    if (!view) {
      this.write(() => undefined);
      view = this.#viewOf(this.file.read());
    }
    if (this.#options.cache) this.#cached = view;
    return view;
  }

  #viewOf(contents: Contents | undefined): View {
    if (this.#last && this.#last.contents === contents) return this.#last.view;
    const items = (): Items => this.#itemsOf(contents?.items());
    const view = this.#options.cache
      ? new View(() => freeze(items()), this.rules, { handsOut: 'originals' })
      : new View(items, this.rules, { handsOut: contents?.isPlain === false ? 'new' : 'copies' });
    this.#last = { contents, view };
    return view;
  }
}

/** By name, as a `deserialize` may come from another realm. */
function isInvalidFile(thrown: unknown): boolean {
  const isMalformed = (thrown as Error | undefined)?.name === 'SyntaxError';
  return isMalformed || thrown instanceof SchemaViolation || thrown instanceof DecryptionError;
}
