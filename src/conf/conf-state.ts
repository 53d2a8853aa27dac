// The inside of a Conf: what it reads, and how an edit gets into its file.
import { isDeepStrictEqual } from 'node:util';
import { DecryptionError } from './file/cipher.js';
import type { StoreOptions } from './options.js';
import { INTERNAL } from './paths.js';
import { Rules, SchemaViolation } from './rules.js';
import { type Contents, Serializer } from './file/serializer.js';
import { StoreFile } from './file/store-file.js';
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
      this.draft.items = this.drafted(copy(this.draft.items), edit);
      this.draft.edits.push(edit);
      this.announce();
      return;
    }
    // Clearing is a change of its own, which listeners hear first.
    if (this.#options.clearInvalidConfig && !options.replacesAll) this.#viewOfFile();
    this.#save(edit, options);
  }

  edited(given: Items, edit: Edit): Items {
    const items = asItems(given);
    edit(items);
    this.rules.addDefaults(items);
    return items;
  }

  /** What a read would give after this edit had been written. */
  drafted(given: Items, edit: Edit): Items {
    return this.serializer.readPlain(this.serializer.writePlain(this.edited(given, edit), undefined)).items();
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
    if (!held) this.#save(() => undefined, { completes: true });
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

  #save(edit: Edit, options: WriteOptions = {}): void {
    this.file.write((read) => {
      const { items, file, before } = this.#open(read, options);
      const edited = this.edited(items, edit);
      this.rules.checkForWriting(edited);
      return { items: withRecord(edited, file), before };
    });
    this.announce();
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
    const { draft } = this;
    if (draft) return this.#newView(() => asItems(copy(draft.items)), { isPlain: true });
    const view = this.#viewOfFile();
    if (this.#options.cache) this.#cached = view;
    return view;
  }

  /** Clears an invalid file, if the options say so. */
  #viewOfFile(): View {
    const view = this.tolerant(() => this.#viewOf(this.file.read()));
    if (view) return view;
    this.#save(() => undefined);
    return this.#viewOf(this.file.read());
  }

  #viewOf(contents: Contents | undefined): View {
    if (this.#last && this.#last.contents === contents) return this.#last.view;
    const view = this.#newView(() => this.#itemsOf(contents?.items()), { isPlain: contents?.isPlain ?? true });
    this.#last = { contents, view };
    return view;
  }

  #newView(items: () => Items, { isPlain }: { readonly isPlain: boolean }): View {
    if (this.#options.cache) return new View(() => freeze(items()), this.rules, { handsOut: 'originals' });
    return new View(items, this.rules, { handsOut: isPlain ? 'copies' : 'new' });
  }
}

/** By name, as a `deserialize` may come from another realm. */
function isInvalidFile(thrown: unknown): boolean {
  const isMalformed = (thrown as Error | undefined)?.name === 'SyntaxError';
  return isMalformed || thrown instanceof SchemaViolation || thrown instanceof DecryptionError;
}
