// What a process keeps in its heap, and what it refuses so as to stay within 1 GiB.
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { scratch } from '../../support/files.js';
import { script, start } from '../../support/processes.js';

const beside = (name: string) => new URL(name, import.meta.url);

async function printedBy({ ended }: ReturnType<typeof start>) {
  const { code, output, errors } = await ended;
  expect(code, errors).toBe(0);
  return output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

function run(megabytes: number, cases: string[]) {
  const program = fileURLToPath(beside('worst-cases.mjs'));
  return printedBy(start(process.execPath, [`--max-old-space-size=${megabytes}`, program, scratch(), ...cases]));
}

const reloading = (code: string) =>
  printedBy(script(`import * as reloads from '${beside('reloads.mjs').href}'; ${code}`, scratch()));

describe('after many reloads', () => {
  it('no old version of the file is kept', async () => {
    const rows =
      await reloading(`for (const format of Object.keys(reloads.FORMATS)) for (const typed of [true, false]) {
      const copies = await reloads.copiesKept(args[0], format, { typed, reloads: 35, size: 500_000 });
      console.log(JSON.stringify({ format, typed, copies }));
    }`);
    expect(rows).toHaveLength(14);
    expect(rows.filter(({ copies }) => copies > 3)).toEqual([]);
  });

  it.each([false, true])('nothing is kept of names that have left (members: %s)', async (typed) => {
    const [bytes] = await reloading(
      `console.log(await reloads.bytesPerLostName(args[0], { typed: ${typed}, reloads: 20 }))`,
    );
    expect(bytes).toBeLessThan(60);
  });

  it('what is held or has a handler outlasts a collection', async () => {
    const printed = await reloading(`import { writeFileSync } from 'node:fs';
      const path = args[0] + '/a.json';
      const write = (group) => writeFileSync(path, JSON.stringify({ [group]: Array(300).fill('x') }));
      write('old');
      const manager = new ProfileManager({ profiles: [path] });
      const config = manager.configuration;
      const record = new ProfileManager({ schema: { r: v.json({ default: {} }) }, profiles: [] }).configuration;
      const [held, member, heard] = [config.find('old.1'), record.find('r').member('a').member('b'), []];
      config.find('old.2').onChange((value) => heard.push(value));
      record.find('r').member('c').onChange((value) => heard.push(value));
      for (const group of ['new', 'old']) {
        await reloads.settledHeap();
        write(group);
        manager.reload();
      }
      record.set('r', { c: 1 });
      const same = [held === config.find('old.1'), member === record.find('r').member('a').member('b')];
      console.log(JSON.stringify([same, held.value, heard]));`);
    expect(printed).toEqual([[[true, true], 'x', [null, 'x', 1]]]);
  });
});

const ENTRIES = '400,000 entries';
const REFUSED = {
  'keys.json:450000': ENTRIES,
  'comment.json:8000000:typed': ENTRIES,
  'numbers.json:3000000': ENTRIES,
  'lists.json:3000000': ENTRIES,
  'empty.json:5000000:typed': ENTRIES,
  'empty.json:450000:typed': ENTRIES,
  'names.json:40000': '32,000,000 characters in its full names',
  'empty.xml:4000000': ENTRIES,
  'attributes.xml:450000': ENTRIES,
  'keys.ini:450000': ENTRIES,
  'groups.ini:9000': ENTRIES,
  'dots.ini:21000': '1,000,000 dots in its keys',
  'brackets.ini:9000': ENTRIES,
  'strays.ini:40000': '32,000,000 characters in its full names',
  'json.ini:8000000:typed': ENTRIES,
  'junk.env:8000000': ENTRIES,
  'junk.gitconfig:8000000': ENTRIES,
  'flow.yaml:8000000': ENTRIES,
  'lines.yaml:16000000': '1,500,000 YAML tokens',
  'text.yaml:16000000': '1,500,000 YAML tokens',
  'errors.yaml:16000000': '1,500,000 YAML tokens',
  'array.toml:8000000': '750,000 TOML tokens',
  'comments.toml:8000000': '750,000 TOML tokens',
};

describe('the limits', () => {
  it('refuse a file that would not fit, before it has taken half of the heap', async () => {
    const rows = await run(512, Object.keys(REFUSED));
    expect(Object.fromEntries(rows.map((row) => [row.case, row.limit]))).toEqual(REFUSED);
  });

  it('let in a declared list of 24,000 objects in every format', async () => {
    const cases = ['json', 'xml', 'ini', 'env', 'yaml', 'toml'].map((format) => `objects.${format}:24000:once`);
    expect(await run(1024, cases)).toMatchObject(cases.map(() => ({ problems: 0, size: 24_000 })));
  });

  it('let in a long array that no variable takes, and tell only so many problems', async () => {
    expect(await run(256, ['lists.json:3000000:typed', 'bad.ini:5000:typed'])).toMatchObject([
      { save: 'saved' },
      { save: 'saved', problems: 1000 },
    ]);
  });

  // The heap grows with the count, so a tenth of each limit must fit in a tenth of it, beside Node's own 12 MiB.
  it('leave room for a load, a reload and a save of what is just within them', async () => {
    const cases = ['keys.xml:40000', 'brackets.ini:800', 'groups.ini:800', 'keys.yaml:30000', 'keys.toml:25000'];
    for (const each of cases) expect(await run(114, [each])).toMatchObject([{ save: 'saved' }]);
  });

  it('take a list with a separator and millions of items for a bad value', async () => {
    expect(await run(512, ['joined.ini:8000000:once'])).toMatchObject([{ problems: 1 }]);
  });

  it('refuse a save that would pass one, and leave the file alone', async () => {
    const code = `import { readFileSync, writeFileSync } from 'node:fs';
      const path = args[0] + '/a.ini';
      writeFileSync(path, 'kept = 1\\n');
      const manager = new ProfileManager({ schema: { text: v.string() }, profiles: [path], onProblem() {} });
      manager.configuration.set('text', JSON.stringify(Array(400_000).fill(1)));
      try { manager.saveSync(); } catch ({ message }) { console.log(JSON.stringify([message, readFileSync(path, 'utf8')])); }`;
    expect(await printedBy(script(code, scratch()))).toEqual([[expect.stringContaining(ENTRIES), 'kept = 1\n']]);
  });
});
