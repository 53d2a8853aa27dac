// The built package in the Windows build of Node, under Wine.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Windows } from '../../support/wine.js';

const windows = new Windows();
beforeAll(() => windows.setUp());
afterAll(() => windows.remove());

const documentOf = (n: number) => `<A>\r\n  <n>${n}</n>\r\n</A>\r\n`;
const QUIET = { code: 0, output: '' };

it.each([
  ['a.xml', '<!-- kept -->\r\n<A>\r\n  <n>1</n>\r\n</A>\r\n'],
  ['a.json', '// kept\r\n{\r\n  "A": { "n": 1 }\r\n}\r\n'],
  ['a.ini', '; kept\r\n[A]\r\nn = 1\r\n'],
  ['a.yaml', '# kept\r\nA:\r\n  n: 1\r\n'],
  ['a.toml', '# kept\r\n[A]\r\nn = 1\r\n'],
  ['a.env', '# kept\r\nA.n=1\r\n'],
])('reads, saves and watches %s', async (name, text) => {
  expect(await windows.run('main-job.mjs', name, JSON.stringify(text))).toEqual({
    platform: 'win32',
    saved: text.replace('1', '2'),
    heard: [1, 2, 3, 4],
    added: 'é',
    problems: [],
    files: [name],
  });
});

describe('other processes', () => {
  it('keeps all 100 names that 4 writers save', async () => {
    expect(await windows.run('writers.mjs', 'rivals')).toEqual({ ends: Array(4).fill(QUIET), names: 100, files: 1 });
  });

  it('lands every save beside two busy readers, who never see half a file', async () => {
    expect(await windows.run('writers.mjs', 'readers')).toEqual({
      ends: Array(2).fill({ code: 0, output: 'reading\n' }),
      files: ['a.json'],
    });
  });

  it('holds the last acknowledged save or the next after each kill', async () => {
    const { rounds, files } = await windows.run('writers.mjs', 'kills');
    for (const { acknowledged, text } of rounds)
      expect([acknowledged, acknowledged + 1].map(documentOf)).toContain(text);
    expect([rounds.length, files]).toEqual([8, ['a.xml']]);
  });
});

describe('a held file', () => {
  it('is saved while another process has it open, also at exit, and only the first save waits long', async () => {
    const { times, ...result } = await windows.run('held.mjs', 'shared');
    expect(result).toEqual({ saved: documentOf(4), exit: QUIET, atExit: documentOf(5), files: ['a.xml'] });
    expect(Math.min(...times.slice(1))).toBeLessThan(250);
  });

  it('says that another program holds it, and is saved once that lets go', async () => {
    const held = expect.stringContaining('another program holds the file');
    expect(await windows.run('held.mjs', 'exclusive')).toEqual({
      code: 'save-failed',
      message: held,
      atStart: [held],
      untouched: documentOf(0),
      saved: documentOf(1),
      files: ['a.xml'],
    });
  });

  it('is waited for at start', async () => {
    expect(await windows.run('held.mjs', 'start')).toEqual({ value: '0', problems: [] });
  });
});

it('keeps a hidden file hidden, and hides no other', async () => {
  expect(await windows.run('held.mjs', 'hidden')).toEqual({
    plain: false,
    before: true,
    after: true,
    saved: documentOf(1),
  });
});

it("ignores letter case in the command's paths and the environment's prefix", async () => {
  expect(await windows.run('letter-case.mjs')).toEqual({
    set: QUIET,
    get: { code: 0, output: '7\n' },
    saved: documentOf(7),
    port: '80',
  });
});
