import { existsSync, readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { failed, MIGRATING, moduleOf, project, succeeded, TYPED } from '../../support/command.js';
import { open, read, readJson, valuesOf } from '../../support/files.js';

const USER =
  "<?xml version='1.0'?>\r\n<App>\r\n\t<!-- mine -->\r\n\t<port>81</port>\r\n\t<debug>no</debug>\r\n</App>\r\n";

describe('set', () => {
  it('changes that value in the last file, and no other byte', async () => {
    const { run, at } = project({ 'system.xml': USER, 'user.xml': USER });
    expect(await run('set', 'App.debug', 'true', '-p', 'system.xml', '-p', 'user.xml', ...TYPED)).toEqual(succeeded());
    expect([read(at('system.xml')), read(at('user.xml'))]).toEqual([USER, USER.replace('>no<', '>yes<')]);
  });

  it('creates the last file, but needs those below it', async () => {
    const { run, at } = project();
    expect(await run('set', 'a', '1', '-p', 'low.json', '-p', 'new.json')).toMatchObject(failed('low.json: '));
    expect(existsSync(at('new.json'))).toBe(false);
    expect(await run('set', 'App.hosts', '["a","b"]', '-p', 'new.json', ...TYPED)).toEqual(succeeded());
    expect(readJson(at('new.json'))).toEqual({ App: { hosts: ['a', 'b'] } });
  });

  it.each([
    ['-5', -5],
    ['-.5', -0.5],
    ['-1e3', -1000],
    ['-0x1F', -31],
    ['-0,25', -0.25],
  ])('takes the negative number %s as a value', async (word, offset) => {
    const { run, at } = project();
    expect(await run('set', 'App.offset', word, '-p', 'a.json', ...TYPED)).toEqual(succeeded());
    expect(readJson(at('a.json'))).toEqual({ App: { offset } });
  });

  it('takes any word after --, and the empty one', async () => {
    const { run, at } = project();
    await run('set', '-p', 'a.json', '--', 'flag', '--json');
    await run('set', '-p', 'a.json', 'App.title', '', ...TYPED);
    expect(readJson(at('a.json'))).toEqual({ flag: '--json', App: { title: '' } });
  });

  it.each([
    ['App.port', '0', 'App.port must be an integer from 1 to 65535 (found "0")'],
    ['App.port', '', 'App.port needs a value'],
    ['App.prot', '1', 'did you mean App.port?'],
    ['App.token', 'hush', 'its value is secret'],
    ['App.hosts', '["a"', 'not valid JSON'],
    ['App.db', '{"host":"h","extra":1}', 'App.db has no field extra'],
    ['App.Season.from', '2021-01-01', 'from is after to'],
    ['App.title', '\x01', 'App.title cannot be saved'],
  ])('refuses %s=%j, and does not even migrate the file', async (name, value, cause) => {
    const { run, at, folder } = project({ 'user.xml': USER });
    const before = readdirSync(folder);
    const result = await run('set', name, value, '-p', 'user.xml', ...MIGRATING);
    expect(result).toMatchObject(failed(cause));
    expect(result.errors).not.toContain('hush');
    expect([read(at('user.xml')), readdirSync(folder)]).toEqual([USER, before]);
  });

  it('never overwrites a file that it cannot parse', async () => {
    const { run, at } = project({ 'a.xml': '<App><port>' });
    expect(await run('set', 'App.port', '1', '-p', 'a.xml')).toMatchObject(failed('a.xml:1:'));
    expect(read(at('a.xml'))).toBe('<App><port>');
  });

  it('can mend a group that fails its check', async () => {
    const { run, at } = project({ 'a.ini': '[App.Season]\nfrom=2031-01-01\nto=2030-06-01\n' });
    expect(await run('set', 'App.Season.from', '2030-01-01', '-p', 'a.ini', ...TYPED)).toEqual(succeeded());
    expect(read(at('a.ini'))).toBe('[App.Season]\nfrom=2030-01-01\nto=2030-06-01\n');
  });

  it('migrates an older file along with the edit, and keeps a copy', async () => {
    const old = '{ "App": { "listen": 81 } }';
    const { run, at } = project({ 'a.json': old });
    expect(await run('set', 'App.debug', 'on', '-p', 'a.json', ...MIGRATING)).toEqual(succeeded());
    expect((await run('get', 'App.port', '-p', 'a.json', ...TYPED)).output).toBe('81\n');
    expect(readJson(at('a.json'))).toMatchObject({ App: { debug: true }, varistoreVersion: 2 });
    expect(read(at('a.json.v1.bak'))).toBe(old);
  });

  it('asks for --root where XML cannot hold the schema without', async () => {
    const { run, at } = project({ 's.mjs': moduleOf('{ a: v.integer(), b: v.integer() }') });
    const words = ['set', 'a', '1', '-p', 'a.xml', '--schema', 's.mjs'];
    expect(await run(...words)).toMatchObject(failed('--root settings'));
    expect(await run(...words, '--root', 'settings')).toEqual(succeeded());
    expect(read(at('a.xml'))).toMatch(/<settings>\s*<a>1<\/a>\s*<\/settings>/);
  });

  it('loses nothing when several run at once, and a running program follows', async () => {
    const { run, at } = project({ 'a.json': '{}' });
    const { config } = open({ profiles: [at('a.json')], watch: true });
    const names = ['a', 'b', 'c', 'd', 'e', 'f'];
    const results = await Promise.all(names.map((name) => run('set', name, name, '-p', 'a.json')));
    expect(results).toEqual(names.map(() => succeeded()));
    await expect.poll(() => valuesOf(config)).toEqual(Object.fromEntries(names.map((name) => [name, name])));
  });
});

describe('unset', () => {
  it('takes the entry out of the last file', async () => {
    const { run, at } = project({ 'user.xml': USER });
    expect(await run('unset', 'App.port', '-p', 'user.xml')).toEqual(succeeded());
    expect(read(at('user.xml'))).toBe(USER.replace('\t<port>81</port>\r\n', ''));
  });

  it('removes a bad value, and one that breaks its group', async () => {
    const { run, at } = project({ 'a.ini': '[App]\nport=x\ndebug=1\nSeason.from=2031-01-01\n' });
    expect(await run('unset', 'App.port', '-p', 'a.ini', ...TYPED)).toMatchObject({ code: 0 });
    expect(await run('unset', 'App.Season.from', '-p', 'a.ini', ...TYPED)).toEqual(succeeded());
    expect(read(at('a.ini'))).toBe('[App]\ndebug=1\n');
  });

  it('fails for a name that only a lower file has, and for a missing file', async () => {
    const { run, at } = project({ 'system.xml': USER, 'user.json': '{}' });
    const words = ['unset', 'App.port', '-p', 'system.xml', '-p'];
    expect(await run(...words, 'user.json')).toMatchObject(failed(`App.port is not set in ${at('user.json')}`));
    expect(await run(...words, 'absent.json')).toMatchObject(failed('does not exist'));
    expect([read(at('system.xml')), existsSync(at('absent.json'))]).toEqual([USER, false]);
  });
});
