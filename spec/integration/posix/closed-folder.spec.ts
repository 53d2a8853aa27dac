// A writable file in a folder that is not, as a bind mount in a container is, and a file that is forbidden.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { file, open, scratch } from '../../support/files.js';
import { script } from '../../support/processes.js';
import { beside } from '../../support/saving.js';

const AS_NOBODY = 'if (process.getuid() === 0) process.setuid(65534);';
const QUIET = { code: 0, errors: '' };

function inClosedFolder(mode: number) {
  const path = file('a.ini', 'a=1\n');
  fs.chmodSync(path, mode);
  fs.chmodSync(dirname(path), 0o555);
  onTestFinished(() => fs.chmodSync(dirname(path), 0o700));
  return path;
}

it('keeps all that 4 writers save, and leaves nothing behind', async () => {
  const [path, temporary] = [inClosedFolder(0o666), scratch()];
  fs.chmodSync(temporary, 0o1777);
  const code = `process.env.TMPDIR = args[2]; ${AS_NOBODY}
    const manager = new ProfileManager({ profiles: [args[0]] });
    for (let i = 0; i < 25; i++) {
      manager.configuration.set('w' + args[1] + 'k' + i, 'x');
      if (i % 2) manager.saveSync(); else await manager.save();
    }`;
  const ends = await Promise.all([...'0123'].map((id) => script(code, path, id, temporary).ended));
  expect(ends).toMatchObject(Array(4).fill(QUIET));
  expect(open({ profiles: [path] }).config.names()).toHaveLength(101);
  expect([beside(path), fs.readdirSync(temporary)]).toEqual([['a.ini'], []]);
});

it('does not wait at start for a file that is forbidden', async () => {
  const code = `${AS_NOBODY} Atomics.wait = () => console.log('waited');
    console.log(new ProfileManager({ profiles: args, onProblem() {} }).problems[0].code);`;
  expect(await script(code, inClosedFolder(0)).ended).toMatchObject({ ...QUIET, output: 'unreadable-profile\n' });
});
