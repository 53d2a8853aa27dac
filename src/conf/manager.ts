// The ProfileManager of a store's file. It writes under the store's lock, in its format, and only what its schema allows.
import { type Codec, fileProfile, json, ProfileManager, type TextFormat } from '../index.js';
import { type ConfState, withoutRecord } from './conf-state.js';
import { entriesIn, stringify, withoutMark } from './file/json-text.js';
import type { Serializer } from './file/serializer.js';
import { asItems, type Items } from './values.js';

function codecOf(serializer: Serializer): Codec | undefined {
  const { cipher } = serializer;
  if (!cipher) return undefined;
  return {
    encode: (plain) => cipher.encrypt(plain),
    decode: (bytes) => Buffer.from(serializer.read(Buffer.from(bytes)).text),
  };
}

/** A format of the program's own is edited as JSON, and written anew. */
function customFormat(serializer: Serializer): TextFormat {
  const contentsOf = (text: string) => serializer.readPlain(Buffer.from(text));
  return {
    keepsUndeclared: true,
    parse: (text) => entriesIn(stringify(contentsOf(text).items())),
    edit(text, changes, context) {
      const contents = text === '' ? undefined : contentsOf(text);
      if (contents?.isPlain === false)
        throw new Error('the file holds values that JSON lacks; use the store to write it');
      const edited = json().edit(stringify(contents?.items() ?? {}), changes, context);
      return serializer.writePlain(asItems(JSON.parse(edited) as Items), undefined).toString();
    },
  };
}

function formatOf({ serializer, rules }: ConfState): TextFormat {
  const format = serializer.isCustom ? customFormat(serializer) : json();
  return {
    ...format,
    edit(text, changes, context) {
      const edited = format.edit(text, changes, context);
      if (withoutMark(edited) !== '') rules.check(withoutRecord(serializer.readPlain(Buffer.from(edited)).items()));
      return edited;
    },
  };
}

export function managerOf(state: ConfState, { watch }: { readonly watch: boolean }): ProfileManager {
  const profile = fileProfile(state.file.path, { format: formatOf(state), codec: codecOf(state.serializer) });
  return new ProfileManager({ profiles: [profile], watch, autosave: true }).on('save', () => {
    state.file.applyMode();
    state.announce();
  });
}

/** Shows a write of the store to its manager. */
export function refresh(manager: ProfileManager): void {
  try {
    manager.reload();
  } catch {
    // Inside a batch, which ends before the next microtask.
    queueMicrotask(() => manager.reload());
  }
}
