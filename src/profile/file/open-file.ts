import { copyLeftByCrash } from '../../disk/writing/in-place.js';
import { readBytes, realPathOf } from '../../disk/read.js';
import type { Run } from '../../disk/steps.js';
import { attempt } from '../../disk/system-errors.js';
import type { Format } from '../../formats/format.js';
import { type Change, replacedUnreadable } from '../../model/change.js';
import { nameBelow } from '../../model/names.js';
import { ConfigError, failure, inProfile, type Problem, problemsOf, warning } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import { type Document, DocumentEditor } from './document.js';
import { FileFollower } from './file-follower.js';
import type { FileOptions } from './options.js';
import { FileState } from './file-state.js';
import { type Edited, FileWriter } from './file-writer.js';
import { preloadSaving } from './preload.js';
import { Migrator } from './migrate.js';
import { isWholeFile, requireOneRoot, underRoot, variablesOf } from '../naming.js';
import type { ProfileContext, SaveOptions, Written } from '../profile.js';
import { Sealer } from './sealed/sealer.js';
import type { FileSnapshot } from './snapshot.js';
import { wholeEntries } from './whole-file.js';

interface View {
  readonly document: Document;
  readonly entries: readonly Entry[];
  readonly problems: readonly Problem[];
}

/** A file as one manager has it open. */
export class OpenFile {
  readonly #options: FileOptions;
  readonly #context: ProfileContext;
  readonly #editor: DocumentEditor;
  readonly #state: FileState;
  readonly #migrator: Migrator;
  readonly #sealer: Sealer;
  #madeWriter: FileWriter | undefined;
  /** Kept, so that the manager gets the same entries while the file is the same, and nothing is tried twice. */
  #view: View | undefined;
  /** What the watcher has vetted, for the read that it asks for. Reading again could catch the next edit half done. */
  #vetted: FileSnapshot | undefined;
  /** The saves under way, by their changes. */
  readonly #saves = new Map<readonly Change[], Run<Edited>>();

  constructor(path: string, options: FileOptions & { readonly cache?: string }, context: ProfileContext) {
    this.#options = options;
    this.#context = context;
    this.#editor = new DocumentEditor(path, options, context);
    this.#state = new FileState(path, this.#editor, context.watch.patience);
    this.#migrator = new Migrator(this.#editor, options.root, context);
    this.#sealer = new Sealer(this.#editor, options, context);
  }

  /** Made at the first write, so that reading loads none of it. */
  get #writer(): FileWriter {
    const { root } = this.#options;
    this.#madeWriter ??= new FileWriter(this.#state, this.#editor, this.#migrator, this.#sealer, this.#context, root);
    return this.#madeWriter;
  }

  read(): readonly Entry[] {
    const isFirst = !this.#state.last;
    let seen = isFirst ? this.#state.firstLook() : (this.#vetted ?? this.#state.look());
    this.#vetted = undefined;
    this.#state.believe(seen);
    if (isFirst) seen = this.#begin(seen);
    if (seen.state !== 'good') throw seen.error;
    if (!seen.bytes && this.#options.required)
      throw failure('missing-profile', 'the file is required, and does not exist');
    const { entries, problems } = this.#migrated(seen.document);
    for (const found of problems) this.#context.report(found);
    return entries;
  }

  async save(changes: readonly Change[], options: SaveOptions): Promise<Written | undefined> {
    const run = this.#writer.save(underRoot(changes, this.#options.root), options);
    this.#saves.set(changes, run);
    try {
      const edited = await run.soon();
      return this.#saves.has(changes) ? this.#written(edited) : undefined;
    } finally {
      this.#saves.delete(changes);
    }
  }

  /** Changes that are under way already are finished, and not made again. */
  saveSync(changes: readonly Change[], options: SaveOptions): Written {
    const run = this.#saves.get(changes) ?? this.#writer.save(underRoot(changes, this.#options.root), options);
    this.#saves.delete(changes);
    return this.#written(run.now());
  }

  holdsPlainSecrets(): boolean {
    const seen = this.#context.hasSecrets ? this.#state.look() : undefined;
    return seen?.state === 'good' && this.#sealer.holdsPlain(seen.document);
  }

  watch(changed: () => void): () => Promise<void> {
    const follower = new FileFollower(this.#state, this.#context, (seen) => {
      this.#vetted = seen;
      changed();
    });
    return () => follower.close();
  }

  backup(path: string): Promise<void> {
    return this.#writer.copyTo(path).soon();
  }

  async restore(path: string, check: (entries: readonly Entry[]) => void): Promise<void> {
    let document: Document;
    try {
      const bytes = readBytes(path);
      if (!bytes) throw failure('missing-profile', 'there is no such backup');
      document = this.#migrator.upgrade(this.#editor.openBackup(bytes));
      check(
        this.#entriesOf(document, (wrongRoot) => {
          throw new ConfigError({ ...wrongRoot, severity: 'error' });
        }),
      );
    } catch (thrown) {
      throw new ConfigError(
        problemsOf(thrown, 'malformed-profile', 'the backup cannot be read').map((found) => inProfile(found, path)),
      );
    }
    await this.#writer.replace(document).soon();
  }

  #written({ document, refused = [], replaced = [], leftPlain = [], copy }: Edited): Written {
    const { root } = this.#options;
    const withoutRoot = (name: string): string => (root === undefined ? name : name.slice(root.length + 1));
    const variableOf = (name: string): string => nameBelow(this.#options.mount ?? '', withoutRoot(name));
    for (const name of replaced) this.#context.report(replacedUnreadable(variableOf(name), copy));
    for (const each of leftPlain) {
      const name = variableOf(each.name);
      this.#context.report(warning('save-failed', `${name} stays in plain, as it was typed: ${each.reason}`, { name }));
    }
    const { entries, problems } = this.#viewOf(document);
    return { content: entries, problems, refused: refused.map((each) => ({ ...each, name: withoutRoot(each.name) })) };
  }

  #begin(seen: FileSnapshot): FileSnapshot {
    const { names, isTarget, report } = this.#context;
    const { format } = seen.state === 'good' ? seen.document : this.#editor.blank();
    const creates = this.#options.create === true && seen.state === 'good' && !seen.bytes;
    if (isTarget) preloadSaving(format as Format);
    const copy = copyLeftByCrash(realPathOf(this.#state.path));
    if (copy !== undefined) {
      const text = `a save of this file was cut off, so it may be damaged; what it held before is in ${copy}`;
      report(warning('malformed-profile', text));
    }
    if (format.hasRoot && this.#options.root === undefined && names && (isTarget || creates))
      requireOneRoot(names, this.#state.path);
    try {
      if (creates) this.#writer.create().now();
    } catch (thrown) {
      problemsOf(thrown, 'save-failed', 'the file cannot be created').forEach(report);
    }
    return this.#state.last ?? seen;
  }

  #migrated(old: Document): View {
    if (this.#view?.document === old) return this.#view;
    if (this.#context.migrations.length === 0) return this.#viewOf(old);
    try {
      return this.#viewOf(this.#migrator.outdated(old) === undefined ? old : this.#writer.migrate().now().document);
    } catch (thrown) {
      const problems = problemsOf(thrown, 'migration-failed', 'the migrated file cannot be written');
      // If only the write failed, as on a full disk, the user's settings must not look lost.
      const stepFailed = thrown instanceof ConfigError && thrown.code === 'migration-failed';
      return this.#viewOf(old, problems, stepFailed ? old : attempt(() => this.#migrator.upgrade(old)));
    }
  }

  #entriesOf(document: Document, report: (found: Problem) => void): readonly Entry[] {
    const { root } = this.#options;
    const entries = variablesOf(document, root, report);
    return isWholeFile(this.#context, document, root) ? wholeEntries(document, root) : entries;
  }

  #viewOf(document: Document, more: readonly Problem[] = [], shown = document): View {
    if (this.#view?.document === document) return this.#view;
    const problems = [...document.problems, ...more];
    const entries = this.#entriesOf(shown, (found) => problems.push(found));
    return (this.#view = { document, entries, problems });
  }
}
