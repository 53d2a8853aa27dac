// The custom element: its properties and its life. What it shows is a Form.
import type { Configuration } from '../core/configuration.js';
import type { Screen } from '../core/layers/screen.js';
import { failure } from '../model/problem.js';
import { Form, type Layer } from './form.js';
import { styleSheetFor } from './style.js';
import { type PreferencesWords, shortName } from './words.js';

/**
 * Makes your own control for one variable. `set` returns whether the value was taken, and shows the refusal if not.
 * `show` is called with the value at first, and whenever it may have changed.
 */
export type PreferencesControl = (
  set: (value: unknown) => boolean,
  title: string,
) => { readonly element: Element; show(value: unknown): void };

/** A Configuration of any schema. */
interface AnyConfiguration {
  /** The declared names, in order. */
  names(): readonly string[];
}

/** A profile's name, which for a file is its absolute path, alone or with what the user calls it. */
type LayerOption = string | { readonly profile: string; readonly title?: string };

type Controls = Readonly<Record<string, PreferencesControl | undefined>>;

function screenOf(configuration: unknown): Screen {
  const screen = (Object(configuration) as Record<symbol, (() => Screen) | undefined>)[Symbol.for('varistore.screen')];
  if (screen) return screen.call(configuration);
  const text = "configuration must be a Configuration, such as a manager's `configuration` or a mirror";
  throw failure('invalid-use', `${text}, of a release that has <varistore-preferences>`);
}

function layersIn(options: unknown): Layer[] {
  const text = "layers must be a list of profiles' names, or of { profile, title }";
  if (!Array.isArray(options)) throw failure('invalid-use', text);
  return options.map((option: unknown) => {
    const { profile, title } = (typeof option === 'string' ? { profile: option } : Object(option)) as Partial<Layer>;
    if (typeof profile !== 'string') throw failure('invalid-use', text);
    return { profile, title: title ?? shortName(profile) };
  });
}

// So that a server which renders pages can import it.
const Base = (typeof HTMLElement === 'undefined' ? Object : HTMLElement) as typeof HTMLElement;

/**
 * `<varistore-preferences>`: a settings window for a configuration.
 * @example document.querySelector('varistore-preferences').configuration = config;
 */
export class PreferencesElement extends Base {
  readonly #root = this.attachShadow({ mode: 'open' });
  #configuration: AnyConfiguration | undefined;
  #layers: readonly LayerOption[] | undefined;
  #words: Partial<PreferencesWords> | undefined;
  #controls: Controls | undefined;
  #form: Form | undefined;
  #isConnected = false;

  /** What is shown and edited: a mirror, a manager's configuration, or one in memory. */
  get configuration(): AnyConfiguration | undefined {
    return this.#configuration;
  }

  /** `null` empties the element. */
  set configuration(configuration: AnyConfiguration | null | undefined) {
    if (configuration === this.#configuration) return;
    if (configuration !== undefined && configuration !== null) screenOf(configuration);
    this.#configuration = configuration ?? undefined;
    this.#rebuild();
  }

  /** The profiles among which the user chooses the one to edit. The first is chosen at first. */
  get layers(): readonly LayerOption[] | undefined {
    return this.#layers;
  }

  /** With none, edits go where a plain `set` goes. */
  set layers(layers: readonly LayerOption[] | null | undefined) {
    layersIn(layers ?? []);
    this.#layers = layers ?? undefined;
    this.#render();
  }

  /** Words in place of the English ones. */
  get words(): Partial<PreferencesWords> | undefined {
    return this.#words;
  }

  /** Those that are left out stay English. */
  set words(words: Partial<PreferencesWords> | null | undefined) {
    // A framework may give an equal object at each render.
    const isSame = JSON.stringify(words ?? {}) === JSON.stringify(this.#words ?? {});
    this.#words = words ?? undefined;
    if (isSame) return;
    const position = this.#form?.position;
    this.#rebuild();
    if (position) this.#form?.resume(position);
  }

  /** Your own controls, by the names of their variables. */
  get controls(): Controls | undefined {
    return this.#controls;
  }

  /** A row is made anew when its function is another. */
  set controls(controls: Controls | null | undefined) {
    const stray = Object.entries(controls ?? {}).find(([, maker]) => maker && typeof maker !== 'function');
    if (stray) throw failure('invalid-use', `the control of ${stray[0]} must be a function that makes it`);
    this.#controls = controls ?? undefined;
    this.#render();
  }

  /** @internal */
  connectedCallback(): void {
    // What was assigned before the element was defined hides the accessors.
    for (const name of ['words', 'controls', 'layers', 'configuration']) {
      if (!Object.hasOwn(this, name)) continue;
      const value: unknown = Reflect.get(this, name);
      Reflect.deleteProperty(this, name);
      Reflect.set(this, name, value);
    }
    this.#isConnected = true;
    this.#root.adoptedStyleSheets = styleSheetFor(this.ownerDocument);
    this.#render();
  }

  /** @internal */
  disconnectedCallback(): void {
    this.#isConnected = false;
    this.#form?.stop();
  }

  #rebuild(): void {
    this.#form?.stop();
    this.#form = undefined;
    this.#root.replaceChildren();
    this.#render();
  }

  #render(): void {
    const configuration = this.#configuration as Configuration | undefined;
    if (!configuration || !this.#isConnected) return;
    const form = (this.#form ??= new Form(configuration, screenOf(configuration), this));
    form.start(layersIn(this.#layers ?? []));
    if (!form.element.parentNode) this.#root.append(form.element);
  }
}

declare global {
  interface HTMLElementTagNameMap {
    'varistore-preferences': PreferencesElement;
  }
}
