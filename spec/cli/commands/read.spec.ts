import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { failed, MIGRATING, moduleOf, project, succeeded, TYPED } from '../../support/command.js';
import { read } from '../../support/files.js';

const files = {
  'system.xml': '<App>\n  <port>81</port>\n  <title>System</title>\n</App>\n',
  'user.json': '{\n  "App": {\n    "port": 82,\n    "token": "very-hush"\n  }\n}\n',
};
const BOTH = ['-p', 'system.xml', '-p', 'user.json'];

describe('list', () => {
  it('prints the effective values of files given from low to high', async () => {
    const output = 'App.port=82\nApp.title=System\nApp.token=very-hush\n';
    expect(await project(files).run('list', ...BOTH)).toEqual(succeeded(output));
  });

  it('adds defaults and types with a schema, and masks secrets', async () => {
    const { output } = await project(files).run('list', '--json', ...BOTH, ...TYPED);
    expect(JSON.parse(output)).toEqual({
      'App.port': 82,
      'App.title': 'System',
      'App.debug': false,
      'App.hosts': [],
      'App.token': '[secret]',
      'App.Season.from': '2020-01-01',
      'App.Season.to': '2020-02-01',
    });
  });

  it('keeps to a group, and fails for one that holds nothing', async () => {
    const { run } = project({ 'a.ini': '[one]\nx=1\n[ones]\nx=2\n' });
    expect(await run('list', 'One', '-p', 'a.ini')).toEqual(succeeded('one.x=1\n'));
    expect(await run('list', 'two', '-p', 'a.ini')).toMatchObject(failed('no variable in two'));
  });

  it('prints a custom type as its file does, though the value would not pass among the defaults', async () => {
    const { run } = project({ 'a.ini': '[App.Season]\nfrom=2030-01-01\nto=2030-02-01\n' });
    const output = 'App.Season.from=2030-01-01\nApp.Season.to=2030-02-01\n';
    expect(await run('list', 'App.Season', '-p', 'a.ini', ...TYPED)).toEqual(succeeded(output));
  });

  it('takes a root and an encoding, for all files or for one', async () => {
    const cyrillic = Buffer.from([...Buffer.from('word='), 0xe4, 0xe0]);
    const { run } = project({ 'a.xml': '<settings><port>1</port></settings>', 'b.ini': cyrillic });
    expect(await run('list', '-p', 'a.xml', '--root', 'settings')).toEqual(succeeded('port=1\n'));
    const options = ['--root', 'a.xml=settings', '--encoding', 'b.ini=windows-1251'];
    expect(await run('list', '-p', 'a.xml', '-p', 'b.ini', ...options)).toEqual(succeeded('port=1\nword=да\n'));
  });
});

describe('get', () => {
  it('prints the bare value and a newline, even of a secret', async () => {
    const { run } = project({ ...files, 'a.json': '{ "App": { "title": " a\\nb ", "hosts": ["x"] } }' });
    expect(await run('get', 'App.token', ...BOTH, ...TYPED)).toEqual(succeeded('very-hush\n'));
    expect(await run('get', 'app.TITLE', '-p', 'a.json')).toEqual(succeeded(' a\nb \n'));
    expect(await run('get', 'App.title', '-p', 'a.json', '--json')).toEqual(succeeded('" a\\nb "\n'));
    expect(await run('get', 'App.hosts', '-p', 'a.json', ...TYPED)).toEqual(succeeded('["x"]\n'));
  });

  it.each([
    [['App.nothing'], 'no profile gives App.nothing'],
    [['App.prot', ...TYPED], 'did you mean App.port?'],
    [['App.offset', ...TYPED], 'App.offset has no value'],
    [['App'], 'App is a group'],
    [['App.port', '-p', 'absent.xml'], 'absent.xml: the file is required, and does not exist'],
    [['App.port', '-p', 'broken.json'], 'broken.json:1:'],
  ])('fails for %j with the cause', async (words, cause) => {
    const { run } = project({ ...files, 'broken.json': '{ "App": ' });
    expect(await run('get', ...BOTH, ...words)).toMatchObject(failed(cause));
  });

  it('gives what the program would use in place of a bad value, and tells of it', async () => {
    const result = await project({ 'a.ini': '[App]\nport=x\n' }).run('get', 'App.port', '-p', 'a.ini', ...TYPED);
    expect(result).toMatchObject({ code: 0, output: '80\n', errors: expect.stringContaining('a.ini:2:1: App.port') });
  });
});

describe('inspect', () => {
  it('shows each layer with its place, and marks the one that wins', async () => {
    const { run, at } = project(files);
    const { output } = await run('inspect', 'App.port', ...BOTH, ...TYPED);
    expect(output.split('\n').map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
      'App.port=82',
      'Where to listen',
      'integer, 1 to 65535',
      'default 80',
      `${at('system.xml')}:2:3 81`,
      `* ${at('user.json')}:3:5 82`,
      '',
    ]);
  });

  it('gives the same as JSON, and masks a secret in every layer', async () => {
    const { run, at } = project(files);
    expect(JSON.parse((await run('inspect', 'App.token', '--json', ...BOTH, ...TYPED)).output)).toEqual({
      name: 'App.token',
      value: '[secret]',
      source: at('user.json'),
      layers: [
        { source: 'default', value: '[secret]' },
        { source: at('user.json'), value: '[secret]', line: 4, column: 5 },
      ],
      type: 'string',
      default: '[secret]',
      required: false,
      secret: true,
    });
    expect((await run('inspect', 'App.token', ...BOTH, ...TYPED)).output).toMatch(/^(?![^]*hush)App.token=\[secret]/);
  });
});

describe('check', () => {
  const bad = { 'a.ini': '[App]\nport=0\ndebgu=1\ntoken=hush\n', 'b.xml': '<App>\n<port></App>' };

  it('is silent about good files', async () => {
    expect(await project(files).run('check', ...BOTH, ...TYPED)).toEqual(succeeded());
  });

  it('prints every problem of every file with its place, and exits 1', async () => {
    const { run, at } = project(bad);
    const { code, output, errors } = await run('check', '-p', 'a.ini', '-p', 'b.xml', '-p', 'c.xml', ...TYPED);
    expect([code, output]).toEqual([1, '']);
    expect(errors.trimEnd().split('\n')).toEqual([
      `${at('a.ini')}:2:1: App.port must be an integer from 1 to 65535 (found "0")`,
      expect.stringMatching(/a.ini:4:1: App.token must be .*secret\)$/),
      expect.stringMatching(/a.ini:3:1: warning: .*did you mean App.debug\?$/),
      expect.stringMatching(/b.xml:2:\d+: /),
      expect.stringMatching(/c.xml: .*does not exist/),
    ]);
    expect(errors).not.toContain('hush');
  });

  it('exits 0 on warnings alone, and lists problems as JSON', async () => {
    const { run, at } = project({ 'a.ini': '[App]\nport=1\ndebgu=1\n' });
    const { code, output } = await run('check', '--json', '-p', 'a.ini', ...TYPED);
    const found = { code: 'unknown-variable', severity: 'warning', profile: at('a.ini'), line: 3, column: 1 };
    expect([code, JSON.parse(output)]).toMatchObject([0, [found]]);
  });

  it('fails while a required variable has no value', async () => {
    const { run } = project({ 's.mjs': moduleOf('{ key: v.string({ required: true }) }'), 'a.json': '{}' });
    expect(await run('check', '-p', 'a.json', '--schema', 's.mjs')).toMatchObject(failed('key is required'));
  });
});

describe('a file of an older version', () => {
  it('is read as migrated, with its own line numbers, and is left as it is', async () => {
    const old = '<App>\n\n  <debug>maybe</debug>\n  <listen>81</listen>\n</App>\n';
    const { run, at, folder } = project({ 'a.xml': old });
    const before = readdirSync(folder);
    const { layers } = JSON.parse((await run('inspect', 'App.port', '--json', '-p', 'a.xml', ...MIGRATING)).output);
    expect(layers.at(-1)).toEqual({ source: at('a.xml'), value: 81, line: 4, column: 3 });
    expect(await run('check', '-p', 'a.xml', ...MIGRATING)).toMatchObject(failed(`${at('a.xml')}:3:3: App.debug`));
    expect([read(at('a.xml')), readdirSync(folder)]).toEqual([old, before]);
  });

  it('fails the check if a step fails', async () => {
    const module = `${moduleOf('{ a: v.string() }')} export const migrations = [() => { throw new Error('no way'); }];`;
    const { run, at } = project({ 's.mjs': module, 'a.json': '{ "a": "x" }' });
    const cause = `${at('a.json')}: the migration from version 1 failed`;
    expect(await run('check', '-p', 'a.json', '--schema', 's.mjs')).toMatchObject(failed(cause));
  });
});
