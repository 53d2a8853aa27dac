import { join } from 'node:path';
import { expect } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { file, scratch } from './files.js';
import { entry, root, start } from './processes.js';

export const bin = join(root, manifest.bin.varistore);

const SCHEMA = `
  import { v } from '${entry}';
  const ordered = ({ from, to }) => (from > to ? 'from is after to' : undefined);
  const date = (initial) =>
    v.custom({ parse: (text) => new Date(text), format: (day) => day.toISOString().slice(0, 10), default: new Date(initial) });
  export const schema = {
    App: {
      port: v.integer({ default: 80, min: 1, max: 65535, description: 'Where to listen' }),
      offset: v.number(),
      title: v.string(),
      debug: v.boolean({ default: false }),
      hosts: v.list(v.string(), { default: [] }),
      db: v.object({ host: v.string({ required: true }), port: v.integer({ default: 5432 }) }),
      token: v.string({ secret: true, min: 8, default: 'default-hush' }),
      Season: v.group({ from: date('2020-01-01'), to: date('2020-02-01') }, { check: ordered }),
    },
  };`;

const MIGRATIONS = `export const migrations = [({ rename }) => rename('App.listen', 'App.port')];`;

/** Options that name a schema, and the same schema with a migration that renames `App.listen` to `App.port`. */
export const TYPED = ['--schema', 'schema.mjs'];
export const MIGRATING = ['--schema', 'migrating.mjs'];

/** A folder with these files and the two schemas, in which the built command runs. */
export function project(files: Record<string, string | Uint8Array> = {}) {
  const folder = scratch();
  const all = { 'schema.mjs': SCHEMA, 'migrating.mjs': SCHEMA + MIGRATIONS, ...files };
  for (const [name, content] of Object.entries(all)) file(name, content, folder);
  const launch = (words: string[], env: Record<string, string> = {}) =>
    start(process.execPath, [bin, ...words], { cwd: folder, env: { PATH: process.env.PATH, ...env } });
  return { folder, launch, at: (name: string) => join(folder, name), run: (...words: string[]) => launch(words).ended };
}

/** The source of a module that exports this schema, which may use `v`. */
export const moduleOf = (schema: string) => `import { v } from '${entry}'; export default ${schema};`;

export const succeeded = (output = '') => ({ code: 0, signal: null, output, errors: '' });

export const failed = (cause: string, code = 1) => ({ code, output: '', errors: expect.stringContaining(cause) });
