// The data keys, each wrapped by the key store. docs/electron.md describes the file, and every later version must read it.
import { readBytes } from '../../disk/read.js';
import { fromJson, isList, isRecord } from '../../model/data.js';
import { unwrap, wrap } from './key-store.js';
import { idOf, newKey } from './sealed.js';
import { readWhenFree, swap } from './swap.js';

const VERSION = 1;

interface StoredKey {
  readonly id: string;
  readonly wrapped: string;
}

export interface Keys {
  /** The one that new data takes. */
  readonly current: Buffer;
  /** That one, as the key file has it. */
  readonly stored: StoredKey;
  /** Those that opened, by their ids. */
  readonly opened: ReadonlyMap<string, Buffer>;
  /** Those that may open another time, each with its error. */
  readonly locked: ReadonlyMap<string, unknown>;
}

function isStoredKey(key: unknown): key is StoredKey {
  return isRecord(key) && typeof key.id === 'string' && typeof key.wrapped === 'string';
}

function parse(bytes: Uint8Array | undefined): readonly StoredKey[] {
  // Where the file is made in place, it is empty at first.
  if (!bytes?.length) return [];
  const content = fromJson(Buffer.from(bytes).toString());
  const keys: unknown = isRecord(content) && content.version === VERSION ? content.keys : undefined;
  if (isList(keys) && keys.every(isStoredKey)) return keys;
  throw new Error('it is damaged or from a later version; restore it, or remove it and give up what it encrypted');
}

function serialize(keys: readonly StoredKey[]): Buffer {
  return Buffer.from(`${JSON.stringify({ version: VERSION, keys }, undefined, 2)}\n`);
}

async function toStored(key: Buffer): Promise<StoredKey> {
  return { id: idOf(key), wrapped: (await wrap(key)).toString('base64') };
}

/** `renewed` is the list with those keys wrapped anew for which the key store asks that. */
async function unwrapAll(
  stored: readonly StoredKey[],
): Promise<Pick<Keys, 'opened' | 'locked'> & { renewed: StoredKey[] }> {
  const opened = new Map<string, Buffer>();
  const locked = new Map<string, unknown>();
  const renewed = [...stored];
  for (const [at, entry] of stored.entries()) {
    try {
      const key = await unwrap(Buffer.from(entry.wrapped, 'base64'));
      if (!key || idOf(key.bytes) !== entry.id) continue;
      opened.set(entry.id, key.bytes);
      if (key.isStale) renewed[at] = await toStored(key.bytes).catch(() => entry);
    } catch (error) {
      locked.set(entry.id, error);
    }
  }
  return { opened, locked, renewed };
}

/** Opens the keys, and adds one if none is of this key store. No key is used before it is on the disk, or ever removed. */
export async function openKeys(file: string): Promise<Keys> {
  for (;;) {
    const bytes = await readWhenFree(file);
    const stored = parse(bytes);
    const { opened, locked, renewed } = await unwrapAll(stored);
    const current = [...opened.values()].at(-1);
    const entry = renewed.find(({ id }) => current && id === idOf(current));
    if (current && entry) {
      // The old wrapping still opens, so a failure here can wait for the next start.
      if (renewed.some((key, at) => key !== stored[at]))
        await swap(file, bytes, serialize(renewed))
          .soon()
          .catch(() => false);
      return { current, stored: entry, opened, locked };
    }
    if (locked.size > 0) throw locked.values().next().value;
    const key = newKey();
    const added = await toStored(key);
    const isAdded = await swap(file, bytes, serialize([...stored, added])).soon();
    // If not, another process came first, and its key is the one to use.
    if (isAdded) return { current: key, stored: added, opened: new Map([[idOf(key), key]]), locked };
  }
}

/** Puts a key back if the file has lost it, as when the folder was removed. What it encrypts would be lost with it. */
export function ensureStored(file: string, key: StoredKey): void {
  for (;;) {
    const bytes = readBytes(file);
    const stored = parse(bytes);
    if (stored.some(({ id }) => id === key.id) || swap(file, bytes, serialize([key, ...stored])).now()) return;
  }
}
