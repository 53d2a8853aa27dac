// Edits a document so that its secrets stand in it sealed.
import { attempt } from '../../../disk/system-errors.js';
import { allEntries, storedEntries } from '../../../formats/changed-entries.js';
import { withUndeclared } from '../../../formats/planner/rewrite.js';
import type { Change, Refused } from '../../../model/change.js';
import { addTo, type Data, isRecord, isScalar, mapRecord, sameData } from '../../../model/data.js';
import { messageOf } from '../../../model/problem.js';
import { NameIndex } from '../../../model/tree/name-index.js';
import { entriesByMember, entriesByPart, type Shape } from '../../../model/tree/shape.js';
import { dataOf, type Entry, unpacked, winnerOf } from '../../../model/tree/tree.js';
import { besideVersion, isWholeFile, underRoot } from '../../naming.js';
import type { ProfileContext } from '../../profile.js';
import type { Document, DocumentEditor } from '../document.js';
import type { FileOptions } from '../options.js';
import { openEntries, textsIn, WHOLE_KEY } from './open-entries.js';
import { isEncryptedText, isSealedText, openText, sealValue } from './sealed-text.js';

type Result = ReturnType<DocumentEditor['edit']>;

/** The change of one secret, and the removal of its old names. */
interface Secret {
  readonly change: Change;
  readonly olds: readonly Change[];
}

const TEXT: Shape = {
  kind: 'scalar',
  read: (entries) => winnerOf(entries)?.text,
};

const WHOLE: Shape = {
  kind: 'record',
  item: TEXT,
  read: (entries) =>
    Object.fromEntries([...entriesByMember(entries)].map(([key, same]) => [key, TEXT.read(same) ?? ''])),
};

/** One text in the place of all that the declared type would take for its own. */
function inPlaceOf({ kind, item }: Shape): Shape {
  if (kind === 'scalar') return TEXT;
  return {
    kind: kind === 'list' ? kind : 'record',
    item,
    read: (entries) => (entries.length === 1 ? TEXT.read(entries) : undefined),
  };
}

function secretsAmong(changes: readonly Change[]): Secret[] {
  const olds = new Map<string | undefined, Change[]>();
  for (const change of changes) addTo(olds, change.hints?.movesTo, change);
  return changes
    .filter(({ hints }) => hints?.isSecret)
    .map((change) => ({ change, olds: olds.get(change.name) ?? [] }));
}

function shapeOf({ hints }: Change): Shape {
  return hints?.shape ?? TEXT;
}

function looksSealed(value: Data | undefined): boolean {
  if (typeof value === 'string') return isSealedText(value);
  return value !== undefined && !isScalar(value) && Object.values<Data>(value as readonly Data[]).some(looksSealed);
}

/** The texts under every name of a secret, whether they count or not. */
function textsOf({ entries }: Document, { change, olds }: Secret): string[] {
  const index = NameIndex.of(entries);
  return [change, ...olds].flatMap((each) => textsIn(allEntries(index, each), shapeOf(each)));
}

function isExposed(document: Document, secret: Secret): boolean {
  return !textsOf(document, secret).every(isEncryptedText);
}

/** Whether later entries have cancelled all that stands under these names. */
function isCancelled({ entries }: Document, changes: readonly Change[]): boolean {
  return changes.every((change) => allEntries(NameIndex.of(entries), change).every(({ cancelled }) => cancelled));
}

/** The secret with the old name that its value has in this document, if any. */
function located({ entries }: Document, { change, olds }: Secret): Secret {
  const index = NameIndex.of(entries);
  const old = olds.find((each) => textsIn(storedEntries(index, each), shapeOf(each)).length > 0);
  return { change: { ...change, from: old?.name }, olds };
}

/** The value of a change, with the undeclared fields and bad members that these entries have. */
function withExtras(change: Change & { readonly value: Data }, stored: readonly Entry[]): Data {
  const key = 'value';
  const index = new NameIndex(stored.map((entry) => ({ ...entry, key })));
  const hints = { shape: change.hints?.shape, itemOrigins: change.hints?.itemOrigins };
  return withUndeclared(index, { name: key, value: change.value, hints }).value ?? change.value;
}

/** All that these entries say. A bad value is most likely a secret all the same. */
function typedData(change: Change, entries: readonly Entry[]): Data | undefined {
  const shape = shapeOf(change);
  const value = shape.read(entries);
  if (value !== undefined) return withExtras({ ...change, value }, entries);
  const raw = dataOf(shape.kind === 'scalar' ? entries : entries.map(unpacked));
  if (!isRecord(raw)) return raw;
  const parts = entriesByPart(entries, shape);
  return mapRecord(raw, (part, key) => (shape.fields?.get(key) ?? shape.item)?.read(parts.get(key) ?? []) ?? part);
}

/** With no codec it still keeps sealed values from harm. */
export class Sealer {
  constructor(
    private readonly editor: DocumentEditor,
    private readonly options: Pick<FileOptions, 'secretCodec' | 'root'>,
    private readonly context: ProfileContext,
  ) {}

  get seals(): boolean {
    return this.options.secretCodec !== undefined;
  }

  /** As the editor's `edit`. `replaced` also names the secrets that could not be opened, and gave way. */
  edit(before: Document, changes: readonly Change[]): Result {
    const asked = new Map(changes.map((change) => [change, change]));
    const sealed: Secret[] = [];
    const refused: Refused[] = [];
    const replaced: string[] = [];
    for (const secret of secretsAmong(changes)) {
      const { change, olds } = secret;
      const { name } = change;
      try {
        const { made, losesSomething } = this.#prepare(before, secret);
        asked.set(change, made);
        if (losesSomething) replaced.push(name);
        if (made.value !== undefined && this.options.secretCodec) sealed.push({ change: made, olds });
      } catch (thrown) {
        for (const each of [change, ...olds]) asked.delete(each);
        refused.push({ name, reason: messageOf(thrown) });
      }
    }
    const edited = this.#write(before, [...asked.values()], sealed);
    const isStored = (name: string): boolean => !edited.refused.some((each) => each.name === name);
    return {
      document: edited.document,
      refused: [...refused, ...edited.refused],
      replaced: [...edited.replaced, ...replaced.filter(isStored)],
    };
  }

  /** Whether `sealPlain` has something to do. */
  holdsPlain(document: Document): boolean {
    return this.#exposed(document).length > 0;
  }

  /** Whether a secret in it cannot be opened. */
  holdsUnopened(document: Document): boolean {
    return this.#declared(document).some(({ change }) => !this.#opened(document, change));
  }

  /** Seals the secrets that were typed in plain. Those that are `refused` stay as they are. */
  sealPlain(before: Document): { document: Document; refused: Refused[] } {
    const sealed: Secret[] = [];
    const cancelled: Change[] = [];
    const refused: Refused[] = [];
    for (const { change, olds } of this.#exposed(before)) {
      try {
        const data = typedData(change, this.#opened(before, change) ?? []);
        if (data !== undefined) sealed.push({ change: this.#sealedChange(before, change, data), olds });
        else if (isCancelled(before, [change, ...olds])) cancelled.push(change, ...olds);
      } catch (thrown) {
        refused.push({ name: change.name, reason: messageOf(thrown) });
      }
    }
    const changes = sealed.flatMap(({ change, olds }) => [change, ...olds]);
    const edited = this.#write(before, [...changes, ...cancelled], sealed);
    return { document: edited.document, refused: [...refused, ...edited.refused] };
  }

  /**
   * A document for keeping as a copy. `migrated` is the same at the current version: where a secret has had another
   * name, only its text tells.
   */
  forCopy(old: Document, migrated: Document): Document {
    const { document } = this.sealPlain(old);
    if (migrated === old) return document;
    const texts = new Set(this.#exposed(migrated).flatMap((secret) => textsOf(migrated, secret)));
    if (texts.size === 0) return document;
    for (const text of textsIn(this.sealPlain(migrated).document.entries)) texts.delete(text);
    const changes: Change[] = [];
    NameIndex.of(document.entries).eachValue((name, { text = '', literal = text }) => {
      const isMoved = texts.has(text) && !isSealedText(text);
      const value = isMoved ? attempt(() => sealValue(literal, this.options.secretCodec)) : undefined;
      if (value !== undefined) changes.push({ name, value });
    });
    return this.editor.edit(document, changes).document;
  }

  #declared(document: Document): Secret[] {
    const { root, secretCodec } = this.options;
    if (!secretCodec) return [];
    const canBeWhole = isWholeFile(this.context, document, root);
    const places = (this.context.secrets?.() ?? []).filter(({ name }) => name !== '' || canBeWhole);
    return secretsAmong(besideVersion(underRoot(places, root), document, root)).map((each) => located(document, each));
  }

  /** One that cannot be opened is left alone, with all that stands beside it. */
  #exposed(document: Document): Secret[] {
    return this.#declared(document).filter((each) => isExposed(document, each) && this.#opened(document, each.change));
  }

  #opened({ entries }: Document, change: Change): readonly Entry[] | undefined {
    const stored = storedEntries(NameIndex.of(entries), change);
    return attempt(() => openEntries(stored, shapeOf(change), this.options.secretCodec));
  }

  /** The change as the format is to get it. Throws the reason if there is none. */
  #prepare(document: Document, secret: Secret): { made: Change; losesSomething: boolean } {
    const { secretCodec } = this.options;
    const { change } = located(document, secret);
    const texts = textsOf(document, secret);
    if (!secretCodec && !texts.some(isSealedText) && !looksSealed(change.value))
      return { made: secret.change, losesSomething: false };
    const opened = this.#opened(document, change);
    if (change.value === undefined) return { made: secret.change, losesSomething: !opened };
    if (!secretCodec && !opened && texts.some(isEncryptedText))
      throw new Error('it is sealed, and the profile has no secretCodec to seal it again');

    const { value, itemOrigins, replacesUnreadable } = change.hints?.rebase?.(opened) ?? { value: change.value };
    const hints = { ...change.hints, rebase: undefined };
    const data = withExtras({ ...change, value, hints: { ...hints, itemOrigins } }, opened ?? []);
    const made =
      secretCodec || looksSealed(data) ? this.#sealedChange(document, change, data) : { ...change, value, hints };
    return { made, losesSomething: !opened || replacesUnreadable === true };
  }

  #sealedChange({ entries }: Document, change: Change, data: Data): Change {
    const { secretCodec } = this.options;
    const shape = shapeOf(change);
    const stored = textsIn(storedEntries(NameIndex.of(entries), change), shape);
    const holdsData = (text: string): boolean =>
      isEncryptedText(text) && attempt(() => sameData(JSON.parse(openText(text, secretCodec)), data)) === true;
    const text = stored.find(holdsData) ?? sealValue(data, secretCodec);
    const hints = {
      ...change.hints,
      rebase: undefined,
      literal: undefined,
      dropsRepeats: shape.kind === 'scalar',
    };
    return change.name === (this.options.root ?? '')
      ? { ...change, value: { [WHOLE_KEY]: text }, hints: { ...hints, shape: WHOLE } }
      : { ...change, value: text, hints: { ...hints, shape: inPlaceOf(shape) } };
  }

  /** Writes in place. Where that fails for a secret, or leaves a repeat of it in plain, all its entries go first. */
  #write(before: Document, changes: readonly Change[], sealed: readonly Secret[]): Result {
    const edited = this.editor.edit(before, changes);
    let { document, refused } = edited;
    for (const secret of sealed) {
      const { change, olds } = secret;
      const others = refused.filter(({ name }) => name !== change.name);
      if (others.length === refused.length && !isExposed(document, secret)) continue;
      const anew = { ...change, from: undefined };
      const cleared = this.editor.edit(document, [{ ...anew, value: undefined }, ...olds]);
      const added = this.editor.edit(cleared.document, [anew]);
      if (cleared.refused.length + added.refused.length > 0) continue;
      document = added.document;
      refused = others;
    }
    return { ...edited, document, refused };
  }
}
