// Everything that changes a profile's file. Each decides under the file's lock, on the text as it stands then.
import fs from 'node:fs';
import { restrictCopy, shareCopy } from '../../disk/writing/copies.js';
import { lockKey } from '../../disk/writing/lock.js';
import { readBytes, realPathOf } from '../../disk/read.js';
import { Run, type Steps } from '../../disk/steps.js';
import { attempt, whileHeld } from '../../disk/system-errors.js';
import { rewrite, TIMEOUT_MS } from '../../disk/writing/write.js';
import type { Change, Refused } from '../../model/change.js';
import { ConfigError, problem } from '../../model/problem.js';
import type { Entry } from '../../model/tree/tree.js';
import type { Document, DocumentEditor } from './document.js';
import type { FileState } from './file-state.js';
import { isBlank, type Migrator } from './migrate.js';
import { besideVersion, isOneVariable } from '../naming.js';
import type { ProfileContext, SaveOptions } from '../profile.js';
import type { Sealer } from './sealed/sealer.js';
import type { Readable } from './snapshot.js';
import { obstacleTo, wholeEntries } from './whole-file.js';

export interface Edited {
  readonly document: Document;
  readonly refused?: readonly Refused[];
  /** The collections that could not be read, and gave way. */
  readonly replaced?: readonly string[];
  /** The secrets that were typed in plain, and could not be sealed. */
  readonly leftPlain?: readonly Refused[];
  readonly keepAs?: string;
  /** Where the old content was kept. */
  readonly copy?: string;
}

function neverOverwritten({ problems }: ConfigError): ConfigError {
  const text = 'the file cannot be parsed, so it was not overwritten; mend it';
  const advice = { option: 'replaceBroken', text: ', or save with { replaceBroken: true }' };
  return new ConfigError([...problems, problem('save-failed', text, { advice })]);
}

/** The change for a file that holds `stored` of its variable, whatever its entries seem to say. */
function withStored(change: Change, stored: readonly Entry[] | undefined): Change {
  const rebase = change.hints?.rebase;
  return rebase ? { ...change, hints: { ...change.hints, rebase: () => rebase(stored) } } : change;
}

export class FileWriter {
  constructor(
    private readonly state: FileState,
    private readonly editor: DocumentEditor,
    private readonly migrator: Migrator,
    private readonly sealer: Sealer,
    private readonly context: ProfileContext,
    private readonly root: string | undefined,
  ) {}

  save(changes: readonly Change[], { replaceBroken }: SaveOptions): Run<Edited> {
    return this.#write((seen) => {
      if (seen.state === 'malformed' && !replaceBroken) throw neverOverwritten(seen.error);
      // Throws if a migration fails: a new value in an old file would be migrated again later.
      const base =
        seen.state === 'good' ? this.#upgraded(seen.document) : { document: this.editor.blank(), keepAs: '.broken' };
      // A file with no content has been lost or replaced. Nobody has removed the members that it had.
      const asked = base.document.source.length > 0 ? changes : changes.map((change) => withStored(change, undefined));
      const whole = asked.find(({ hints }) => hints?.fallback);
      const edited = whole ? this.#editWhole(base.document, asked, whole) : this.#edit(base.document, asked);
      return { ...edited, keepAs: edited.replaced?.length ? '.broken' : base.keepAs };
    });
  }

  migrate(): Run<Edited> {
    return this.#write((seen) => {
      if (seen.state === 'malformed') throw seen.error;
      return this.#upgraded(seen.document);
    });
  }

  create(): Run<Edited> {
    return this.#write((seen) => {
      if (seen.state === 'malformed') throw seen.error;
      if (seen.bytes) return seen;
      const template = this.editor.template(this.context.describe());
      // In a file that is one variable, the version alone would read as an empty record. The first save adds it.
      if (isOneVariable(this.context) || this.context.migrations.length === 0) return { document: template };
      return { document: this.migrator.stamp(template, this.context.names?.[0]) };
    });
  }

  replace(document: Document): Run<Edited> {
    const edit = (seen: Readable): Edited => {
      const isUnread = seen.state === 'malformed' || this.sealer.holdsUnopened(seen.document);
      return { document, keepAs: isUnread ? '.broken' : undefined };
    };
    return this.#write(edit, { evenIfSame: true });
  }

  /** Copies the file as it stands. One that is malformed must not take the place of a good backup. */
  copyTo(file: string): Run<void> {
    // In the file's own queue from start to end, so that a blocking write finishes all of it first.
    return new Run(lockKey(realPathOf(this.state.path)), this.#copy(file));
  }

  *#copy(file: string): Steps<void> {
    const { path } = this.state;
    const { hasSecrets } = this.context;
    const seen = yield* this.state.settled({ deadline: performance.now() + TIMEOUT_MS, refresh: () => undefined });
    if (seen.state === 'malformed') throw seen.error;
    const bytes = this.#copyOf(seen) ?? new Uint8Array();
    const isNew = !fs.existsSync(file);
    if (!isNew) restrictCopy(file, path, hasSecrets);
    yield* rewrite({ target: realPathOf(file), isSecret: true }, function* () {
      const basis = yield* whileHeld(() => readBytes(file));
      return { basis, bytes, landed: () => undefined };
    });
    if (isNew) shareCopy(file, path, hasSecrets);
  }

  /** The file's bytes for keeping elsewhere, with no secret in plain that can be sealed. */
  #copyOf(seen: Readable): Uint8Array | undefined {
    if (seen.state !== 'good' || !this.sealer.seals) return seen.bytes;
    const { document } = seen;
    const sealed = this.sealer.forCopy(document, attempt(() => this.migrator.upgrade(document)) ?? document);
    return sealed === document ? seen.bytes : this.editor.seal(sealed);
  }

  #edit(before: Document, changes: readonly Change[]): Edited {
    const anyName = changes.find(({ value }) => value !== undefined)?.name;
    const document = isBlank(before) ? this.migrator.stamp(before, anyName) : before;
    return this.sealer.edit(document, besideVersion(changes, document, this.root));
  }

  /** For a file that is one variable, where giving no members and giving nothing must be kept apart. */
  #editWhole(before: Document, changes: readonly Change[], whole: Change): Edited {
    const { name, value, hints } = whole;
    const refusal = (reason: string): Edited => ({ document: before, refused: [{ name, reason }] });
    const isGivenBy = (document: Document): boolean => wholeEntries(document, this.root).length > 0;
    const obstacle = obstacleTo(whole, before, this.root);
    if (obstacle !== undefined) return refusal(obstacle);

    const asked = isGivenBy(before) ? changes : changes.map((change) => withStored(change, []));
    const edited = this.#edit(before, asked);
    if (edited.refused?.length) return { document: before, refused: edited.refused };
    const isGiven = isGivenBy(edited.document);
    if (value === undefined && isGiven && hints?.fallback !== 'same')
      return { ...edited, document: this.editor.template(this.context.describe(), this.editor.blank(before.encoding)) };
    if (value !== undefined && !isGiven && hints?.fallback === 'more')
      return refusal('it is a whole file, and in this format one with no members would let the layers below show');
    return edited;
  }

  #upgraded(document: Document): Edited {
    const version = this.migrator.outdated(document);
    return version === undefined
      ? { document }
      : { document: this.migrator.upgrade(document), keepAs: `.v${version}.bak` };
  }

  #write(edit: (seen: Readable) => Edited, { evenIfSame = false } = {}): Run<Edited> {
    const { state, editor, sealer } = this;
    const copyOf = (seen: Readable): Uint8Array | undefined => this.#copyOf(seen);
    const target = realPathOf(state.path);
    const steps = rewrite({ target, isSecret: this.context.hasSecrets }, function* (lock) {
      const seen = yield* state.settled(lock);
      const edited = edit(seen);
      const { keepAs } = edited;
      const { document, refused: leftPlain } = sealer.sealPlain(edited.document);
      const isSame = !evenIfSame && seen.state === 'good' && seen.document === document;
      const bytes = isSame ? undefined : editor.seal(document);
      const landed = (copy?: string): Edited => {
        // At once, so that the watcher knows our own write when it sees it.
        state.believe(isSame ? seen : { state: 'good', bytes, document });
        return { ...edited, document, leftPlain, copy };
      };
      return { basis: seen.bytes, bytes, keepAs, kept: keepAs ? copyOf(seen) : undefined, landed };
    });
    return new Run(lockKey(target), steps);
  }
}
