// A rename or a migration moves all that a name holds, once.
import { v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, valuesOf } from '../../support/files.js';
import { stored } from '../../support/formats/stores.js';
import { formats } from '../../support/formats/trees.js';

const server = v.object({ host: v.string(), tls: v.object({ cert: v.string() }) });

describe.for([
  ['repeated INI sections', 'ini', '[srv]\nhost=a\npw=pw-a\n[srv]\nhost=b\npw=pw-b\n', 'srv'],
  ['repeated XML elements', 'xml', '<App><Old><s host="a" pw="pw-a"/><s host="b" pw="pw-b"/></Old></App>', 'App.Old.s'],
  ['a JSON array', 'json', '{"srv":[{"host":"a","pw":"pw-a"},{"host":"b","pw":"pw-b"}]}', 'srv'],
])('%s', ([, extension, text, old]) => {
  const wider = { App: { L: v.list(v.object({ host: v.string(), pw: v.string() })) } };
  const whole = [...'ab'].map((host) => ({ host, pw: `pw-${host}` }));
  const inFile = (path) => open({ schema: wider, profiles: [path] }).config.get('App.L');

  it('move whole in a migration', () => {
    const path = file(`a.${extension}`, text);
    const migrations = [({ rename }) => rename(old, 'App.L')];
    const { config } = open({ schema: { App: { L: v.list(server) } }, profiles: [path], migrations });
    expect([config.get('App.L'), inFile(path)]).toEqual([[{ host: 'a' }, { host: 'b' }], whole]);
  });

  it('move whole at the first save under a new name', async () => {
    const path = file(`a.${extension}`, text);
    const { manager, config } = open({
      schema: { App: { L: v.list(server, { renamedFrom: old }) } },
      profiles: [path],
    });
    config.set('App.L', [...config.get('App.L'), { host: 'c' }]);
    await manager.save();
    expect(inFile(path)).toEqual([...whole, { host: 'c' }]);
    expect(read(path).match(/pw-/g)).toHaveLength(2);
  });
});

describe.for(['[db.tls]', '[db][tls]'])('the INI subsection %s', (heading) => {
  const text = `[db]\nhost=a\n${heading}\ncert=c\nextra=kept\n`;
  const inFile = (path) => valuesOf(open({ profiles: [path] }).config);
  const moved = { 'App.conn.tls.cert': 'c', 'App.conn.tls.extra': 'kept' };

  it('moves with its section in a migration', () => {
    const path = file('a.ini', text);
    open({ profiles: [path], migrations: [({ rename }) => rename('db', 'App.conn')] });
    expect(inFile(path)).toEqual({ 'App.conn.host': 'a', ...moved });
  });

  it('moves with its section at the first save under a new name', async () => {
    const path = file('a.ini', text);
    const conn = v.object({ host: v.string(), tls: v.object({ cert: v.string() }) }, { renamedFrom: 'db' });
    const { manager, config } = open({ schema: { App: { conn } }, profiles: [path] });
    config.set('App.conn', { ...config.get('App.conn'), host: 'b' });
    await manager.save();
    expect(inFile(path)).toEqual({ 'App.conn.host': 'b', ...moved });
  });
});

describe.for(formats)('a variable that was split from a renamed object, in $name', (format) => {
  const schema = {
    App: {
      conn: v.object({ host: v.string() }, { renamedFrom: 'App.db' }),
      password: v.string({ secret: true, renamedFrom: 'App.db.password' }),
    },
  };

  it.for([
    ['a set of the object', (config) => config.set('App.conn', { host: 'b' }), { host: 'b' }, 'hush'],
    ['a reset of the object', (config) => config.reset('App.conn'), undefined, 'hush'],
    ['its own set', (config) => config.set('App.password', 'new'), { host: 'a' }, 'new'],
  ])('is right after %s', async ([, change, conn, password]) => {
    const user = stored(format, { db: { host: 'a', password: 'hush' } });
    const { manager, config } = user.open({ schema });
    change(config);
    await manager.save();
    for (const each of [config, user.open({ schema }).config]) {
      expect([each.get('App.conn')?.host, each.get('App.password')]).toEqual([conn?.host, password]);
    }
  });
});

it.for([
  ['record', v.record(v.integer()), '<t>5</t>', (record) => ({ ...record, u: 1 }), { t: 5, u: 1 }],
  ['record that is emptied', v.record(v.integer()), '<t>5</t>', () => ({}), {}],
  ['list', v.list(v.integer()), '<item>5</item><item>6</item>', (list) => [...list.slice(1), 7], [6, 7]],
])('migrates only once a file whose XML root is a %s', async ([, App, content, change, expected]) => {
  let runs = 0;
  const profiles = [file('a.xml', `<App>${content}</App>`)];
  const options = { schema: { App }, profiles, migrations: [() => void runs++] };
  const { manager, config } = open(options);
  config.set('App', change(config.get('App')));
  await manager.save();
  expect([config.get('App'), open(options).config.get('App'), runs]).toEqual([expected, expected, 1]);
});

it('does not show a secret in the problem with a bad value under its old name', () => {
  const App = {
    pin: v.integer({ secret: true, renamedFrom: 'App.code' }),
  };
  const { reported } = open({ schema: { App }, profiles: [file('a.json', '{"App":{"code":"hush-hush"}}')] });
  expect(reported).toMatchObject([{ code: 'invalid-value' }]);
  expect(JSON.stringify(reported)).not.toContain('hush');
});
