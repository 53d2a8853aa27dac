// Watching that needs POSIX to be tested: links, pipes, signals and the list of open files.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { file, open, scratch } from '../../support/files.js';
import { script } from '../../support/processes.js';
import { watching, xmlText } from '../../support/watching.js';

it("follows a ConfigMap's link swap", async () => {
  const folder = scratch();
  const publish = (n: number) => {
    file(`..v${n}/a.xml`, xmlText(n), folder);
    fs.symlinkSync(`..v${n}`, join(folder, '..next'));
    fs.renameSync(join(folder, '..next'), join(folder, '..data'));
    fs.rmSync(join(folder, `..v${n - 1}`), { recursive: true, force: true });
  };
  publish(0);
  fs.symlinkSync('..data/a.xml', join(folder, 'a.xml'));
  const { heard, hears, reported } = watching(join(folder, 'a.xml'));
  for (const n of [1, 2, 3]) await (publish(n), hears(n));
  expect([heard, reported]).toEqual([[1, 2, 3], []]);
});

it('leaves nothing behind in 1,000 opens and closes', async () => {
  const code = `import fs from 'node:fs';
      const { setImmediate: turn } = await import('node:timers/promises');
      const held = () => [fs.readdirSync('/dev/fd').length, process.listenerCount('exit'), process.getActiveResourcesInfo().length].join();
      const configurations = [];
      async function cycle(n) {
        const manager = new ProfileManager({ profiles: args, watch: true, autosave: true });
        configurations.push(new WeakRef(manager.configuration));
        if (n % 10 === 0) {
          manager.configuration.set('A.n', String(n));
          await new Promise((resolve) => setTimeout(resolve, n ? 5 : 300));
        }
        await manager.close();
      }
      await cycle(0);
      await turn();
      const before = held();
      for (let n = 1; n <= 1000; n++) await cycle(n);
      await turn();
      gc();
      const after = held();
      console.log(before === after || before + ' ' + after, configurations.filter((each) => each.deref()).length <= 1);`;
  expect(await script(code, file('a.xml', xmlText(1))).ended).toMatchObject({
    code: 0,
    output: 'true true\n',
    errors: '',
  });
});

it('says that a folder or a pipe is no file', () => {
  const pipe = file('pipe.xml');
  execFileSync('mkfifo', [pipe]);
  const messages = [scratch(), pipe].flatMap((path) => open({ profiles: [path], watch: true }).manager.problems);
  expect(messages).toMatchObject([
    { message: expect.stringContaining('a folder') },
    { message: expect.stringContaining('a pipe') },
  ]);
});
