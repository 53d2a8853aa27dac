import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { file, scratch } from '../support/files.js';
import { script } from '../support/processes.js';
import { systemError } from '../support/saving.js';
import { TEXTS, watching, xmlText } from '../support/watching.js';

// The pauses here are the editors' own slowness.
const EDITORS: Record<string, (path: string, text: string) => unknown> = {
  'a write in place': (path, text) => fs.writeFileSync(path, text),
  'a rename over the file'(path, text) {
    fs.writeFileSync(`${path}.new`, text);
    fs.renameSync(`${path}.new`, path);
  },
  async "vim's move and rewrite"(path, text) {
    fs.renameSync(path, `${path}~`);
    await pause(30);
    fs.writeFileSync(path, text);
    fs.rmSync(`${path}~`);
  },
  async 'a slow writer'(path, text) {
    fs.truncateSync(path);
    for (const piece of text.match(/[^]{1,3}/g) ?? []) await pause(60).then(() => fs.appendFileSync(path, piece));
  },
  'the folder made again'(path, text) {
    fs.rmSync(dirname(path), { recursive: true });
    fs.mkdirSync(dirname(path));
    fs.writeFileSync(path, text);
  },
  'a write of equal size and time'(path, text) {
    fs.writeFileSync(path, text);
    fs.utimesSync(path, 1000, 1000);
  },
};

describe.each(Object.entries(TEXTS))('%s', (name, text) => {
  it.each(Object.keys(EDITORS))('gets one dispatch for each edit by %s', async (editor) => {
    const path = file(`folder/${name}`, text(1000));
    fs.utimesSync(path, 1000, 1000);
    const { heard, hears, reported } = watching(path);
    for (const n of [1111, 2222, 3333]) {
      await EDITORS[editor]?.(path, text(n));
      await hears(n);
    }
    expect([heard, reported]).toEqual([[1111, 2222, 3333], []]);
  });
});

it.each([true, { poll: 20 }])(
  'finds a file whose folder did not exist, and believes in the end that it is gone (%j)',
  async (watch) => {
    const folder = scratch();
    const { hears, reported } = watching(join(folder, 'x/y/a.xml'), watch);
    const path = file('x/y/a.xml', xmlText(5), folder);
    await hears(5);
    fs.rmSync(path);
    await hears(-1);
    expect(reported).toEqual([]);
  },
);

it('reports a file that stays broken, and recovers', async () => {
  const path = file('a.xml', xmlText(1));
  const { manager, hears, heard } = watching(path);
  fs.writeFileSync(path, '<A><n>');
  await expect.poll(() => manager.problems).toMatchObject([{ code: 'malformed-profile' }]);
  fs.writeFileSync(path, xmlText(2));
  await hears(2);
  expect([heard, manager.problems]).toEqual([[2], []]);
});

it('keeps the last good values of a file that cannot be read, and tries again', async () => {
  const path = file('a.xml', xmlText(1));
  const { manager, hears, heard } = watching(path);
  const { readFileSync } = fs;
  const held = vi.spyOn(fs, 'readFileSync').mockImplementation((from, options) => {
    if (from === path) throw systemError('EBUSY');
    return readFileSync(from, options);
  });
  fs.writeFileSync(path, xmlText(2));
  await expect.poll(() => manager.problems).toMatchObject([{ code: 'unreadable-profile' }]);
  held.mockRestore();
  await hears(2);
  expect([heard, manager.problems]).toEqual([[2], []]);
});

it('applies the read that it checked, although the next edit has begun by then', async () => {
  const path = file('a.xml', xmlText(1));
  const { heard, hears } = watching(path);
  const { readFileSync } = fs;
  const reading = vi.spyOn(fs, 'readFileSync').mockImplementation((from, options) => {
    const bytes = readFileSync(from, options);
    if (from === path && bytes.includes('>2<')) {
      reading.mockRestore();
      fs.truncateSync(path);
      setImmediate(() => fs.writeFileSync(path, xmlText(3)));
    }
    return bytes;
  });
  fs.writeFileSync(path, xmlText(2));
  await hears(3);
  expect(heard).toEqual([2, 3]);
});

it('watches the new profiles after use, and the old ones no more', async () => {
  const [old, fresh] = [file('a.xml', xmlText(1)), file('b.xml', xmlText(2))];
  const { manager, heard, hears } = watching(old);
  manager.use([fresh]);
  fs.writeFileSync(old, xmlText(9));
  fs.writeFileSync(fresh, xmlText(3));
  await hears(3);
  expect(heard).toEqual([2, 3]);
});

it('never hears its own saves', async () => {
  const path = file('a.xml', xmlText(0));
  const { manager, config, hears, heard } = watching(path, { settle: 0 });
  const reloaded = vi.fn();
  manager.on('reload', reloaded);
  const values = Array.from({ length: 60 }, (_, at) => at + 1);
  for (const n of values) await (config.set('A.n', n), manager.save());
  fs.writeFileSync(path, xmlText(99));
  await hears(99);
  expect(heard).toEqual([...values, 99]);
  expect(reloaded).toHaveBeenCalledTimes(1);
});

it.each(['ENOSPC', 'EMFILE'])('polls, with a warning, where the watcher fails with %s', async (code) => {
  const path = file('a.xml', xmlText(1));
  const child = script(
    `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    fs.watch = () => { throw Object.assign(new Error('${code}'), { code: '${code}' }); };
    syncBuiltinESMExports();
    const manager = new ProfileManager({ profiles: args, watch: true, onProblem: (p) => console.log(p.severity, p.code) });
    manager.configuration.find('A.n').onChange((n) => console.log(n));
    process.stdin.resume();`,
    path,
  );
  await expect.poll(() => child.output).toBe('warning watch-failed\n');
  fs.writeFileSync(path, xmlText(2));
  await expect.poll(() => child.output).toBe('warning watch-failed\n2\n');
});

describe('a good guest', () => {
  it('installs no signal handler, and lets the process end, though not before its save', async () => {
    const path = file('a.xml', xmlText(1));
    const code = `const signals = () => process.eventNames().filter((name) => String(name).startsWith('SIG')).length;
      const before = signals();
      const manager = new ProfileManager({ profiles: args, watch: true, autosave: 1e6 });
      await new Promise((resolve) => setTimeout(resolve, 200));
      manager.configuration.set('A.n', '2');
      manager.save().then(() => console.log('saved', signals() - before));`;
    expect(await script(code, path).ended).toMatchObject({ code: 0, output: 'saved 0\n', errors: '' });
  });

  it('hears nothing after close', async () => {
    const path = file('a.xml', xmlText(1));
    const [closed, witness] = [watching(path), watching(path)];
    await closed.manager.close();
    for (const n of [2, 3]) await (fs.writeFileSync(path, xmlText(n)), witness.hears(n));
    expect(closed.heard).toEqual([]);
  });
});
