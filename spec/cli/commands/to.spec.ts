import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { failed, MIGRATING, moduleOf, project, succeeded, TYPED } from '../../support/command.js';
import { read, readJson } from '../../support/files.js';

const BOTH = ['-p', 'low.toml', '-p', 'high.json'];
const HIGH = '{"App": {"port": 2}}';
const files = { 'low.toml': '# Mine\n[App]\nport = 1\ntitle = "a"\n', 'high.json': HIGH };

describe.each([[[]], [TYPED]])('--to, with the options %j', (options) => {
  it('edits that file alone, and says when a higher one still wins', async () => {
    const { run, at } = project(files);
    expect(await run('set', 'App.title', 'b', '--to', './low.toml', ...BOTH, ...options)).toEqual(succeeded());
    const errors = `${at('high.json')}: warning: this higher file gives App.port too, and still wins\n`;
    expect(await run('set', 'App.port', '2', '--to', 'low.toml', ...BOTH, ...options)).toMatchObject({
      code: 0,
      errors,
    });
    expect(read(at('low.toml'))).toBe('# Mine\n[App]\nport = 2\ntitle = "b"\n');
    expect(await run('unset', 'App.port', '--from', 'low.toml', ...BOTH, ...options)).toMatchObject({
      code: 0,
      errors,
    });
    expect(read(at('low.toml'))).toBe('# Mine\n[App]\ntitle = "b"\n');
    expect(await run('unset', 'App.port', '--to', 'low.toml', ...BOTH, ...options)).toMatchObject(
      failed('is not set in'),
    );
    expect(read(at('high.json'))).toBe(HIGH);
  });

  it('makes that file, and no other', async () => {
    const { run, at } = project();
    const all = ['-p', 'a.ini', '-p', '.env', '-p', 'c.xml', ...options];
    expect(await run('set', 'App.port', '5', '--type', 'number', '--to', '.env', ...all)).toEqual(succeeded());
    expect(await run('get', 'App.port', '-p', '.env', ...options)).toEqual(succeeded('5\n'));
    expect([existsSync(at('a.ini')), existsSync(at('c.xml'))]).toEqual([false, false]);
  });
});

describe('--to', () => {
  it('must name one of the files', async () => {
    const { run, at } = project(files);
    const cause = `the files are ${at('low.toml')}, ${at('high.json')}`;
    expect(await run('set', 'App.port', '3', '--to', 'other.json', ...BOTH)).toMatchObject(failed(cause, 2));
    expect(existsSync(at('other.json'))).toBe(false);
  });

  it("holds a value to its group's check, beside what higher files say", async () => {
    const { run } = project({ ...files, 'high.json': '{"App": {"Season": {"to": "2021-01-01"}}}' });
    const setFrom = (day: string) =>
      run('set', 'App.Season.from', day, '--to', 'low.toml', ...BOTH, ...TYPED, '--json');
    expect(await setFrom('2020-06-01')).toEqual(succeeded());
    expect(JSON.parse((await setFrom('2022-01-01')).errors).details).toEqual({
      rule: 'check',
      message: 'from is after to',
    });
  });

  it('migrates that file before it puts a new value in it, and no other', async () => {
    const old = '{"App": {"listen": 7}}';
    const { run, at } = project({ 'a.json': old, 'b.json': old });
    expect(await run('set', 'App.title', 'b', '--to', 'a.json', '-p', 'a.json', '-p', 'b.json', ...MIGRATING)).toEqual(
      succeeded(),
    );
    expect(readJson(at('a.json'))).toEqual({ App: { port: 7, title: 'b' }, varistoreVersion: 2 });
    expect(read(at('b.json'))).toBe(old);
  });

  it('copies no member of a higher file, and writes one that equals it', async () => {
    const schema = moduleOf('{ m: v.record(v.integer(), { merge: true }) }');
    const { run, at } = project({ 'm.mjs': schema, 'a.json': '{"m": {"x": 1}}', 'b.json': '{"m": {"y": 2, "z": 3}}' });
    const result = await run(
      'set',
      'm',
      '{"y": 2}',
      '--to',
      'a.json',
      '-p',
      'a.json',
      '-p',
      'b.json',
      '--schema',
      'm.mjs',
    );
    expect(result).toMatchObject({ code: 0, errors: expect.stringContaining('its members still win') });
    expect(readJson(at('a.json'))).toEqual({ m: { x: 1, y: 2 } });
  });

  it('takes out a value that is bad, which check gives the details of', async () => {
    const { run, at } = project({ ...files, 'low.toml': '[App]\nport = 0\ntitle = "a"\n' });
    const { output } = await run('check', '--json', ...BOTH, ...TYPED);
    expect(JSON.parse(output)).toMatchObject([{ details: { rule: 'range', min: 1, max: 65535 } }]);
    expect(await run('unset', 'App.port', '--from', 'low.toml', ...BOTH, ...TYPED)).toMatchObject({ code: 0 });
    expect(read(at('low.toml'))).toBe('[App]\ntitle = "a"\n');
  });
});
