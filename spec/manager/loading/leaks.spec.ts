import { Configuration, Options, type Problem, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open } from '../../support/files.js';

describe('a key that may be a value', () => {
  const schema = { App: { user: v.string(), password: v.string({ secret: true }) } };
  const warningsOf = (name: string, text: string) =>
    open({ schema, profiles: [file(name, text)] }).reported.filter(({ code }) => code === 'unknown-variable');

  it.each([
    'password: aHVudGVy==',
    'password:aHVudGVy=',
    'password aHVudGVy=',
    'password:\n  aHVudGVy==',
    'aHVudGVy=',
    'aHVudGVy=more',
    'aHVudGVy.user=more',
    'password: aHVudGVy[user]=more',
  ])('is not quoted from %j', (lines) => {
    const { reported } = open({ schema, profiles: [file('a.ini', `[App]\n${lines}\n`)] });
    expect(reported.at(-1)).toMatchObject({ code: 'unknown-variable', line: expect.any(Number) });
    expect(JSON.stringify(reported)).not.toContain('aHVudGVy');
  });

  it.each(['password:Z', 'password Z', 'passw0rd'])('is not quoted as the near miss %j', (key) => {
    const warnings = warningsOf('a.ini', `[App]\nuser = bob\n${key}=\n`);
    expect(warnings).toMatchObject([{ line: 3, message: expect.stringContaining('did you mean App.password?') }]);
    expect(JSON.stringify(warnings)).not.toContain(key);
  });

  it.each([
    ['a.ini', '[App]\nuser = bob\npasword = x\n', 'App.pasword'],
    ['a.ini', '[Other]\nuser = bob\n', 'Other.user'],
    ['a.json', '{"Other":{"user":"bob"}}', 'Other.user'],
    ['a.xml', '<Other><size/></Other>', 'Other.size'],
  ])('is told from a real key in %s: %j', (name, text, key) => {
    expect(warningsOf(name, text)).toMatchObject([{ name: key, message: expect.stringContaining(key) }]);
  });

  it('is quoted where the schema has no secret', () => {
    const { reported } = open({ schema: { user: v.string() }, profiles: [file('a.ini', 'user:bob=\n')] });
    expect(reported).toMatchObject([{ name: 'user:bob' }]);
  });
});

describe("a handler's error", () => {
  function setUp() {
    const reported: Problem[] = [];
    const schema = { Login: { token: v.string({ secret: true, default: 'token-0' }) } };
    const config = new Configuration(schema, { onProblem: (problem) => reported.push(problem) });
    const setTokens = (...numbers: number[]) => numbers.forEach((n) => config.set('Login.token', `token-${n}`));
    const failLate = async (given: unknown) => {
      await Promise.resolve();
      throw new Error(`refused ${JSON.stringify(given)}`);
    };
    const expectMasked = async (count: number) => {
      await expect.poll(() => reported.filter(({ code }) => code === 'handler-failed').length).toBe(count);
      expect(reported.at(-1)?.message).toContain('[secret]');
      expect(JSON.stringify(reported)).not.toContain('token-');
    };
    return { config, reported, setTokens, failLate, expectMasked };
  }

  it('hides the secrets that were replaced before it rejected', async () => {
    const { config, setTokens, failLate, expectMasked } = setUp();
    config.find('Login.token').onChange((token, previous) => failLate([token, previous]));
    config.section('Login').subscribe(failLate);
    config.on('change', failLate);
    setTokens(1, 2, 3, 4);
    await expectMasked(13);
  });

  it('hides a secret that the handler read on its way', async () => {
    const { config, setTokens, failLate, expectMasked } = setUp();
    config.find('Login.token').subscribe(async () => {
      await Promise.resolve();
      await failLate(config.get('Login.token'));
    })();
    setTokens(1, 2, 3);
    await Promise.resolve();
    setTokens(4, 5, 6);
    await expectMasked(1);
  });

  it('forgets old secrets once no handler is under way', async () => {
    const { config, reported, setTokens } = setUp();
    const stop = config.find('Login.token').onChange(() => Promise.resolve());
    setTokens(1, 2, 3);
    stop();
    await new Promise((resolve) => setTimeout(resolve));
    config.find('Login.token').subscribe(() => Promise.reject(new Error('token-1')));
    await expect.poll(() => reported[0]?.message).toContain('token-1');
  });

  it('hides the secrets in options', async () => {
    const { config, setTokens, failLate, expectMasked } = setUp();
    const options = new Options({ token: '' }).bind(config.section('Login'));
    options.get().onChange(failLate);
    setTokens(1, 2, 3, 4);
    await expectMasked(4);
  });

  it('hides the secret that options kept while newer ones were invalid', async () => {
    const { config, setTokens, failLate, expectMasked } = setUp();
    const options = new Options({ token: '' })
      .bind(config.section('Login'))
      .validate(({ token }) => (/[1-3]/.test(token) ? 'revoked' : undefined));
    options.get().onChange((_value, previous) => failLate(previous));
    setTokens(1, 2, 3, 4);
    await expectMasked(1);
  });
});
