import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { file, read } from '../../support/files.js';
import { example, script } from '../../support/processes.js';

it('stays up with --watch, and follows the file that it names', async () => {
  const running = example('main-job.mjs', '--watch');
  await expect.poll(() => running.output).toContain('Ctrl+C');
  const path = /Edit (.*) and save/.exec(running.output)?.[1] ?? '';
  writeFileSync(path, read(path).replace('>4<', '>7<'));
  await expect.poll(() => running.output).toContain('offers 7 words');
  running.child.kill('SIGINT');
  expect((await running.ended).code).toBe(0);
});

it('lands what is pending when the program closes it in its own signal handler', async () => {
  const path = file('a.ini', 'a=0\nb=0\n');
  const code = `const manager = new ProfileManager({ profiles: args, autosave: 1e6 }); manager.configuration.set('a', '1');
    process.on('SIGTERM', () => manager.close().then(() => process.kill(process.pid, 'SIGKILL'))); process.kill(process.pid); setInterval(() => {}, 1000);`;
  expect((await script(code, path).ended).errors).toBe('');
  expect(read(path)).toBe('a=1\nb=0\n');
});
