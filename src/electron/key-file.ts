// The data keys, each wrapped by the key store. docs/electron.md describes the file, and every later version must read it.
import { readBytes } from '../disk/read.js';
import { fromJson, isList, isRecord } from '../model/data.js';
import { unwrap, wrap } from './key-store.js';
import { idOf, newKey } from './sealed.js';
import { swap } from './swap.js';

const VERSION = 1;

interface StoredKey {
  readonly id: string;
  readonly wrapped: string;
}

export interface Keys {
  /** The one that new data takes. */
  readonly current: Buffer;
  /** Those that opened, by their ids. */
  readonly opened: ReadonlyMap<string, Buffer>;
  /** Those that may open another time, each with its error. */
  readonly locked: ReadonlyMap<string, unknown>;
}

function isStoredKey(key: unknown): key is StoredKey {
  return isRecord(key) && typeof key.id === 'string' && typeof key.wrapped === 'string';
}

function parse(bytes: Uint8Array): readonly StoredKey[] {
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
async function unwrapAll(stored: readonly StoredKey[]): Promise<Omit<Keys, 'current'> & { renewed: StoredKey[] }> {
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
    const bytes = readBytes(file);
    const stored = bytes ? parse(bytes) : [];
    const { opened, locked, renewed } = await unwrapAll(stored);
    const current = [...opened.values()].at(-1);
    if (current) {
      // The old wrapping still opens, so a failure here can wait for the next start.
      if (renewed.some((key, at) => key !== stored[at])) await swap(file, bytes, serialize(renewed)).catch(() => false);
      return { current, opened, locked };
    }
    if (locked.size > 0) throw locked.values().next().value;
    const key = newKey();
    const isAdded = await swap(file, bytes, serialize([...stored, await toStored(key)]));
    // If not, another process came first, and its key is the one to use.
    if (isAdded) return { current: key, opened: new Map([[idOf(key), key]]), locked };
  }
}
