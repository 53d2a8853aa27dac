import { writeFileSync } from 'node:fs';
import { argvProfile, envProfile, fileProfile, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, readJson } from '../support/files.js';
import { mirrorOf } from '../support/wires.js';

const server = v.object({ host: v.string({ required: true }), port: v.integer({ default: 80 }) });
const schema = {
  colours: v.record(v.string(), { merge: true, default: { red: 'r', green: 'g' } }),
  servers: v.record(server, { merge: true }),
};
const json = (name: string, data: object) => file(name, JSON.stringify(data));

function layered(system: object, user: object, ...above) {
  const [low, path] = [json('system.json', system), json('user.json', user)];
  return { low, path, ...open({ schema, profiles: [low, path, ...above] }) };
}

describe('with merge', () => {
  it('the layers combine at every depth, and a field that one gives is not hidden by its default', () => {
    const { config, reported } = layered(
      { colours: { blue: 'b' }, servers: { a: { host: 'h', port: 1 } } },
      { colours: { red: 'R' }, servers: { a: { host: 'H' } } },
    );
    expect([config.get('colours'), config.get('servers'), reported]).toEqual([
      { red: 'R', green: 'g', blue: 'b' },
      { a: { host: 'H', port: 1 } },
      [],
    ]);
  });

  it('a save writes only what differs from the layers below', async () => {
    const { config, manager, path } = layered({ servers: { a: { host: 'h' } } }, { colours: { red: 'R', green: 'g' } });
    config.set('colours', { red: 'r', green: 'g', pink: 'p' });
    config.set('servers', { a: { host: 'h', port: 2 }, b: { host: 'i', port: 80 } });
    await manager.save();
    expect(readJson(path)).toEqual({
      colours: { green: 'g', pink: 'p' },
      servers: { a: { port: 2 }, b: { host: 'i' } },
    });
  });

  it('a set that lacks a member of another layer throws, naming that layer', () => {
    const { config, low, manager } = layered({ colours: { blue: 'b' } }, {});
    expect(() => config.set('colours', { red: 'r', green: 'g' })).toThrow(`colours.blue cannot be left out, as ${low}`);
    expect(() => config.set('colours', { red: 'r', blue: 'b' })).toThrow(/colours\.green .* its default/);
    expect(manager.dirty).toBe(false);
  });

  it('a reset of a member falls back to the layers below', async () => {
    const { config, manager, path } = layered(
      { colours: { red: 'low' } },
      { colours: { red: 'R', pink: 'p', x: 'x' } },
    );
    for (const key of ['red', 'pink']) config.find('colours').member(key).reset();
    expect(config.get('colours')).toEqual({ red: 'low', green: 'g', x: 'x' });
    await manager.save();
    expect(readJson(path)).toEqual({ colours: { x: 'x' } });
  });

  it('a lower layer still shows through sets, saved or not, and is never copied', async () => {
    const { config, manager, low, path } = layered({ colours: { blue: 'b' } }, {});
    const lower = (blue: string) => (writeFileSync(low, JSON.stringify({ colours: { blue } })), manager.reload());
    config.find('colours').member('red').set('R');
    lower('b2');
    config.find('colours').member('green').set('G');
    expect(config.get('colours').blue).toBe('b2');
    await manager.save();
    lower('b3');
    expect([config.get('colours'), readJson(path)]).toEqual([
      { red: 'R', green: 'G', blue: 'b3' },
      { colours: { red: 'R', green: 'G' } },
    ]);
  });

  it('a saved member beats the environment, whose other members stand and stay out of the file', async () => {
    const env = envProfile({ prefix: '', env: { colours__red: 'env', colours__pink: 'env' } });
    const { config, manager, path, reported } = layered({}, {}, env);
    config.find('colours').member('red').set('R');
    await manager.save();
    expect([config.get('colours'), readJson(path), reported]).toEqual([
      { red: 'R', green: 'g', pink: 'env' },
      { colours: { red: 'R' } },
      [],
    ]);
  });

  it.each([false, true])(
    'a reset member leaves the file, whichever layer gives it too (set first: %s)',
    async (isSet) => {
      const env = envProfile({ prefix: '', env: { colours__red: 'env' } });
      const { config, manager, path } = layered({}, { colours: { red: 'R', green: 'g', x: 'x' } }, env);
      if (isSet) config.find('colours').member('red').set('set');
      await manager.save();
      for (const key of ['red', 'green']) config.find('colours').member(key).reset();
      await manager.save();
      expect([config.get('colours'), readJson(path)]).toEqual([
        { red: 'env', green: 'g', x: 'x' },
        { colours: { x: 'x' } },
      ]);
    },
  );

  it('a set inside a reset member is written without what the environment gives', async () => {
    const env = envProfile({ prefix: '', env: { servers__a__host: 'env' } });
    const { config, manager, path } = layered({}, {}, env);
    const a = config.find('servers').member('a');
    a.member('host').set('mine');
    await manager.save();
    a.reset();
    a.member('port').set(1);
    await manager.save();
    expect([a.value, readJson(path)]).toEqual([{ host: 'env', port: 1 }, { servers: { a: { port: 1 } } }]);
  });

  it('a required field that the environment gives is not copied along with another', async () => {
    const db = v.object({ password: v.string({ required: true, secret: true }), port: v.integer() }, { merge: true });
    const path = json('user.json', {});
    const env = envProfile({ prefix: '', env: { db__password: 'hunter2' } });
    const { config, manager, reported } = open({ schema: { db }, profiles: [path, env] });
    config.find('db').member('port').set(1);
    await manager.save();
    expect([config.get('db'), readJson(path), reported]).toEqual([
      { password: 'hunter2', port: 1 },
      { db: { port: 1 } },
      [],
    ]);
  });

  it('a save leaves out the members that are set or reset after it was called', async () => {
    const env = envProfile({ prefix: '', env: { colours__red: 'env', colours__pink: 'env' } });
    const { config, manager, path } = layered({}, { colours: { red: 'R', pink: 'P' } }, env);
    const colours = config.find('colours');
    colours.member('x').set('1');
    const saves = [manager.save()];
    colours.member('x').set('2');
    saves.push(manager.save());
    colours.member('red').set('late');
    colours.member('pink').reset();
    manager.revert();
    colours.member('y').set('3');
    await Promise.all([...saves, manager.save()]);
    expect(readJson(path)).toEqual({ colours: { red: 'R', pink: 'P', x: '2', y: '3' } });
  });

  it('a member that is set to what the environment gives is saved', async () => {
    const env = envProfile({ prefix: '', env: { colours__red: 'env', colours__pink: 'env' } });
    const { config, manager, path } = layered({}, { colours: { red: 'R' } }, env);
    config.find('colours').member('red').set('env');
    config.find('colours').member('x').set('x');
    await manager.save();
    expect(readJson(path)).toEqual({ colours: { red: 'env', x: 'x' } });
  });

  it('a member that is incomplete in all layers together is reported, and the others apply', () => {
    const { config, manager, path } = layered({}, { servers: { a: { port: 1 }, b: { host: 'h' } } });
    expect(config.get('servers')).toEqual({ b: { host: 'h', port: 80 } });
    expect(manager.problems).toMatchObject([
      { code: 'invalid-value', profile: path, message: expect.stringMatching(/servers\.a\.host/) },
    ]);
  });

  it('such a member stays in the file, and two writers keep theirs', async () => {
    const { config, manager, path } = layered({}, { servers: { a: { port: 1 } } });
    const other = open({ schema, profiles: [path] });
    config.find('servers').member('b').set({ host: 'b', port: 80 });
    other.config.find('servers').member('c').set({ host: 'c', port: 80 });
    await manager.save();
    await other.manager.save();
    expect(readJson(path).servers).toEqual({ a: { port: 1 }, b: { host: 'b' }, c: { host: 'c' } });
  });

  it('a locked profile has the last word on its members, and locks the variable', () => {
    const policy = fileProfile(json('policy.json', { colours: { red: 'locked' } }), { locked: true });
    const { config } = layered({}, { colours: { red: 'R', pink: 'p' } }, policy);
    expect(config.get('colours')).toEqual({ red: 'locked', green: 'g', pink: 'p' });
    expect(() => config.find('colours').member('pink').set('q')).toThrow(/locked/);
  });

  it('a mirror sees the combined value, sets one member, and resets one', async () => {
    const { config, manager, path } = layered({ colours: { blue: 'b' } }, { colours: { blue: 'B' } });
    const { mirror, settle } = await mirrorOf(config, schema, { write: [''] });
    expect(mirror.get('colours')).toEqual({ red: 'r', green: 'g', blue: 'B' });
    mirror.find('colours').member('red').set('R');
    mirror.find('colours').member('blue').reset();
    settle();
    await manager.save();
    settle();
    expect([mirror.get('colours'), readJson(path)]).toEqual([
      { red: 'R', green: 'g', blue: 'b' },
      { colours: { red: 'R' } },
    ]);
  });

  it('only a whole record, object or json can have it', () => {
    expect(() => v.list(v.string(), { merge: true })).toThrow(/cannot merge/);
    expect(() => v.list(v.record(v.string(), { merge: true }))).toThrow(/only on a whole variable/);
  });
});

describe('without merge, a part that hides the others of a lower layer', () => {
  const limits = { limits: v.record(v.integer(), { default: { cpu: 1, memory: 2 } }) };
  const problems = (profile) => open({ schema: limits, profiles: [profile] }).manager.problems;

  it('is a warning in the environment and in arguments', () => {
    const warned = [{ severity: 'warning', name: 'limits', message: expect.stringMatching(/merge: true/) }];
    expect(problems(envProfile({ prefix: '', env: { limits__cpu: '3' } }))).toMatchObject(warned);
    expect(problems(argvProfile(['--limits.cpu=3']))).toMatchObject(warned);
  });

  it('is none where the whole is given, or all its parts, or in a file', () => {
    expect(problems(argvProfile(['--limits={"cpu":3}']))).toEqual([]);
    expect(problems(argvProfile(['--limits.cpu=3', '--limits.memory=4']))).toEqual([]);
    expect(problems(json('a.json', { 'limits.cpu': 3 }))).toEqual([]);
  });
});
