import { ConfigError, Configuration, type Problem, v } from 'varistore/core';
import { describe, expect, it, vi } from 'vitest';
import { thrownBy } from '../support/files.js';

const schema = {
  App: {
    a: v.integer({ default: 1, min: 0, max: 1000 }),
    b: v.integer({ default: 1 }),
    tags: v.list(v.string(), { default: ['x'] }),
    optional: v.string(),
  },
};

function make() {
  const problems: Problem[] = [];
  const config = new Configuration(schema, { onProblem: (problem) => problems.push(problem) });
  return { config, problems, a: config.find('App.a'), b: config.find('App.b') };
}

describe('names and values', () => {
  it('offers the nearest name for an undeclared one', () => {
    const { config } = make();
    for (const [wrong, offer] of [
      ['App.tgas', 'App.tags'],
      ['optional', 'App.optional'],
      ['app.a', 'App.a'],
    ]) {
      const error = thrownBy(() => config.get(wrong as never));
      expect(error).toBeInstanceOf(ConfigError);
      expect(error).toMatchObject({
        code: 'unknown-variable',
        message: expect.stringContaining(`did you mean ${offer}?`),
      });
    }
  });

  it('refuses a wrong value, says what is allowed, and changes nothing', () => {
    const { config, a } = make();
    expect(() => a.set(1001)).toThrow('App.a must be an integer from 0 to 1000 (found 1001)');
    expect(() => config.update({ 'App.b': 5, 'App.a': 0.5 })).toThrow(ConfigError);
    expect(() => config.set('App.optional', undefined as never)).toThrow(/use reset/);
    expect([config.get('App.a'), config.get('App.b')]).toEqual([1, 1]);
  });

  it('lists declared names, and has those with a value', () => {
    const { config } = make();
    expect(config.names()).toEqual(['App.a', 'App.b', 'App.tags', 'App.optional']);
    expect(['App.a', 'App.optional', 'nope'].map((name) => config.has(name))).toEqual([true, false, false]);
  });

  it('throws on reading a required variable until it is given', () => {
    const config = new Configuration({ key: v.string({ required: true }) });
    const heard = vi.fn();
    config.find('key').onChange(heard);
    expect(thrownBy(() => config.get('key')).code).toBe('missing-value');
    config.set('key', 'k');
    expect(heard.mock.calls).toEqual([['k', undefined]]);
  });

  it('keeps a frozen copy of a list, and compares it by content', () => {
    const { config } = make();
    const heard = vi.fn();
    config.find('App.tags').onChange(heard);
    config.set('App.tags', ['x']);
    const mine = ['y'];
    config.set('App.tags', mine);
    mine.push('z');
    expect(heard.mock.calls).toEqual([[['y'], ['x']]]);
    expect(Object.isFrozen(config.get('App.tags'))).toBe(true);
  });

  it('takes any name as text where there is no schema', () => {
    const config = new Configuration();
    expect([config.get('toString'), config.has('constructor')]).toEqual([undefined, false]);
    config.set('__proto__.x', '1');
    config.set('__PROTO__.X', '2');
    expect(config.names()).toEqual(['__proto__.x']);
    expect(JSON.stringify(config.section('').value)).toBe('{"__proto__":{"x":"2"}}');
    expect(({} as { x?: string }).x).toBeUndefined();
  });

  it('refuses a schema that declares a name twice, or holds something else', () => {
    expect(() => new Configuration({ a: { b: v.string() }, 'a.b': v.string() })).toThrow(/declared twice/);
    expect(() => new Configuration({ a: v.string as never })).toThrow(/a must be a type or a group/);
  });
});

describe('dispatch', () => {
  it('calls a subscriber at once and after each real change, until it stops', () => {
    const { a } = make();
    const [heard, aborted] = [vi.fn(), vi.fn()];
    const controller = new AbortController();
    const stop = a.subscribe(heard);
    a.onChange(aborted, { signal: controller.signal });
    a.subscribe(aborted, { signal: AbortSignal.abort() });
    a.set(2);
    a.set(2);
    stop();
    controller.abort();
    a.set(3);
    expect(heard.mock.calls).toEqual([
      [1, undefined],
      [2, 1],
    ]);
    expect(aborted.mock.calls).toEqual([[2, 1]]);
  });

  it('attaches an observer once', () => {
    const { a } = make();
    const observer = { update: vi.fn() };
    a.attach(observer);
    a.attach(observer);
    a.set(2);
    a.detach(observer);
    a.set(3);
    expect(observer.update.mock.calls).toEqual([[a]]);
  });

  it('makes a batch one commit, with handlers in the order of attachment', () => {
    const { config, a, b } = make();
    const log: unknown[] = [];
    b.onChange(() => log.push(['b', a.value]));
    a.onChange(() => log.push(['a', b.value]));
    config.on('change', (changes) => log.push(changes));
    config.batch(() => {
      a.set(2);
      b.set(3);
      config.set('App.tags', []);
      config.set('App.tags', ['x']);
    });
    const changes = [
      { name: 'App.a', value: 2, previous: 1 },
      { name: 'App.b', value: 3, previous: 1 },
    ];
    expect(log).toEqual([['b', 2], ['a', 3], changes]);
  });

  it('rolls back a batch that throws, and only the inner one of two', () => {
    const { config, a, b } = make();
    const heard = vi.fn();
    b.onChange(heard);
    const failing = () =>
      config.batch(() => {
        config.batch(() => b.set(9));
        throw new Error('no');
      });
    config.batch(() => {
      a.set(2);
      expect(failing).toThrow('no');
    });
    expect(() => config.batch(async () => b.set(8))).toThrow(/synchronous/);
    expect([a.value, b.value, config.inspect('App.b').source]).toEqual([2, 1, 'default']);
    expect(heard).not.toHaveBeenCalled();
  });

  it('dispatches a set made in a handler after the round', () => {
    const { a } = make();
    const log: string[] = [];
    a.onChange((value) => {
      if (value > 10) a.set(10);
      log.push(`first ${value} ${a.value}`);
    });
    a.onChange((value) => log.push(`second ${value}`));
    a.set(50);
    expect(log).toEqual(['first 50 10', 'second 50', 'first 10 10', 'second 10']);
  });

  it('stops a cycle after 100 rounds, and names it', () => {
    const { config, a, b, problems } = make();
    const heard = vi.fn();
    config.section('App').onChange(({ b: value }) => heard(value));
    let calls = 0;
    a.onChange((value) => (calls++, b.set(value + 1)));
    const stop = b.onChange((value) => (calls++, a.set(value + 1)));
    a.set(2);
    expect(calls).toBe(100);
    expect(problems).toMatchObject([{ code: 'dispatch-cycle', message: expect.stringContaining('App.a, App.b') }]);
    stop();
    a.set(7);
    expect(heard).toHaveBeenLastCalledWith(8);
  });

  it('reports handlers and listeners that throw or reject, and runs the others', async () => {
    const { config, a, problems } = make();
    const heard = vi.fn();
    const fail = () => {
      throw new Error('sync');
    };
    a.onChange(fail);
    a.onChange(() => Promise.reject(new Error('async')));
    a.onChange(heard);
    config.on('change', fail).on('change', heard);
    a.set(2);
    expect(heard).toHaveBeenCalledTimes(2);
    await expect
      .poll(() => problems.map(({ code, message }) => `${code} ${message.split(': ')[1]}`))
      .toEqual(['handler-failed sync', 'handler-failed sync', 'handler-failed async']);
  });

  it('never calls what was detached, nor twice what was attached, in the round under way', () => {
    const { config, a } = make();
    const [gone, late] = [vi.fn(), vi.fn()];
    const stopFirst = a.onChange(() => {
      stopFirst();
      stop();
      a.set(3);
      a.subscribe(late);
    });
    const stop = a.onChange(gone);
    a.onChange(() => undefined);
    a.set(2);
    expect(late.mock.calls).toEqual([[3, undefined]]);
    config.on('change', () => config.off('change', gone)).on('change', gone);
    a.set(4);
    expect(gone).not.toHaveBeenCalled();
  });

  it('puts a problem on the console by default, also when onProblem throws', () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => undefined);
    const fail = () => {
      throw new Error('boom');
    };
    new Configuration(schema).find('App.a').subscribe(fail);
    new Configuration(schema, { onProblem: fail }).find('App.a').subscribe(fail);
    expect(printed.mock.calls.flat()).toEqual([
      expect.stringMatching(/^varistore: .*App\.a.*boom$/),
      expect.stringContaining('onProblem failed too'),
    ]);
  });
});
