import { Configuration, Dispatcher, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, readJson, thrownBy } from '../support/files.js';
import { heardBy, mirrorOf } from '../support/wires.js';

const schema = {
  zoom: v.record(v.number({ min: 0 }), { default: {}, max: 3 }),
  bounds: v.object({ x: v.integer({ default: 0 }), y: v.integer({ default: 0 }) }, { default: { x: 0, y: 0 } }),
  servers: v.list(v.object({ host: v.string(), port: v.integer() }), { key: 'host', default: [] }),
  nested: v.record(v.record(v.integer())),
  free: v.json(),
  plain: v.list(v.string()),
  tokens: v.record(v.string({ min: 3, secret: true })),
};

describe('a member', () => {
  it('takes its key as it is, and is the same object each time', () => {
    const config = new Configuration(schema);
    const zoom = config.find('zoom');
    zoom.member('a.b').set(2);
    zoom.member('__proto__').set(3);
    expect(Object.entries(config.get('zoom'))).toEqual([
      ['a.b', 2],
      ['__proto__', 3],
    ]);
    expect([zoom.member('a.b'), zoom.member('constructor').value]).toEqual([zoom.member('a.b'), undefined]);
    expect(zoom.member('a.b')).toBe(zoom.member('a.b'));
  });

  it('calls its handlers only when it changes, once for each commit', () => {
    const config = new Configuration(schema);
    const server = config.find('servers').member('a');
    const [heard, mapped] = [heardBy(server), []];
    const dispatcher = new Dispatcher({}).map(server.member('port'), (port) => mapped.push(port));
    config.batch(() => [1, 2].forEach((port) => server.set({ host: 'a', port })));
    config.set('servers', [{ host: 'b' }, { host: 'a', port: 2 }]);
    server.reset();
    dispatcher.dispose();
    server.set({ host: 'a', port: 9 });
    expect(heard).toEqual([{ host: 'a', port: 2 }, undefined, { host: 'a', port: 9 }]);
    expect(mapped).toEqual([undefined, 2, undefined]);
  });

  it('makes what holds it, and a reset of one that is absent changes nothing', () => {
    const { config, manager } = open({ schema, profiles: [file('a.json')] });
    config.find('nested').member('a').member('b').reset();
    expect(manager.dirty).toBe(false);
    config.find('nested').member('a').member('b').set(1);
    config.find('free').member('a').member('b').set(null);
    expect([config.get('nested'), config.get('free')]).toEqual([{ a: { b: 1 } }, { a: { b: null } }]);
    manager.revert();
  });

  it('is checked as part of the whole', () => {
    const config = new Configuration(schema);
    config.update({ zoom: { a: 1, b: 1, c: 1 }, free: [1] });
    const zoom = config.find('zoom');
    expect(() => zoom.member('a').set(-1)).toThrow(/zoom\.a must be a number of at least 0/);
    expect(() => zoom.member('d').set(1)).toThrow(/at most 3 entries/);
    expect(() => zoom.member('a').set(undefined)).toThrow(/use reset/);
    expect(() => config.find('servers').member('a').set({ host: 'b' })).toThrow(/must keep its host/);
    expect(() => config.find('free').member('a').set(1)).toThrow(/no JSON object/);
    expect(() => config.find('bounds').member('xx')).toThrow(/no field xx; did you mean x/);
    expect(() => config.find('plain').member('0')).toThrow(/has no members/);
    expect(thrownBy(() => config.find('tokens').member('KEY').set('z')).message).not.toMatch(/KEY|"z"/);
  });

  it('is all that is written, even of an object', async () => {
    const path = file('a.json', '{"bounds":{"x":1,"y":1}}');
    const [one, two] = [0, 1].map(() => open({ schema, profiles: [path] }));
    one.config.find('bounds').member('x').set(2);
    two.config.find('bounds').member('y').set(3);
    await one.manager.save();
    await two.manager.save();
    expect([read(path), two.config.get('bounds')]).toEqual(['{"bounds":{"x":2,"y":3}}', { x: 2, y: 3 }]);
  });

  it('leaves the file when it is reset, even where it has a default', async () => {
    const path = file('a.json', '{"bounds":{"x":1,"y":1}}');
    const { config, manager } = open({ schema, profiles: [path] });
    config.find('bounds').member('x').reset();
    await manager.save();
    expect([read(path), config.get('bounds')]).toEqual(['{"bounds":{"y":1}}', { x: 0, y: 1 }]);
  });

  it.each([false, true])('that is for this run only is not saved with another (merge: %s)', async (merge) => {
    const path = file('a.json', '{"zoom":{"a":1,"b":1}}');
    const { config, manager } = open({ schema: { zoom: v.record(v.number(), { merge }) }, profiles: [path] });
    const zoom = config.find('zoom');
    zoom.member('trial').set(9, { persist: false });
    const heard = heardBy(zoom.member('trial'));
    zoom.member('a').set(2);
    zoom.member('b').reset();
    await manager.save();
    expect([read(path), zoom.value, heard]).toEqual(['{"zoom":{"a":2}}', { a: 2, trial: 9 }, []]);
    zoom.member('trial').set(9);
    await manager.save();
    expect(read(path)).toBe('{"zoom":{"a":2,"trial":9}}');
  });

  it('is saved with what was for this run only, where it is not valid without that', async () => {
    const path = file('a.json', '{}');
    const server = v.object({ host: v.string({ required: true }), port: v.integer() });
    const { config, manager } = open({ schema: { server }, profiles: [path] });
    config.set('server', { host: 'h' }, { persist: false });
    config.find('server').member('port').set(1);
    await manager.save();
    expect(readJson(path)).toEqual({ server: { host: 'h', port: 1 } });
  });

  it('keeps the good fields of an object that has a bad one', async () => {
    const path = file('a.json', '{"box":{"a":5,"b":"bad","c":7}}');
    const box = v.object({ a: v.number(), b: v.number(), c: v.number() }, { default: {} });
    const { config, manager } = open({ schema: { box }, profiles: [path] });
    config.find('box').member('c').set(2);
    await manager.save();
    expect([read(path), config.get('box')]).toEqual(['{"box":{"a":5,"c":2}}', { a: 5, c: 2 }]);
  });

  it("does not undo the host's other fields from a mirror", async () => {
    const { host, mirror, settle } = await mirrorOf(new Configuration(schema), schema, { write: [''] });
    mirror.find('bounds').member('x').set(2);
    host.find('bounds').member('y').set(3);
    settle();
    expect([host.get('bounds'), mirror.get('bounds')]).toEqual([0, 1].map(() => ({ x: 2, y: 3 })));
  });
});

describe('the handlers of many members', () => {
  it('hear only their own item of a list with a key, wherever it moves', () => {
    const config = new Configuration(schema);
    const heard: unknown[] = [];
    const [a, b, c] = [...'abc'].map((host) => ({ host, port: 1 }));
    for (const host of 'abc')
      config
        .find('servers')
        .member(host)
        .onChange((item) => heard.push([host, item?.port]));
    config.set('servers', [a, b]);
    config.set('servers', [b, a]);
    config.set('servers', [c, { ...b, port: 2 }]);
    expect(heard).toEqual([
      ['a', 1],
      ['b', 1],
      ['a', undefined],
      ['b', 2],
      ['c', 1],
    ]);
  });
});
