// All that the element shows of one configuration, in one language.
import type { Configuration } from '../core/configuration.js';
import type { Screen } from '../core/layers/screen.js';
import { own } from '../model/data.js';
import { isWithin } from '../model/names.js';
import type { Problem } from '../model/problem.js';
import type { Heading } from '../schema/group.js';
import { focusInside, hasFocus, make, write } from './dom.js';
import { LazyRow } from './lazy-row.js';
import { folded, Outline } from './outline.js';
import type { Context, ControlMaker, Row } from './row.js';
import { type PreferencesWords, sayer, shortName } from './words.js';

export interface Layer {
  readonly profile: string;
  readonly title: string;
}

/** The element's properties as they are now. */
export interface Properties {
  readonly words?: Partial<PreferencesWords>;
  readonly controls?: Readonly<Record<string, ControlMaker | undefined>>;
}

/** Where the user is, which outlasts a change of language. */
export interface Position {
  readonly profile: string | undefined;
  readonly search: string;
  readonly onlyChanged: boolean;
  /** The name of the row that has the focus. */
  readonly focus: string | undefined;
}

/** The problems that mean that an edit was not taken. */
const REFUSALS = ['invalid-value', 'invalid-use', 'locked', 'forbidden', 'limit-exceeded', 'unknown-variable'];

const SLICE_MS = 8;

export class Form {
  readonly element: HTMLElement;
  readonly #context: Context;
  readonly #properties: Properties;
  readonly #outline = new Outline((name) => this.#headingOf(name));
  readonly #search: HTMLInputElement;
  readonly #onlyChanged = make('input', { type: 'checkbox' });
  readonly #layerChoice: HTMLElement;
  readonly #found = make('p', { part: 'found', role: 'status' });
  #rows = new Map<string, LazyRow>();
  #layers: readonly Layer[] = [];
  #profile: string | undefined;
  /** The rows that were edited here, the latest last. A mirror's host may yet refuse. */
  readonly #edited = new Set<Row>();
  /** The names to be shown again in a moment. */
  #due: Set<string> | undefined;
  #isFilling = false;
  #unfollow: (() => void) | undefined;

  constructor(configuration: Configuration, screen: Screen, properties: Properties) {
    const say = sayer(properties.words);
    this.#properties = properties;
    this.#context = {
      configuration,
      screen,
      say,
      profile: () => this.#profile,
      sourceName: (source) =>
        this.#layers.find(({ profile }) => profile === source)?.title ??
        (source === 'runtime' ? say('runtime') : shortName(source)),
      refusal: (problem) => properties.words?.refusal?.(problem),
      onEdit: (row) => {
        this.#edited.delete(row);
        this.#edited.add(row);
        this.#showSoon([row.name]);
      },
    };
    const { nav, content } = this.#outline;
    const label = say('search');
    nav.ariaLabel = say('groups');
    content.ariaLabel = say('settings');
    this.#search = make('input', { type: 'search', part: 'input search', placeholder: label, 'aria-label': label });
    this.#layerChoice = make('div', { part: 'layers', role: 'radiogroup', 'aria-label': say('layer'), hidden: '' });
    for (const input of [this.#search, this.#onlyChanged]) {
      input.addEventListener('input', () => {
        this.#outline.toTop();
        this.#filter();
      });
    }
    const filter = make('label', { part: 'filter' }, this.#onlyChanged, say('onlyChanged'));
    const bar = make('div', { part: 'toolbar', role: 'search' }, this.#search, filter, this.#layerChoice);
    this.element = make('div', { class: 'form' }, nav, make('div', { class: 'main' }, bar, this.#found, content));
  }

  /** Shows all as it stands, and keeps it so. */
  start(layers: readonly Layer[]): void {
    this.#unfollow ??= this.#context.screen.follow(
      // An update that names no variable may have brought other profiles.
      (names) => this.#showSoon(names.length > 0 ? names : this.#rows.keys()),
      (problem) => this.#takeProblem(problem),
    );
    const before = this.#profile;
    if (JSON.stringify(layers) !== JSON.stringify(this.#layers)) this.#offer(layers);
    this.#show(new Set(this.#rows.keys()), before !== this.#profile);
  }

  stop(): void {
    this.#unfollow?.();
    this.#unfollow = undefined;
  }

  get position(): Position {
    const focus = [...this.#rows.values()].find(({ element }) => hasFocus(element))?.name;
    return { profile: this.#profile, search: this.#search.value, onlyChanged: this.#onlyChanged.checked, focus };
  }

  /** Call it once the form is in the page. */
  resume({ profile, search, onlyChanged, focus }: Position): void {
    if (this.#layers.some((layer) => layer.profile === profile)) this.#profile = profile;
    this.#search.value = search;
    this.#onlyChanged.checked = onlyChanged;
    this.#offer(this.#layers);
    this.#show(new Set(this.#rows.keys()), true);
    const row = focus === undefined ? undefined : this.#rows.get(focus);
    row?.fill();
    if (row) focusInside(row.element);
  }

  #offer(layers: readonly Layer[]): void {
    this.#layers = layers;
    if (!layers.some(({ profile }) => profile === this.#profile)) this.#profile = layers[0]?.profile;
    const choices = layers.map(({ profile, title }) => {
      const input = make('input', { type: 'radio', name: 'layer' });
      input.checked = profile === this.#profile;
      input.addEventListener('change', () => {
        this.#profile = profile;
        this.#show(new Set(this.#rows.keys()), true);
      });
      return make('label', { part: 'layer' }, input, title);
    });
    this.#layerChoice.replaceChildren(...choices);
    this.#layerChoice.hidden = layers.length === 0;
  }

  #headingOf(name: string): Heading {
    const general = name === '' ? { title: this.#context.say('general') } : {};
    try {
      const { type, title, description } = this.#context.configuration.inspect(name);
      return (type as string) === 'group' ? { title: title ?? general.title, description } : general;
    } catch {
      // With no schema, no group is declared.
      return general;
    }
  }

  /** Not at once, since the news comes in the middle of a commit. */
  #showSoon(names: Iterable<string>): void {
    if (!this.#due) {
      const due = (this.#due = new Set());
      queueMicrotask(() => {
        this.#due = undefined;
        if (this.#unfollow) this.#show(due);
      });
    }
    for (const name of names) this.#due.add(name);
  }

  #show(due: ReadonlySet<string>, discard = false): void {
    const { configuration } = this.#context;
    const old = this.#rows;
    const hadFocus = hasFocus(this.element);
    this.#rows = new Map();
    for (const name of configuration.names()) {
      const maker = own(this.#properties.controls ?? {}, name);
      const row = old.get(name);
      // A plugin that was loaded again may have declared the name anew.
      const isKept = row && (!due.has(name) || (row.variable === configuration.find(name) && row.maker === maker));
      if (isKept && due.has(name)) row.row?.show(discard);
      this.#rows.set(name, isKept ? row : new LazyRow(name, this.#context, maker));
    }
    const gone = [...old.values()].filter((row) => this.#rows.get(row.name) !== row);
    for (const { row } of gone) if (row) this.#edited.delete(row);
    if (gone.length > 0 || old.size !== this.#rows.size) this.#outline.place(this.#rows.values());
    this.#filter();
    if (hadFocus && !hasFocus(this.element)) this.#outline.content.focus();
    this.#fillSoon();
  }

  /** Fills the rows that are out of sight, a few at a time, so that no key press has to wait long. */
  #fillSoon(): void {
    const unfilled = (): LazyRow[] => [...this.#rows.values()].filter(({ row }) => !row);
    if (this.#isFilling || unfilled().length === 0) return;
    this.#isFilling = true;
    setTimeout(() => {
      this.#isFilling = false;
      if (!this.#unfollow) return;
      const end = performance.now() + SLICE_MS;
      for (const row of unfilled()) if (performance.now() < end) row.fill();
      this.#fillSoon();
    }, 0);
  }

  #filter(): void {
    const { say } = this.#context;
    const terms = folded(this.#search.value).match(/\S+/g) ?? [];
    const onlyChanged = this.#onlyChanged.checked;
    const count = this.#outline.filter(
      // A row that was just reset stays for as long as it has the focus.
      (row, text) => terms.every((term) => text.includes(term)) && (!onlyChanged || row.isSet || hasFocus(row.element)),
    );
    const isFiltered = terms.length > 0 || onlyChanged;
    write(this.#found, count === 0 ? say('nothing') : isFiltered ? say('found', { count }) : '');
    this.#found.classList.toggle('unseen', count > 0);
  }

  #takeProblem(problem: Problem): void {
    const { code, name = '', line } = problem;
    if (code === 'disconnected') this.#showSoon(this.#rows.keys());
    // One with a line is about a file, and not about an edit.
    if (!REFUSALS.includes(code) || line !== undefined) return;
    const row = [...this.#edited].findLast((each) => isWithin(each.name, name));
    if (!row) return;
    this.#edited.delete(row);
    row.refuse(problem);
    this.#showSoon([row.name]);
  }
}
