// A file's content on its way in (bytes, text, tree) and on its way out.
import { decode, type Encoding, newEncoding } from '../../disk/encoding.js';
import { sameBytes } from '../../disk/read.js';
import { checkedEdit } from '../../formats/checked-edit.js';
import { formatByContent, formatByName, formatOfNewFile } from '../../formats/detect.js';
import type { EditContext, Format, Syntax } from '../../formats/format.js';
import { withUndeclared } from '../../formats/planner/rewrite.js';
import { revised } from '../../formats/revise.js';
import type { Splice, Spliced } from '../../formats/splice.js';
import { declaredEncoding } from '../../formats/xml/syntax.js';
import type { Change, Documented, Refused } from '../../model/change.js';
import { rebased } from '../../formats/changed-entries.js';
import { isRecord } from '../../model/data.js';
import { MAX_BYTES, tooLarge } from '../../model/limits.js';
import { NameIndex } from '../../model/tree/name-index.js';
import { nameBelow } from '../../model/names.js';
import { ConfigError, type Problem } from '../../model/problem.js';
import { type Entry, requireRoomForLists } from '../../model/tree/tree.js';
import { Cache } from './cache.js';
import { wholeTemplate } from './whole-template.js';
import type { FileOptions } from './options.js';
import { guarded, parse, type Parsed } from '../parse.js';
import type { ProfileContext } from '../profile.js';

type FileContent = string | Uint8Array;

export interface Document extends Parsed {
  readonly format: Syntax<FileContent>;
  readonly source: FileContent;
  readonly encoding: Encoding;
  /** The bytes before the codec. */
  readonly plain: Uint8Array;
}

/** Opens, edits and seals the documents of one file. */
export class DocumentEditor {
  readonly #options: FileOptions;
  readonly #file: string;
  /** Asked each time, as a plugin may declare the first secret. */
  readonly #context: Pick<ProfileContext, 'hasSecrets'> & Partial<Pick<ProfileContext, 'names'>>;
  readonly #fixedFormat: Format | undefined;
  readonly #cache: Cache | undefined;
  /** The format that the content last showed, which a file keeps when it is emptied. */
  #lastFormat: Format | undefined;
  /** The tree that was last read, from which a format may reuse what has not changed. */
  #lastEntries: readonly Entry[] | undefined;

  constructor(
    file: string,
    options: FileOptions & { readonly cache?: string },
    context: Pick<ProfileContext, 'hasSecrets'> & Partial<Pick<ProfileContext, 'names'>>,
  ) {
    this.#options = options;
    this.#file = file;
    this.#context = context;
    this.#fixedFormat = options.format ?? formatByName(file);
    // A parsed copy would keep in plain what is to be encrypted.
    this.#cache =
      options.cache === undefined || options.codec || options.secretCodec ? undefined : new Cache(options.cache, file);
  }

  get #hasSecrets(): boolean {
    return this.#context.hasSecrets;
  }

  /** Throws if the bytes are malformed. With none, or only NULs as a crash leaves them, the document is blank. */
  open(bytes: Uint8Array | undefined, format = this.#fixedFormat): Document {
    const { codec } = this.#options;
    if (!bytes?.some((byte) => byte !== 0)) return this.blank();
    const plain = codec
      ? guarded('malformed-profile', 'its codec cannot decode the file', this.#hasSecrets, () => codec.decode(bytes))
      : bytes;
    if (plain.length > MAX_BYTES) throw tooLarge('the decoded file');
    return this.#read(plain, format, this.#cache);
  }

  /** A backup must be in the format of the file. */
  openBackup(bytes: Uint8Array): Document {
    return this.open(bytes, this.#fixedFormat ?? this.#lastFormat);
  }

  blank(encoding = newEncoding(this.#options.encoding)): Document {
    const format = this.#fixedFormat ?? this.#lastFormat ?? formatOfNewFile(this.#file);
    const plain = new Uint8Array();
    return { format, source: format.binary ? plain : '', encoding, plain, entries: [], problems: [] };
  }

  /** A new document that shows the variables in comments, or a blank one if the format has no template. */
  template(variables: readonly Documented[], blank = this.blank()): Document {
    // A comment has no escapes, in any format.
    const writable = (character: string): string => (blank.encoding.canEncode(character) ? character : '?');
    const named = variables.map((each) => ({
      ...each,
      name: nameBelow(this.#options.root ?? '', each.name),
      note: each.note.replace(/[^ -~]/gu, writable),
    }));
    const whole = named.find((_each, at) => variables[at]?.name === '');
    const source = whole ? this.#wholeTemplate(whole, blank) : blank.format.template?.(named, this.#contextOf(blank));
    return source === undefined ? blank : this.#read(encoded(source, blank), blank.format as Format);
  }

  /** `replaced` names the collections that could not be read, and gave way. */
  edit(document: Document, asked: readonly Change[]): { document: Document; refused: Refused[]; replaced: string[] } {
    const index = NameIndex.of(document.entries);
    const changes = asked.map((change) => rebased(index, change));
    const edited = checkedEdit(document, changes, {
      blank: { ...document, source: document.source.slice(0, 0), plain: new Uint8Array(), entries: [] },
      write: (before, some) => {
        const given = before.format.keepsUndeclared ? some : some.map((change) => withUndeclared(index, change));
        return this.#written(before, given);
      },
      read: (source, before) => this.#edited(before, source),
    });
    const refused = new Set(edited.refused.map(({ name }) => name));
    const replaced = changes.filter(({ name, replacesUnreadable }) => replacesUnreadable && !refused.has(name));
    return { ...edited, replaced: replaced.map(({ name }) => name) };
  }

  /** The bytes for the disk. */
  seal({ plain }: Document): Uint8Array {
    const { codec } = this.#options;
    if (!codec) return plain;
    return guarded('save-failed', 'its codec cannot encode the file', this.#hasSecrets, () => {
      const bytes = codec.encode(plain);
      if (!sameBytes(codec.decode(bytes), plain)) throw new Error('what it encodes does not decode to the same');
      return bytes;
    });
  }

  #wholeTemplate({ name, note, value, shape }: Documented, blank: Document): string | undefined {
    const { format } = blank;
    const empty = format.template?.([], this.#contextOf(blank));
    if (typeof empty !== 'string') return undefined;
    const { source } = this.edit(blank, [{ name, value: isRecord(value) ? value : {}, hints: { shape } }]).document;
    return wholeTemplate(format.id, { note, example: source as string, empty });
  }

  #contextOf({ entries, encoding }: Document): EditContext {
    return { entries, encoding: encoding.name, canEncode: encoding.canEncode, root: this.#options.root };
  }

  #written(before: Document, changes: readonly Change[]): FileContent {
    let spliced: Spliced | undefined;
    const context: EditContext = { ...this.#contextOf(before), onSpliced: (how) => (spliced = how) };
    const source = before.format.edit(before.source, changes, context);
    if (isPlainlyTooLarge(source, before, spliced)) throw tooLarge('the file with this change');
    return source;
  }

  /** Throws unless the file can hold this source. */
  #edited(before: Document, source: FileContent): Document {
    if (source === before.source) return before;
    const plain = encoded(source, before);
    if (plain.length > MAX_BYTES) throw tooLarge('the file with this change');
    const derived = this.#revised(before, source, plain);
    const after = derived ?? this.#read(plain, before.format as Format);
    if (!derived) requireRoomForLists(before.entries, after.entries);
    if (typeof source === 'string' && after.source !== source && source.trim() !== '') {
      throw new Error(`it would not read back in the file's encoding, ${before.encoding.name}`);
    }
    return after;
  }

  /** Only in UTF-8 is it plain without a look that the bytes read back as the text. */
  #revised(before: Document, source: FileContent, plain: Uint8Array): Document | undefined {
    const { format, source: old, encoding, problems } = before;
    if (typeof source !== 'string' || typeof old !== 'string') return undefined;
    if (encoding.name !== 'utf-8' || problems.length > 0) return undefined;
    const entries = revised(format, { entries: before.entries, old }, source);
    if (!entries) return undefined;
    this.#lastEntries = entries;
    return { format, source, encoding, plain, entries, problems };
  }

  #read(plain: Uint8Array, known: Format | undefined, cache?: Cache): Document {
    const clues = { encoding: this.#options.encoding, declared: declaredEncoding };
    const { text, encoding, doubt } = known?.binary
      ? { text: undefined, encoding: newEncoding(), doubt: undefined }
      : decode(plain, clues);
    if (text?.trim() === '') return { ...this.blank(encoding), plain };
    const detect = (): Format => formatByContent(text ?? '', this.#file);
    const format: Syntax<FileContent> = known ?? blamingEncoding(detect, text, doubt);
    this.#lastFormat = format as Format;
    const source = text ?? plain;
    const readsAll = 'names' in this.#context && this.#context.names === undefined;
    const options = { hasSecrets: this.#hasSecrets, readsAll, previous: this.#lastEntries };
    const read = (): Parsed => blamingEncoding(() => parse(format, source, options), text, doubt);
    const { entries, problems } = cache
      ? cache.through(plain, `${encoding.name} ${format.id ?? format.parse.toString()}`, read)
      : read();
    this.#lastEntries = entries;
    return { format, source, encoding, plain, entries, problems: doubt ? [doubt, ...problems] : problems };
  }
}

/** Where a file's encoding had to be guessed, or its text has the NULs of wide characters, a syntax error says so. */
function blamingEncoding<T>(read: () => T, text: string | undefined, doubt: Problem | undefined): T {
  try {
    return read();
  } catch (thrown) {
    if (!(thrown instanceof ConfigError) || !(doubt ?? /\0[^\0]\0|[^\0]\0{3}[^\0]/.test(text ?? ''))) throw thrown;
    const cause = '; the file is probably in another encoding than it was read in';
    const advice = { option: 'encoding', text: '; save it as UTF-8, or give the encoding option' };
    const blamed = (problem: Problem): Problem => {
      const reason = problem.message.slice(0, problem.message.length - (problem.advice?.text.length ?? 0));
      return { ...problem, message: reason + cause + advice.text, advice };
    };
    throw new ConfigError(thrown.problems.map((each) => (each.code === 'malformed-profile' ? blamed(each) : each)));
  }
}

/** Tells most sources that are too large without a look at all of their text, which near the limit takes long. */
function isPlainlyTooLarge(source: FileContent, before: Document, spliced: Spliced | undefined): boolean {
  // No encoding has less than a byte for a character.
  if (source.length > MAX_BYTES) return true;
  if (before.encoding.name !== 'utf-8' || spliced?.text !== before.source || spliced.edited !== source) return false;
  const { text, splices } = spliced;
  if (splices.some(({ from }) => from)) return false;
  const growthOf = (each: Splice): number =>
    Buffer.byteLength(each.text) - Buffer.byteLength(text.slice(each.start, each.end));
  return splices.reduce((size, splice) => size + growthOf(splice), before.plain.length) > MAX_BYTES;
}

function encoded(source: FileContent, { encoding }: Document): Uint8Array {
  return typeof source === 'string' ? encoding.encode(source) : source;
}
