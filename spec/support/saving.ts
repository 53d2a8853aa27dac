import fs from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'vitest';
import { file, open } from './files.js';
import { script } from './processes.js';

export const DOCUMENT = '<A>\n  <n>0</n>\n</A>\n';
export const beside = (path: string) => fs.readdirSync(dirname(path)).sort();
export const systemError = (code: string) => Object.assign(new Error(`${code}: injected`), { code });
export const failWith = (code: string) => () => {
  throw systemError(code);
};

export function changed(path = file('a.xml', DOCUMENT)) {
  const opened = open({ profiles: [path] });
  opened.config.set('A.n', '1');
  return { path, ...opened };
}

/** A process that has taken the lock and stays in the middle of its save. */
export async function lockHolder(path: string) {
  const holder = script(
    `import fs from 'node:fs';
    const sync = fs.fsync;
    fs.fsync = (...given) => { fs.fsync = sync; console.log('holding'); process.stdin.once('data', () => sync(...given)); };
    const manager = new ProfileManager({ profiles: args });
    manager.configuration.set('A.holder', 'x');
    await manager.save();
    process.exit();`,
    path,
  );
  await expect.poll(() => holder.output).toContain('holding');
  return holder;
}
