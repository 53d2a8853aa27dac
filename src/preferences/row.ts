// One variable: its words, its control, and how it stands.
import type { Configuration } from '../core/configuration.js';
import type { Inspection } from '../core/layers/inspection.js';
import type { Codec, Screen, Standing } from '../core/layers/screen.js';
import type { Variable } from '../core/variable.js';
import { ConfigError, messageOf, type Problem } from '../model/problem.js';
import { MASK } from '../model/secrets.js';
import { controlFor } from './controls/control-for.js';
import { type Control, type Field, isWide } from './controls/control.js';
import { focusInside, hasFocus, iconButton, make, write } from './dom.js';
import { edit } from './editing.js';
import { plainWords } from './refusal.js';
import { type Say, titleOf } from './words.js';

/** Makes a program's own control. */
export type ControlMaker = (set: (value: unknown) => boolean, title: string) => Omit<Control, 'label'>;

/** What all rows share. */
export interface Context {
  readonly configuration: Configuration;
  readonly screen: Screen;
  readonly say: Say;
  /** The profile that is edited, if the user chooses one. */
  profile(): string | undefined;
  /** What the user calls a layer. */
  sourceName(source: string): string;
  /** The program's words for a refusal. */
  refusal(problem: Problem): string | undefined;
  /** Told of each try at an edit, after which the row has to be shown again. */
  onEdit(row: Row): void;
}

/** The first values seen of the variables that need a restart. They outlast an element, as they do a closed dialog. */
const firstValues = new WeakMap<object, string | undefined>();
let rowsMade = 0;

export class Row {
  readonly variable: Variable<unknown>;
  isSet = false;
  readonly #context: Context;
  readonly #declaration: Inspection;
  readonly #codec: Codec;
  readonly #title: string;
  readonly #control: Omit<Control, 'label'>;
  readonly #holder: HTMLFieldSetElement;
  readonly #source = make('span', { part: 'source' });
  readonly #winner = make('span', { part: 'badge overridden' });
  readonly #restart = make('span', { part: 'badge restart', role: 'status' });
  readonly #refusal = make('p', { part: 'refusal', role: 'alert', dir: 'auto' });
  readonly #reset: HTMLButtonElement;
  #standing: Standing | undefined;
  /** The input that was last used, at which a refusal points. */
  #input: Element | undefined;
  #isEditedHere = false;

  constructor(
    readonly name: string,
    readonly element: HTMLElement,
    context: Context,
    readonly maker: ControlMaker | undefined,
  ) {
    const { configuration, screen, say } = context;
    const declaration = configuration.inspect(name) as Inspection;
    const { description = '', deprecated, title = titleOf(name) } = declaration;
    const id = `row${++rowsMade}`;
    this.variable = configuration.find(name);
    this.#context = context;
    this.#declaration = declaration;
    this.#codec = screen.codec(name);
    this.#title = title;
    this.#control = this.#makeControl(`${id}-about ${id}-refusal`);
    this.#holder = make('fieldset', { part: 'control', role: 'none' }, this.#control.element);
    this.#reset = iconButton('reset', say('reset', { title }), () => this.#set(undefined) && this.show(true));
    this.#refusal.id = `${id}-refusal`;

    const about = make('div', { id: `${id}-about` });
    if (description) about.append(make('p', { part: 'description' }, make('bdi', {}, description)));
    if (deprecated) about.append(make('p', { part: 'deprecated' }, say('deprecated', { message: deprecated })));
    about.append(make('p', { class: 'state' }, this.#source, this.#winner, this.#restart));
    const words = make('div', { class: 'words' }, make('div', { part: 'title' }, make('bdi', {}, title)), about);
    if (!maker) element.className = isWide(declaration) ? 'wide' : declaration.type;
    element.append(words, this.#holder, this.#reset, this.#refusal);
    this.#holder.addEventListener('input', ({ target }) => (this.#input = target as Element), true);
    this.#holder.addEventListener('keydown', (event) => event.key === 'Escape' && this.show(true));
    this.show();
  }

  /** Shows how the variable stands now. `discard` drops what was typed or refused. */
  show(discard = false): void {
    const { screen, say } = this.#context;
    const { secret, restart } = this.#declaration;
    const standing = screen.standing(this.name, this.#context.profile());
    const { value, winner, isSet, isWritable } = standing;
    const hadFocus = hasFocus(this.element);
    // What was refused and then left gives way to news from outside.
    const isNews = !hadFocus && !this.#isEditedHere && this.#refusal.textContent !== '';
    const isStale = discard || (isNews && value !== this.#standing?.value);
    const isUsersDoing = discard || this.#isEditedHere;
    if (isStale) this.#say('');
    this.#isEditedHere = false;
    this.#standing = standing;
    this.isSet = isSet;

    const isHidden = secret && value !== undefined && value !== null;
    this.#control.show(isHidden ? MASK : value, isStale || !isWritable);
    this.#holder.disabled = !isWritable;
    this.#reset.hidden = !isWritable || !isSet;
    this.element.part.toggle('changed', isSet);
    this.element.part.toggle('locked', !isWritable);
    write(this.#source, this.#origin(standing));
    write(this.#winner, winner ? say('overridden', { source: this.#context.sourceName(winner) }) : '');
    if (restart) write(this.#restart, this.#differsFromFirst() ? say('restart') : '');
    const keepsFocus = hasFocus(this.element) && isWritable && !(this.#reset.hidden && hasFocus(this.#reset));
    // Where news has taken the field away, the keys that are still being pressed must not land in another.
    if (hadFocus && !keepsFocus && !(isUsersDoing && focusInside(this.#holder))) this.element.focus();
  }

  /** Shows why a value was refused, here or later by a mirror's host. */
  refuse(problem: Problem): void {
    const { say } = this.#context;
    const isBarred = ['locked', 'forbidden', 'disconnected'].includes(problem.code);
    this.#say(this.#context.refusal(problem) ?? (isBarred ? say('readOnly') : plainWords(problem)));
    this.#isEditedHere = true;
  }

  #makeControl(describedBy: string): Omit<Control, 'label'> {
    const { say, screen } = this.#context;
    const set = (value: unknown): boolean => this.#set(value);
    if (this.maker) return this.maker(set, this.#title);
    const field: Field = {
      declaration: this.#declaration,
      codec: this.#codec,
      say,
      describedBy,
      set,
      refuse: (why) => this.#refuseThrown(why),
      succeed: (copy, original) => screen.succeed(copy, original),
      controlFor,
    };
    const control = controlFor(field);
    control.label(this.#title);
    return control;
  }

  #origin({ value, source, isSet, isWritable }: Standing): string {
    const { say, configuration } = this.#context;
    const values = { source: this.#context.sourceName(source) };
    if (!isWritable && (configuration.inspect(this.name) as Inspection).locked) return say('locked', values);
    const isOwn = source === 'runtime' || (isSet && source === this.#context.profile());
    const fallback = value === undefined ? 'unset' : 'default';
    const origin = isOwn ? say('changed') : source === 'default' ? say(fallback) : say('from', values);
    return isWritable ? origin : `${origin} · ${say('readOnly')}`;
  }

  #textOf(value: unknown): string | undefined {
    return value === undefined ? undefined : JSON.stringify(this.#codec.encode(value));
  }

  #differsFromFirst(): boolean {
    const now = this.#textOf(this.#context.screen.standing(this.name).value);
    if (!firstValues.has(this.variable)) firstValues.set(this.variable, now);
    return firstValues.get(this.variable) !== now;
  }

  #set(value: unknown): boolean {
    const { configuration, screen, say } = this.#context;
    const declaration = this.#declaration;
    const profile = this.#context.profile();
    // A field that is taken out of the page may still send its last change.
    if (!this.element.isConnected) return false;
    // A program's control may hand back what it was shown.
    if (declaration.secret && value === MASK) return true;
    this.#context.onEdit(this);
    this.#isEditedHere = true;
    try {
      // The members of a secret are not shown, so what is typed is the whole.
      const from = declaration.secret ? undefined : this.#standing?.value;
      const place = { variable: this.variable, declaration, codec: this.#codec };
      configuration.batch(() => edit(place, from, value, profile));
      // A lower layer's member shows through, whatever is done to it here.
      const mayBeFutile = declaration.merge && value !== undefined && this.#textOf(value) !== this.#textOf(from);
      const isFutile = mayBeFutile && this.#textOf(screen.standing(this.name, profile).value) === this.#textOf(from);
      this.#say(isFutile ? say('inherited') : '');
      return !isFutile;
    } catch (thrown) {
      this.#refuseThrown(thrown);
      return false;
    }
  }

  #refuseThrown(thrown: unknown): void {
    const problem = thrown instanceof ConfigError ? thrown.problems[0] : undefined;
    if (problem) this.refuse(problem);
    else this.#say(messageOf(thrown));
  }

  #say(refusal: string): void {
    write(this.#refusal, refusal);
    for (const input of this.#holder.querySelectorAll('[aria-invalid]')) input.ariaInvalid = null;
    if (refusal && this.#input) this.#input.ariaInvalid = 'true';
  }
}
