import type { VariableState } from '../core/variable-state.js';
import type { ConfigurationState } from '../core/configuration-state.js';
import { isWithin } from '../model/names.js';
import type { Problem } from '../model/problem.js';
import type { RawLayerValue } from '../core/layers/inspection.js';
import type { LayerInfo } from '../core/layers/layer-choice.js';
import { merged } from '../schema/parts/merge.js';
import { type Access, covers } from './access.js';
import { Editor } from './editor.js';
import { disconnected, type Message, message, type SharedVariable, VERSION } from './messages.js';

const MAX_MIRRORS = 32;
const MAX_ID = 64;

/** The last edit of a mirror that was dealt with, and the last that it was told about. */
interface Progress {
  handled: number;
  answered: number;
}

export function farewell(mirror: unknown, reason: Problem): Message {
  return message('close', mirror, { problems: [reason] });
}

/** A mirror takes the last layer's value. So with `merge`, each is sent together with what shows through it. */
function wholeValues({ rules, value }: VariableState, layers: readonly RawLayerValue[]): readonly RawLayerValue[] {
  if (!rules.merge) return layers;
  const values = layers.map((layer) => layer.value);
  const upTo = (at: number): unknown => (at === layers.length - 1 ? value : merged(rules, values.slice(0, at + 1)));
  return layers.map((layer, at) => ({ ...layer, value: upTo(at) })).filter((layer) => layer.value !== undefined);
}

/** The host's side of one port, whatever carries the messages. */
export class Host {
  readonly #state: ConfigurationState;
  readonly #access: Access;
  readonly #send: (message: Message) => void;
  readonly #editor: Editor;
  /** By their ids, the oldest first. */
  readonly #mirrors = new Map<unknown, Progress>();
  /** What the mirrors know of each variable, as JSON, so that only news is sent. */
  #told = new WeakMap<VariableState, string>();
  #toldProfiles = '';
  /** Whether the mirrors see into each mount. Every commit asks, and the `read` list may be long. */
  readonly #sharedMounts = new Map<string, boolean>();
  #unfollow: (() => void) | undefined;

  constructor(state: ConfigurationState, access: Access, send: (message: Message) => void) {
    this.#state = state;
    this.#access = access;
    this.#send = send;
    this.#editor = new Editor(state, access);
  }

  /** The answer to a hello, if it needs one. From this very moment the mirror is sent every change. */
  greet({ varistore, type, mirror }: Message): Message | undefined {
    if (type !== 'hello' || typeof mirror !== 'string' || mirror.length > MAX_ID) return undefined;
    if (varistore !== VERSION)
      return farewell(mirror, disconnected(`the host knows only version ${VERSION} of the messages`));
    if (this.#mirrors.has(mirror)) return undefined;
    if (this.#mirrors.size === MAX_MIRRORS) {
      this.#dismiss(this.#mirrors.keys().next().value, `${MAX_MIRRORS} newer mirrors use its port`);
    }
    this.#mirrors.set(mirror, { handled: 0, answered: 0 });
    this.#unfollow ??= this.#state.follow((variables) => this.#publish(variables));
    const { catalog } = this.#state;
    this.#told = new WeakMap();
    this.#toldProfiles = '';
    return message('snapshot', mirror, {
      variables: this.#news([...catalog.variables.values()]),
      typed: !catalog.isSchemaless,
      profiles: this.#newProfiles(),
      read: [...this.#access.read],
      write: [...this.#access.write],
    });
  }

  /** Applies an edit, and answers it. Any other message is dropped. */
  edit({ varistore, type, mirror, edit, body }: Message): void {
    const progress = this.#mirrors.get(mirror);
    if (varistore !== VERSION || type !== 'edit' || !progress || typeof edit !== 'number') return;
    // Noted first, so that the update which the edit causes is its answer too.
    progress.handled = edit;
    const problems = this.#editor.apply(body);
    if (problems.length === 0 && progress.answered === edit) return;
    progress.answered = edit;
    this.#send(message('update', mirror, { problems }, edit));
  }

  /** Lets go of the configuration. With a reason, the mirrors are told. */
  close(reason?: string): void {
    this.#unfollow?.();
    if (reason !== undefined) for (const mirror of this.#mirrors.keys()) this.#dismiss(mirror, reason);
    this.#mirrors.clear();
  }

  #dismiss(mirror: unknown, reason: string): void {
    this.#mirrors.delete(mirror);
    this.#send(farewell(mirror, disconnected(reason)));
  }

  #publish(changed: readonly VariableState[]): void {
    const variables = this.#news(changed);
    const profiles = this.#newProfiles();
    if (variables.length === 0 && !profiles) return;
    for (const [mirror, progress] of this.#mirrors) {
      progress.answered = progress.handled;
      this.#send(message('update', mirror, { variables, profiles }, progress.handled));
    }
  }

  /** The profiles, for mirrors that may write and do not know them yet. */
  #newProfiles(): readonly LayerInfo[] | undefined {
    if (this.#access.write.size === 0) return undefined;
    // One that is mounted at a withheld group would tell of that group, and of where it is kept.
    const isShared = ({ writes = '' }: LayerInfo): boolean => {
      const mount = writes.toLowerCase();
      const overlaps = (name: string): boolean =>
        isWithin(name.toLowerCase(), mount) || isWithin(mount, name.toLowerCase());
      const shared = this.#sharedMounts.get(mount) ?? [...this.#access.read].some(overlaps);
      this.#sharedMounts.set(mount, shared);
      return shared;
    };
    const profiles = this.#state.profiles
      ?.filter(isShared)
      .map(({ name, locked, writes }) => ({ name, locked, writes }));
    const json = JSON.stringify(profiles ?? null);
    if (json === this.#toldProfiles) return undefined;
    this.#toldProfiles = json;
    return profiles;
  }

  /** The states that the mirrors may see and do not know yet. They count as told from now on. */
  #news(variables: readonly VariableState[]): SharedVariable[] {
    return variables.flatMap((variable) => {
      const { name, rules, lockedBy } = variable;
      if (!covers(this.#access.read, name, rules.secret)) return [];
      if (variable.isRemoved) {
        const layers =
          rules.default === undefined
            ? []
            : [{ source: 'default', value: rules.encode(rules.default), resettable: false }];
        return this.#told.delete(variable) ? { name, locked: false, layers, removed: true } : [];
      }
      const layers = wholeValues(variable, this.#state.layerValuesOf(variable)).map((layerValue) => ({
        ...layerValue,
        value: rules.encode(layerValue.value),
      }));
      const shared = { name, locked: lockedBy !== undefined, layers };
      const json = JSON.stringify(shared);
      if (json === this.#told.get(variable)) return [];
      this.#told.set(variable, json);
      return shared;
    });
  }
}
