import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import Conf, { type Options } from 'varistore/conf';
import { onTestFinished } from 'vitest';
import { file } from '../support/files.js';

/** A store on a new file with this content. */
export function storeOn(content?: string | Uint8Array, options: Options<Record<string, unknown>> = {}) {
  const store = new Conf({ ...options, cwd: dirname(file('config.json', content)) });
  onTestFinished(() => store._closeWatcher());
  return store;
}

/** The paths of the copies that were kept of a store's file. */
export function copiesOf({ path }: { path: string }) {
  const names = readdirSync(dirname(path)).filter((name) => name.includes('.broken'));
  return names.sort().map((name) => `${dirname(path)}/${name}`);
}
