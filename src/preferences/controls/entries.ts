// The control of a list or a record: a row for each entry.
import type { Codec } from '../../core/layers/screen.js';
import { addTo, type Data, own } from '../../model/data.js';
import { matchAlike } from '../../model/match-items.js';
import type { Declaration } from '../../schema/type.js';
import { arrange, focusInside, iconButton, make } from '../dom.js';
import { textBox } from './boxes.js';
import { blankOf, type Control, dataOf, type Field, isWide } from './control.js';

/** The key is a record's. In a list it is empty. */
interface Pair {
  readonly key: string;
  readonly value: unknown;
}

interface Entry {
  /** What stands, or nothing while a new row has not been taken. */
  stands?: Pair;
  /** What was entered and not taken. */
  entered: Partial<Pair>;
  readonly element: HTMLElement;
  readonly control: Control;
  readonly keyBox?: Control;
  readonly buttons: Record<'up' | 'down' | 'remove', HTMLButtonElement>;
}

const AS_TEXT: Codec = { encode: (text) => text, decode: (text) => text, part: () => AS_TEXT };

const isSame = (a: Pair, b: Pair): boolean => a.key === b.key && a.value === b.value;

export class Entries implements Control {
  readonly element: HTMLElement;
  readonly #field: Field;
  readonly #item: Declaration;
  readonly #isRecord: boolean;
  readonly #list = make('div', { class: 'list' });
  readonly #add: HTMLButtonElement;
  #entries: Entry[] = [];
  #standing: unknown;
  #title = '';

  constructor(field: Field, item: Declaration) {
    this.#field = field;
    this.#item = item;
    this.#isRecord = field.declaration.type === 'record';
    const attributes = { type: 'button', part: 'button add', 'aria-describedby': field.describedBy };
    this.#add = make('button', attributes, field.say('add'));
    this.#add.addEventListener('click', () => this.#append());
    this.element = make('div', { class: 'entries', role: 'group' }, this.#list, this.#add);
  }

  label(text: string): void {
    this.#title = this.element.ariaLabel = text;
    this.#add.ariaLabel = this.#field.say('addTo', { title: text });
    this.#draw();
  }

  show(value: unknown, discard?: boolean): void {
    this.#standing = value;
    const pairs = Object.entries((value ?? {}) as Record<string, unknown>).map(([key, part]) => ({
      key: this.#isRecord ? key : '',
      value: part,
    }));
    const matched = this.#match(pairs);
    const drafts = discard ? [] : this.#entries.filter(({ stands }) => !stands);
    this.#entries = [...matched, ...drafts];
    if (discard) for (const entry of this.#entries) entry.entered = {};
    this.#draw(discard);
  }

  /** What tells an entry from the others. */
  #markOf({ key, value }: Pair): string {
    const { declaration, codec } = this.#field;
    if (this.#isRecord) return key;
    const data = dataOf(codec.part(), value) ?? null;
    return JSON.stringify(
      declaration.key === undefined ? data : (Object(data) as Record<string, unknown>)[declaration.key],
    );
  }

  /** Each pair keeps the row that it had, so that the focus and what is being typed stay with it. */
  #match(pairs: readonly Pair[]): Entry[] {
    const byMark = new Map<string, Entry[]>();
    for (const entry of this.#entries) {
      const mark = entry.stands && this.#markOf(entry.stands);
      if (mark !== undefined) addTo(byMark, mark, entry);
    }
    const found = pairs.map((pair) => byMark.get(this.#markOf(pair))?.shift());
    // What was entered here comes back once the value around this one has taken it up.
    for (const [at, pair] of pairs.entries()) {
      if (found[at]) continue;
      const entry = this.#entries.find((each) => isSame(this.#pairOf(each), pair) && !found.includes(each));
      found[at] = entry && Object.assign(entry, { entered: {} });
    }
    const hasKeys = this.#isRecord || this.#field.declaration.key !== undefined;
    if (!hasKeys) this.#matchEdited(pairs, found);
    // Where there are no keys, as many gone as come are taken to have been changed.
    const gone = this.#entries.filter((entry) => entry.stands && !found.includes(entry));
    const changed = !hasKeys && gone.length === found.filter((entry) => !entry).length ? gone : [];
    return pairs.map((stands, at) => Object.assign(found[at] ?? changed.shift() ?? this.#newEntry(), { stands }));
  }

  /** Adds to `found` the rows of the items that were edited elsewhere, by the rule that a save goes by. */
  #matchEdited(pairs: readonly Pair[], found: (Entry | undefined)[]): void {
    const { fields } = this.#item;
    if (!fields || found.every(Boolean)) return;
    const codec = this.#field.codec.part();
    const data = (pair: Pair | undefined): Data | undefined => pair && (dataOf(codec, pair.value) as Data);
    const olds = this.#entries.map(({ stands }) => data(stands));
    const origins = found.map((entry) => entry && this.#entries.indexOf(entry));
    matchAlike(olds, pairs.map(data), origins, (name) => {
      const initial = own(fields, name)?.default;
      return initial === undefined ? undefined : (dataOf(codec.part(name), initial) as Data);
    });
    for (const [at, origin] of origins.entries()) found[at] = this.#entries[origin ?? -1];
  }

  #draw(discard?: boolean): void {
    const { say } = this.#field;
    const count = this.#entries.filter(({ stands }) => stands).length;
    for (const [at, entry] of this.#entries.entries()) {
      const { control, keyBox, buttons, stands } = entry;
      const { key, value } = this.#pairOf(entry);
      const title = say('item', { title: this.#title, number: at + 1 });
      control.show(value, discard);
      control.label(title);
      keyBox?.show(key, discard);
      keyBox?.label(say('field', { title, field: say('key') }));
      for (const word of ['up', 'down', 'remove'] as const)
        buttons[word].title = buttons[word].ariaLabel = say(word, { title });
      // Not `disabled`, which would drop the focus of one who has just moved an entry to the end.
      buttons.up.ariaDisabled = String(!stands || at === 0);
      buttons.down.ariaDisabled = String(!stands || at === count - 1);
    }
    arrange(
      this.#list,
      this.#entries.map(({ element }) => element),
    );
  }

  #pairOf({ stands, entered }: Entry): Pair {
    // A new choice in a list starts as none, so that picking any is a change.
    const value = this.#isRecord || !this.#item.choices ? blankOf(this.#item) : undefined;
    return { key: '', value, ...stands, ...entered };
  }

  #newEntry(): Entry {
    const field = this.#field;
    const control = field.controlFor({
      ...field,
      declaration: this.#item,
      codec: field.codec.part(),
      set: (value) => this.#enter(entry, { value }),
    });
    const setKey = (key: unknown): boolean => this.#enter(entry, { key: key as string });
    const keyBox = this.#isRecord ? textBox({ ...field, codec: AS_TEXT, set: setKey }, field.say('key')) : undefined;
    const buttons = {
      up: iconButton('up', '', () => this.#move(entry, -1)),
      down: iconButton('down', '', () => this.#move(entry, 1)),
      remove: iconButton('remove', '', () => this.#remove(entry)),
    };
    const content = make('div', { class: 'content' }, keyBox?.element ?? '', control.element);
    // A record is the same value in any order, so no order of it could be saved.
    const tools = make('div', { class: 'tools' }, ...(this.#isRecord ? [buttons.remove] : Object.values(buttons)));
    const element = make('div', { part: 'entry', class: isWide(this.#item) ? 'wide' : undefined }, content, tools);
    const entry: Entry = { entered: {}, element, control, keyBox, buttons };
    return entry;
  }

  #append(): void {
    const entry = this.#newEntry();
    this.#entries.push(entry);
    this.#draw();
    focusInside(entry.element);
    // There is nothing to enter into a switch that is to stay off.
    if (!this.#isRecord && this.#item.type === 'boolean') this.#enter(entry, {});
  }

  #enter(entry: Entry, change: Partial<Pair>): boolean {
    const { say, refuse } = this.#field;
    if (!this.#entries.includes(entry)) return false;
    entry.entered = { ...entry.entered, ...change };
    const pair = this.#pairOf(entry);
    const lacksKey = this.#isRecord && pair.key === '' && entry.stands?.key !== '';
    // A new row waits in silence for its other half.
    if (!entry.stands && (lacksKey || pair.value === undefined)) return false;
    const isTaken = this.#isRecord && this.#entries.some((other) => other !== entry && other.stands?.key === pair.key);
    if (lacksKey || isTaken) refuse(say('badKey'));
    else if (pair.value === undefined) refuse(say('empty'));
    else if (this.#set(this.#entries.map((each) => (each === entry ? pair : each.stands)))) {
      Object.assign(entry, { stands: pair, entered: {} });
      return true;
    }
    return false;
  }

  #move(entry: Entry, step: number): void {
    const at = this.#entries.indexOf(entry);
    const other = this.#entries[at + step];
    if (!entry.stands || !other?.stands) return;
    const moved = this.#entries.with(at, other).with(at + step, entry);
    if (this.#set(moved.map(({ stands }) => stands))) this.#entries = moved;
  }

  #remove(entry: Entry): void {
    const rest = this.#entries.filter((other) => other !== entry);
    if (!entry.stands) this.#field.refuse('');
    else if (!this.#set(rest.map(({ stands }) => stands))) return;
    (rest[this.#entries.indexOf(entry)]?.buttons.remove ?? this.#add).focus();
    this.#entries = rest;
    this.#draw();
  }

  /** The entries that did not change are the very objects that were read, so they keep what the schema does not know. */
  #set(given: readonly (Pair | undefined)[]): boolean {
    const pairs = given.filter((pair) => pair !== undefined);
    const whole = this.#isRecord
      ? Object.fromEntries(pairs.map(({ key, value }) => [key, value]))
      : pairs.map(({ value }) => value);
    this.#field.succeed(whole, this.#standing);
    const isTaken = this.#field.set(Object.freeze(whole));
    // After the row has been shown again.
    if (isTaken) queueMicrotask(() => this.#retry());
    return isTaken;
  }

  /** An edit that is taken clears the row's refusal. What was refused before is now either taken, or refused anew. */
  #retry(): void {
    const waiting = this.#entries.filter(({ entered }) => Object.keys(entered).length > 0);
    // One that is taken leads here again.
    waiting.some((entry) => this.#enter(entry, {}));
  }
}
