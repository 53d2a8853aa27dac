import { type Data, type Declaration, ProfileManager, type Schema } from '../index.js';

export function hasCustomType({ type, item, fields = {} }: Declaration): boolean {
  return type === 'custom' || [...(item ? [item] : []), ...Object.values(fields)].some(hasCustomType);
}

/**
 * Turns the values of `v.custom` into the text that a file holds.
 * The public way to a type's `format` is a save, so this saves to a profile that only takes note.
 */
export class Encoder {
  readonly #manager: ProfileManager<Schema>;
  readonly #written = new Map<string, Data | undefined>();

  constructor(schema: Schema) {
    const writeSync = (changes: readonly { name: string; value: Data | undefined }[]): void => {
      for (const { name, value } of changes) this.#written.set(name, value);
    };
    const profiles = [{ name: 'encoder', read: () => undefined, writeSync }];
    this.#manager = new ProfileManager({ schema, profiles, onProblem: () => undefined });
  }

  /** A group's check sees a set too, so it is tried among each of the `companies`. Gives nothing if none will do. */
  encode(name: string, value: unknown, companies: Iterable<Record<string, unknown>>): Data | undefined {
    for (const company of companies) {
      try {
        this.#manager.configuration.update({ ...company, [name]: value });
      } catch {
        continue;
      }
      this.#manager.saveSync();
      return this.#written.get(name);
    }
    return undefined;
  }
}
