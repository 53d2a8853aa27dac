import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { envProfile, folderProfile, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, readJson, scratch, thrownBy, valuesOf } from '../../support/files.js';

const schema = {
  maxIdleTimeMs: v.integer(),
  'log-level': v.string(),
  token: v.string({ secret: true }),
  url: v.string({ env: 'DATABASE_URL' }),
  cert: v.string(),
  certFile: v.string(),
  log: v.string(),
  userName: v.string(),
  user: { name: v.string() },
  App: {
    logLevel: v.string({ renamedFrom: 'App.verbosity' }),
    rateLimits: v.record(v.integer()),
    db: v.object({ maxSize: v.integer() }),
    hosts: v.list(v.object({ hostName: v.string() })),
  },
};
const load = (env: Record<string, string>, prefix = 'X_') => open({ schema, profiles: [envProfile({ prefix, env })] });
const messages = (reported: { message: string }[]) => reported.map(({ message }) => message);

describe('names', () => {
  it.each([
    [
      { X_MAX_IDLE_TIME_MS: '5', X_LOG_LEVEL: 'a' },
      { maxIdleTimeMs: 5, 'log-level': 'a' },
    ],
    [{ X_APP_LOG_LEVEL: 'a' }, { 'App.logLevel': 'a' }],
    [{ X_APP__LOG_LEVEL: 'a', X_APP_LOG_LEVEL: 'b' }, { 'App.logLevel': 'a' }],
    [{ X_APP__LOG_LEVEL: 'b', X_APP__LOGLEVEL: 'a' }, { 'App.logLevel': 'a' }],
    [{ X_APP__VERBOSITY: 'a' }, { 'App.logLevel': 'a' }],
    [
      { X_USER__NAME: 'a', X_USERNAME: 'b' },
      { 'user.name': 'a', userName: 'b' },
    ],
    [{ X_APP_RATE_LIMITS__a_B: '1', X_APP__RATELIMITS__c: '2' }, { 'App.rateLimits': { a_B: 1, c: 2 } }],
    [
      { X_APP_DB_MAX_SIZE: '1', X_APP_HOSTS__0__HOST_NAME: 'h' },
      { 'App.db': { maxSize: 1 }, 'App.hosts': [{ hostName: 'h' }] },
    ],
    [{ DATABASE_URL: 'a' }, { url: 'a' }],
    [{ X_URL: 'a', DATABASE_URL: 'b' }, { url: 'a' }],
    [{ X_CERT_FILE: '/a' }, { certFile: '/a' }],
  ])('reads %j', (env, expected) => {
    const { config, reported } = load(env);
    expect([valuesOf(config), reported]).toEqual([expected, []]);
  });

  it.each([
    [{ X_MAX_IDLE_TIME: 'hunter2' }, /X_MAX_IDLE_TIME is not a variable.*did you mean X_MAX_IDLE_TIME_MS\?$/],
    [{ X_TOKN_FILE: 'hunter2' }, /did you mean X_TOKEN_FILE\?$/],
    [{ X_APP__HOSTS__FIRST: 'hunter2' }, /X_APP__HOSTS__FIRST is not a variable/],
    [{ X_SOMETHING_ELSE: 'hunter2' }, /is ignored$/],
    [{ X_USER_NAME: 'hunter2' }, /could mean userName or user.name.*X_userName or X_user__name$/],
    [{ X_LOG: 'hunter2', X_Log: 'b' }, /X_LOG and X_Log both give log, so neither is read/],
  ])('warns of %j, and guesses nothing', (env, text) => {
    const { config, reported } = load(env);
    expect([valuesOf(config), reported]).toMatchObject([
      {},
      [{ severity: 'warning', message: expect.stringMatching(text) }],
    ]);
    expect(Object.values(valuesOf(config)).filter(Boolean)).toEqual([]);
    expect(JSON.stringify(reported)).not.toContain('hunter2');
  });

  it('gives one env to two variables, and under a mount', () => {
    const both = { A: { a: v.string({ env: 'URL' }), b: v.string({ env: 'URL' }) }, c: v.string({ env: 'URL' }) };
    const profile = { ...envProfile({ prefix: 'X_', env: { URL: 'u' } }), mount: 'A' };
    expect(valuesOf(open({ schema: both, profiles: [profile] }).config)).toEqual({ 'A.a': 'u', 'A.b': 'u' });
  });

  it.each([
    ['win32', { url: 'u', log: 'l' }],
    ['linux', {}],
  ])('heeds letter case as %s does', (platform, expected) => {
    vi.spyOn(process, 'platform', 'get').mockReturnValue(platform as never);
    expect(valuesOf(load({ database_url: 'u', x_log: 'l' }).config)).toEqual(expected);
  });
});

describe('a variable that names a file', () => {
  it('gives its text, less one line end', () => {
    const { config, reported } = load({
      X_TOKEN: '',
      X_TOKEN_FILE: file('t', 'a\n\n'),
      DATABASE_URL_FILE: file('u', '\uFEFFu\r\n'),
    });
    expect([valuesOf(config), reported]).toEqual([{ token: 'a\n', url: 'u' }, []]);
  });

  it('says what is wrong, without the path', () => {
    const { config, reported } = load({
      X_TOKEN_FILE: file('hunter2'),
      X_URL_FILE: scratch(),
      X_LOG: 'a',
      X_LOG_FILE: file('l', 'b'),
    });
    expect(valuesOf(config)).toEqual({ log: 'a' });
    expect(messages(reported)).toEqual([
      'env: X_LOG and X_LOG_FILE both give log, so the file is not read; remove one',
      'env: X_TOKEN_FILE names a file that does not exist',
      'env: X_URL_FILE names a file that cannot be read: this is a folder, not a file',
    ]);
  });

  it('with no prefix, is followed only for a secret or an env option', () => {
    const path = file('f', 'a');
    const { config, reported } = load(
      { LOG_FILE: path, OTHER_FILE: file('none'), TOKEN_FILE: path, DATABASE_URL_FILE: path },
      '',
    );
    expect([valuesOf(config), reported]).toEqual([{ token: 'a', url: 'a' }, []]);
  });

  it('is followed under watch, and keeps its value when the file goes', async () => {
    const path = file('t', 'a');
    const { config, manager } = open({
      schema,
      profiles: [envProfile({ prefix: 'X_', env: { X_TOKEN_FILE: path } })],
      watch: true,
    });
    writeFileSync(path, 'b');
    await expect.poll(() => config.get('token')).toBe('b');
    rmSync(path);
    await expect.poll(() => manager.problems).toMatchObject([{ code: 'missing-profile' }]);
    expect(config.get('token')).toBe('b');
  });
});

describe('a .env file as the environment', () => {
  it('stands in for the process, has lines, and is never saved to', async () => {
    const text = '# mine\nOTHER=1\nexport X_LOG_LEVEL="a"\nX_MAX_IDLE_TIME_MS=soon\nX_LGO=1\n';
    const [path, user] = [file('.env', text), file('user.json')];
    const { config, manager, reported } = open({ schema, profiles: [user, envProfile({ prefix: 'X_', file: path })] });
    expect(config.inspect('log-level').layers).toEqual([{ source: path, value: 'a', line: 3, column: 8 }]);
    expect(reported).toMatchObject([
      { code: 'unknown-variable', profile: path, line: 5 },
      { code: 'invalid-value', profile: path, line: 4 },
    ]);
    config.set('log', 'b');
    await manager.save();
    expect([read(path), readJson(user)]).toEqual([text, { log: 'b' }]);
    expect(thrownBy(() => envProfile({ prefix: '', file: path, env: {} })).code).toBe('invalid-use');
  });

  it('warns of a part that hides the others', () => {
    const lower = file('a.json', '{"App":{"rateLimits":{"a":1}}}');
    const profiles = [lower, envProfile({ prefix: '', file: file('.env', 'APP_RATE_LIMITS__b=2\n') })];
    expect(messages(open({ schema, profiles }).reported)).toEqual([expect.stringContaining('given only in part')]);
  });

  it('is live, and keeps its values while it is damaged', async () => {
    const path = file('.env');
    const { config, manager } = open({ schema, profiles: [envProfile({ prefix: '', file: path })], watch: true });
    writeFileSync(path, 'LOG=a\n');
    await expect.poll(() => config.get('log')).toBe('a');
    writeFileSync(path, 'LOG=bb\0\n');
    await expect.poll(() => manager.problems).toMatchObject([{ code: 'malformed-profile', line: 1 }]);
    expect(config.get('log')).toBe('a');
  });
});

describe('a folder', () => {
  function folderOf(files: Record<string, string | Uint8Array>) {
    const folder = scratch();
    for (const [name, content] of Object.entries(files)) file(name, content, folder);
    return folder;
  }

  it('has a file for each value', () => {
    const folder = folderOf({
      token: ' a\nb\n',
      app_log_level: 'c',
      database_url: 'u\r\n',
      '.log': 'x',
      'cert/x': 'x',
      other: 'x',
    });
    const { config, reported } = open({ schema, profiles: [folderProfile(folder)] });
    expect([valuesOf(config), reported]).toEqual([{ token: ' a\nb', 'App.logLevel': 'c', url: 'u' }, []]);
    expect(valuesOf(open({ profiles: [folderProfile(folder)] }).config)).toHaveProperty('other', 'x');
  });

  it('takes a mount, which may be a record, and a lock', () => {
    const profiles = [
      folderProfile(folderOf({ LOG_LEVEL: 'a' }), { mount: 'App', locked: true }),
      folderProfile(folderOf({ cpu: '1' }), { mount: 'App.rateLimits' }),
    ];
    const { config } = open({ schema, profiles });
    expect(valuesOf(config)).toEqual({ 'App.logLevel': 'a', 'App.rateLimits': { cpu: 1 } });
    expect(thrownBy(() => config.set('App.logLevel', 'b')).code).toBe('locked');
  });

  it('names what it cannot read', () => {
    const folder = folderOf({ token: new Uint8Array(2 ** 24 + 1), log: 'a' });
    const profiles = [
      folderProfile(folder),
      folderProfile(file('none')),
      folderProfile(file('none'), { required: true }),
      folderProfile(file('f', '')),
    ];
    const { config, reported } = open({ schema, profiles });
    expect(config.get('log')).toBe('a');
    expect(reported).toMatchObject([
      { code: 'limit-exceeded', profile: join(folder, 'token') },
      { code: 'missing-profile' },
      { code: 'unreadable-profile', message: expect.stringContaining('not a folder') },
    ]);
  });

  it.each([true, { poll: 20 }])('is live with watch: %j, even if it appears later', async (watch) => {
    const folder = file('run/secrets');
    const { config } = open({ schema, profiles: [folderProfile(folder)], watch });
    mkdirSync(folder, { recursive: true });
    for (const value of ['a', 'bb']) {
      file('token', value, folder);
      await expect.poll(() => config.get('token')).toBe(value);
    }
    rmSync(join(folder, 'token'));
    await expect.poll(() => config.get('token')).toBeUndefined();
  });
});

describe('with no prefix', () => {
  it.each([
    ['APP__LOGLEVL', 'APP__LOG_LEVEL'],
    ['APP_LOG_LEVLE', 'APP_LOG_LEVEL'],
    ['TOKN', 'TOKEN'],
  ])('warns of the near miss %s, and not of the names of other programs', (name, meant) => {
    const others = { PATH: '/bin', LANG: 'C', USER: 'u', LOGNAME: 'u', LOG_FILE: '/a', TERM: 'xterm' };
    expect(messages(load({ ...others, [name]: 'hunter2' }, '').reported)).toEqual([
      `env: ${name} is not a variable of the schema, and is ignored; did you mean ${meant}?`,
    ]);
  });
});

describe('a slip', () => {
  it.for(['X_', ''])('is measured against the variables of the moment, with the prefix "%s"', (prefix) => {
    const env = { [`${prefix}APP_TIMEOUTS`]: '1' };
    const { manager, config } = open({
      schema: { App: { timeo: v.integer(), timeour: v.integer() } },
      profiles: [envProfile({ prefix, env })],
    });
    const hints = () => messages([...manager.problems]).map((message) => message.replace(/.*did you mean /, ''));
    const plugin = new AbortController();
    config.extend({ App: { other: v.integer() } });
    expect(hints()).toEqual([`${prefix}APP_TIMEOUR?`]);
    config.extend({ App: { timeout: v.integer() } }, { signal: plugin.signal });
    expect(hints()).toEqual([`${prefix}APP_TIMEOUT?`]);
    plugin.abort();
    expect(hints()).toEqual([`${prefix}APP_TIMEOUR?`]);
    expect(config.extend({ App: { timeouts: v.integer() } }).get('App.timeouts')).toBe(1);
    expect(hints()).toEqual([]);
  });
});
