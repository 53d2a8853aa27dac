import { Configuration, v } from 'varistore';
import { serve } from 'varistore/bridge';
import { describe, expect, it } from 'vitest';
import { thrownBy, valuesOf } from '../support/files.js';
import { type End, mirrored, mirrorOf, schema, wire } from '../support/wires.js';

/** Sends an edit as a faulty mirror might, and gives the problems in the host's answer. */
function answerTo(body: unknown, { near, far }: { near: End; far: End }) {
  const { mirror } = far.sent[0] as { mirror: string };
  near.emit('message', { varistore: 1, type: 'edit', mirror, edit: 1, body });
  return JSON.parse((far.inbox.pop() as { body: string }).body).problems;
}
const setting = (name: string, value: unknown) => JSON.stringify([{ name, value, persist: true }]);

describe('what a mirror sees', () => {
  it('is by default all but secrets, which never cross the port', async () => {
    const { host, mirror, near, settle } = await mirrored({});
    host.set('Account.token', 'hunter2');
    settle();
    expect(mirror.names()).toEqual(host.names().filter((name) => name !== 'Account.token'));
    expect(mirror.section('Account').value).toEqual({ user: 'guest' });
    expect(Object.keys(mirror.section('Account').live)).toEqual(['user']);
    expect(JSON.stringify(near.sent)).not.toMatch(/hunter2|none yet|token/);
  });

  it('is what read lists: any other name throws, and never shows as its default', async () => {
    const { mirror } = await mirrored({ read: ['Range', 'Look.size'] });
    expect(mirror.section('').value).toEqual({ Look: { size: 1 }, Range: { low: 0, high: 10 } });
    expect(mirror.has('Look.theme')).toBe(false);
    const reads = [
      () => mirror.get('Look.theme'),
      () => mirror.find('Look.theme'),
      () => mirror.inspect('Look.theme'),
      () => mirror.section('Account'),
    ];
    expect(reads.map((read) => thrownBy(read).code)).toEqual(Array(4).fill('forbidden'));
    expect(thrownBy(() => mirror.get('Look.sise' as never)).message).toContain('did you mean Look.size');
  });

  it('includes a secret only if it is listed by its own name', async () => {
    expect((await mirrored({ read: ['Account'] })).mirror.names()).toEqual(['Account.user']);
    const { mirror } = await mirrored({ read: ['Account.token'], write: ['Account'] });
    expect([mirror.get('Account.token'), mirror.inspect('Account.token').value]).toEqual(['none yet', '[secret]']);
    expect(thrownBy(() => mirror.set('Account.token', 'x')).code).toBe('forbidden');
  });

  it('is limited where there is no schema too', async () => {
    const host = new Configuration();
    host.update({ 'App.a': '1', 'Apple.b': '2' });
    const { mirror } = await mirrorOf(host, undefined, { read: ['App'] });
    expect(valuesOf(mirror)).toEqual({ 'App.a': '1' });
    expect(thrownBy(() => mirror.get('Apple.b')).code).toBe('forbidden');
  });

  it("leaves a group's check to the host if a field is withheld, whose value the refusal does not tell", async () => {
    const limits = {
      Quota: v.group(
        { used: v.integer({ default: 0 }), most: v.integer({ default: 4711 }) },
        { check: ({ used, most }) => (used <= most ? undefined : `is above ${most}`) },
      ),
    };
    const access = { read: ['Quota.used'], write: ['Quota.used'] } as const;
    const { mirror, near, settle, reported } = await mirrorOf(new Configuration(limits), limits, access);
    mirror.set('Quota.used', 5);
    mirror.set('Quota.used', 5000);
    settle();
    expect(mirror.get('Quota.used')).toBe(5);
    expect(reported).toMatchObject([{ code: 'invalid-value', name: 'Quota' }]);
    expect(JSON.stringify(near.sent)).not.toContain('4711');
  });
});

describe('what a mirror may change', () => {
  it('is by default nothing', async () => {
    const { mirror } = await mirrored({});
    expect(thrownBy(() => mirror.set('Look.size', 2)).code).toBe('forbidden');
    expect(thrownBy(() => mirror.find('Look.size').reset()).code).toBe('forbidden');
  });

  it('is enforced by the host, which answers unlisted, withheld and unknown names alike', async () => {
    const link = await mirrored({ write: ['Look.size', 'Account'] });
    for (const name of ['Look.title', 'Account.token', 'Account.tokem', '__proto__']) {
      const message = `${name} may not be changed from here; the host's write option does not list it`;
      expect(answerTo(setting(name, 'x'), link)).toEqual([{ code: 'forbidden', severity: 'error', name, message }]);
    }
    expect(valuesOf(link.host)).toEqual(valuesOf(new Configuration(schema)));
  });

  it('is refused in the same words whether or not the value equals a secret', async () => {
    const guarded = {
      pin: v.string({ secret: true, default: '4711' }),
      Note: v.group({ text: v.string() }, { check: ({ text }) => (text ? 'must be empty' : undefined) }),
    };
    const link = await mirrorOf(new Configuration(guarded), guarded, { write: ['Note'] });
    const [equal, other] = ['4711', '1234'].map((text) => answerTo(setting('Note.text', text), link));
    expect(equal).toMatchObject([{ message: 'the group Note failed its check: must be empty' }]);
    expect(other).toEqual(equal);
  });

  it('has a refused secret left out of the problem', async () => {
    const secrets = { pin: v.string({ secret: true, max: 4 }) };
    const link = await mirrorOf(new Configuration(secrets), secrets, { read: ['pin'], write: ['pin'] });
    const problems = answerTo(setting('pin', 'hunter2'), link);
    expect(problems).toMatchObject([{ code: 'invalid-value' }]);
    expect(JSON.stringify(problems)).not.toContain('hunter2');
  });

  it.each([
    [{ read: ['Look.sise'] }, 'did you mean Look.size'],
    [{ write: 'Look' }, 'write must be a list'],
    [{ raed: ['Look'] }, 'did you mean read'],
    [{ write: ['Account.token'] }, 'read must list it too'],
  ])('is checked when serving begins: %j', (options, message) => {
    expect(() => serve(new Configuration(schema), wire().near, options as never)).toThrow(message);
  });
});

describe('a host that is sent a bad message', () => {
  it.each([
    ['no body', undefined, 'invalid-use'],
    ['a body that is no JSON', '[{', 'invalid-use'],
    ['a body that is no list', '{}', 'invalid-use'],
    ['a set with no value', '[{"name":"Look.size","persist":true}]', 'invalid-use'],
    ['a good edit beside a bad one', '[{"name":"Look.size","value":3,"persist":true},null]', 'invalid-use'],
    ['a value of the wrong type', setting('Look.size', '3'), 'invalid-value'],
    ['an oversized value', setting('Look.title', 'x'.repeat(2 ** 20)), 'limit-exceeded'],
    ['an oversized name', setting('x'.repeat(2000), 1), 'limit-exceeded'],
    ['a name of too many levels', setting('a.'.repeat(100), 1), 'limit-exceeded'],
    [
      'a value of too many levels',
      setting('Look.title', JSON.parse('['.repeat(99) + ']'.repeat(99))),
      'limit-exceeded',
    ],
  ])('refuses %s, and goes on serving', async (_, body, code) => {
    const link = await mirrored();
    expect(answerTo(body, link)).toMatchObject([{ code }]);
    expect(valuesOf(link.host)).toEqual(valuesOf(new Configuration(schema)));
    link.mirror.set('Look.size', 2);
    link.settle();
    expect(link.host.get('Look.size')).toBe(2);
  });

  it('drops what it cannot answer', async () => {
    const { host, near, far } = await mirrored();
    const stranger = { varistore: 1, type: 'edit', mirror: 'unknown', edit: 1, body: setting('Look.size', 3) };
    for (const message of [
      null,
      7,
      'text',
      [],
      { varistore: 1 },
      { varistore: 1, type: 'hello', mirror: {} },
      stranger,
    ])
      near.emit('message', message);
    expect([far.inbox, host.get('Look.size')]).toEqual([[], 1]);
  });

  it('makes a mirror roll back an oversized set', async () => {
    const { mirror, settle, reported } = await mirrored();
    mirror.set('Look.title', 'x'.repeat(2 ** 20));
    settle();
    expect([mirror.has('Look.title'), reported]).toMatchObject([false, [{ code: 'limit-exceeded' }]]);
  });

  it('takes only so many new names where there is no schema', async () => {
    const link = await mirrorOf(new Configuration(), undefined, { write: [''] });
    const edits = Array.from({ length: 10_001 }, (_, index) => ({ name: `n${index}`, value: '', persist: true }));
    expect(answerTo(JSON.stringify(edits), link)).toMatchObject([{ code: 'limit-exceeded', name: 'n10000' }]);
    expect(link.host.names()).toEqual([]);
  });
});
