import fs, { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileProfile, type Migration, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { editing } from '../../support/formats/editing.js';
import { file, open, read, valuesOf } from '../../support/files.js';
import { script } from '../../support/processes.js';
import { systemError } from '../../support/saving.js';

const schema = { A: { color: v.string(), ms: v.integer({ min: 100 }) } };
const migrations: Migration[] = [
  ({ rename }) => rename('A.colour', 'A.color'),
  ({ get, set, remove }) => {
    set('A.ms', Number(get('A.ms')) * 1000);
    remove('A.Old');
  },
];
const V1 = '<A><!-- c --><colour>red</colour><ms>2</ms><Old><x>1</x></Old></A>';
const CURRENT = { 'A.color': 'red', 'A.ms': 2000 };

describe('migrations', () => {
  it.each([
    ['a.xml', V1, '<A><!-- c --><color>red</color><ms>2000</ms><varistoreVersion>3</varistoreVersion></A>'],
    ['a.json', '{"A":{"colour":"red","ms":2,"Old":{"x":1}}}', '{"A":{"color":"red","ms":2000},"varistoreVersion":3}'],
    [
      'a.yaml',
      'A:\n  colour: red # c\n  ms: 2\n  Old:\n    x: 1\n',
      'A:\n  color: red # c\n  ms: 2000\nvaristoreVersion: 3\n',
    ],
    ['a.ini', '[A]\ncolour=red ; c\nms=2\n[A.Old]\nx=1\n', 'varistoreVersion=3\n\n[A]\ncolor=red ; c\nms=2000\n'],
  ])('upgrade %s once, before validation, after a backup', (name, before, after) => {
    const path = file(name, before);
    for (let run = 0; run < 2; run++) {
      expect(valuesOf(open({ schema, migrations, profiles: [path], strict: true }).config)).toEqual(CURRENT);
    }
    expect([read(path), read(`${path}.v1.bak`), readdirSync(dirname(path)).length]).toEqual([after, before, 2]);
    expect(open({ profiles: [path] }).config.names()).toEqual(Object.keys(CURRENT));
  });

  it.each([
    ['a.xml', '<A><VARISTOREVERSION>2</VARISTOREVERSION><ms>2</ms></A>'],
    ['a.json', '{"VaristoreVersion":2,"A":{"ms":2}}'],
    ['a.ini', 'varistoreversion=2\n[A]\nms=2\n'],
  ])('find the version of %s in another letter case, and it is no variable', (name, before) => {
    const path = file(name, before);
    expect(valuesOf(open({ migrations, profiles: [path] }).config)).toEqual({ 'A.ms': '2000' });
    expect(read(path)).toBe(before.replace('2', '3').replace('2', '2000'));
  });

  it('run once although several processes start together', async () => {
    const path = file('a.ini', 'n=1\n');
    const code = "new ProfileManager({ profiles: args, migrations: [({ get, set }) => set('n', get('n') * 2)] });";
    await Promise.all([1, 2, 3, 4].map(() => script(code, path).ended));
    expect(read(path)).toBe('n=2\nvaristoreVersion=2\n');
  });

  it('start at the version of the file, use its own names, and leave other profiles alone', () => {
    const [system, path] = [
      file('system.xml', V1),
      file('a.xml', '<r><varistoreVersion>2</varistoreVersion><n>1</n></r>'),
    ];
    const skipped = vi.fn();
    const profiles = [fileProfile(system, { readonly: true }), fileProfile(path, { root: 'r', mount: 'A' })];
    const { config } = open({ profiles, migrations: [skipped, ({ rename }) => rename('n', 'G.m')] });
    expect([config.get('A.G.m'), read(system), skipped.mock.calls]).toEqual(['1', V1, []]);
  });

  it.each(['a.xml', 'a.json', 'a.ini', 'a.yaml'].flatMap((name) => [[name, true] as const, [name, false] as const]))(
    'run on no new %s, which gets the current version (create: %s)',
    async (name, create) => {
      const path = file(name);
      const step = vi.fn();
      const { manager, config } = open({ schema, migrations: [step, step], profiles: [fileProfile(path, { create })] });
      config.set('A.ms', 100);
      await manager.save();
      open({ schema, migrations: [step, step], profiles: [path] });
      expect(read(path)).toMatch(/varistoreVersion\W+3/);
      expect(step).not.toHaveBeenCalled();
    },
  );

  it('leave the file as it was when a step throws, and keep new values out of it', () => {
    const path = file('a.xml', V1);
    const failing = vi.fn(() => {
      throw new Error('boom');
    });
    const { manager, config } = open({ profiles: [path], migrations: [...migrations, failing] });
    manager.reload();
    expect(manager.problems).toMatchObject([
      { code: 'migration-failed', message: expect.stringMatching(/version 3.*boom/) },
    ]);
    expect([read(path), readdirSync(dirname(path)), failing.mock.calls.length]).toEqual([V1, ['a.xml'], 1]);
    config.set('A.ms', '7000');
    expect(() => manager.saveSync()).toThrow(expect.objectContaining({ code: 'migration-failed' }));
    expect(read(path)).toBe(V1);
  });

  it.each(['openSync', 'writeSync', 'renameSync'] as const)(
    'give the migrated values although %s finds the disk full, and land with the next save',
    async (call) => {
      const path = file('a.xml', V1);
      const real = fs[call] as (...given: unknown[]) => never;
      const full = vi.spyOn(fs, call).mockImplementation((...given: unknown[]) => {
        if (given[1] === 'r') return real(...given);
        throw systemError('ENOSPC');
      });
      const { manager, config } = open({ schema, migrations, profiles: [path] });
      full.mockRestore();
      expect([valuesOf(config), read(path)]).toEqual([CURRENT, V1]);
      expect(manager.problems).toMatchObject([{ code: 'migration-failed', cause: { code: 'ENOSPC' } }]);
      config.set('A.color', 'blue');
      await manager.save();
      expect([config.get('A.ms'), manager.problems, read(`${path}.v1.bak`)]).toEqual([2000, [], V1]);
      expect(read(path)).toContain('<color>blue</color><ms>2000</ms><varistoreVersion>3<');
    },
  );

  it('let an older program keep the version and the names of a newer file', async () => {
    const text = '<A><varistoreVersion>9</varistoreVersion><future>1</future><ms>100</ms></A>';
    const path = file('a.xml', text);
    const { manager, config, reported } = open({ schema, migrations, profiles: [path] });
    config.set('A.ms', 200);
    await manager.save();
    expect([read(path), reported]).toEqual([text.replace('100', '200'), []]);
  });

  it('run on use and restore too', async () => {
    const { manager, config } = open({ schema, migrations, profiles: [file('a.xml')] });
    const backup = file('old.bak', V1);
    await manager.restore(backup);
    expect([valuesOf(config), read(backup)]).toEqual([CURRENT, V1]);
    manager.use([file('b.xml', V1.replace('red', 'blue'))]);
    expect(config.get('A.color')).toBe('blue');
  });

  it.each([
    ['into a group that exists', '{"a":{"x":1},"b":{"y":2}}', 'a', 'b', '{"b":{"y":2,"x":1}'],
    ['into itself', '{"a":{"x":1}}', 'a', 'a.b', '{"a":{"b":{"x":1}}'],
    ['a value into a group of its name', '{"a":1}', 'a', 'a.b', '{"a.b":1'],
    ['with all its digits', '{"a":{"n":12345678901234567890}}', 'a.n', 'b.n', '{"a":{},"b":{"n":12345678901234567890}'],
    ['only in letter case', '{"Color":1}', 'Color', 'color', '{"color":1'],
    ['but not the keys that start alike', '{"a":1,"a.p":2}', 'a', 'b', '{"b":1,"a.p":2'],
    ['an empty list', '{"a":[]}', 'a', 'b', '{"b":[]'],
  ])('rename %s', (_what, text, from, to, after) => {
    const path = file('a.json', text);
    open({ profiles: [path], strict: true, migrations: [({ rename }) => rename(from, to)] });
    expect(read(path)).toBe(`${after},"varistoreVersion":2}`);
  });

  it('move a group with its lists and attributes', () => {
    const path = file('a.xml', '<A><Old p="1"><L><w>a</w><w>b</w></L><add key="k" value="1"/></Old></A>');
    open({ profiles: [path], migrations: [({ rename }) => rename('A.Old', 'A.N.New')] });
    expect(read(path)).toContain('<A><N><New p="1"><L><w>a</w><w>b</w></L><add key="k" value="1"/></New></N>');
  });
});

describe('renamedFrom', () => {
  const renamed = {
    A: { color: v.string({ renamedFrom: 'A.colour' }), G: { size: v.integer({ renamedFrom: ['A.size'] }) } },
  };
  const { values, problems, saved } = editing('a.xml');
  const text = '<A><colour>red</colour><!-- c --><size>1</size></A>';

  it('reads an old name unless the new one is there', () => {
    expect([values(text, renamed), problems(text, renamed)]).toEqual([{ 'A.color': 'red', 'A.G.size': 1 }, []]);
    expect(values('<A><colour>red</colour><color>blue</color></A>', renamed)['A.color']).toBe('blue');
  });

  it('moves it at the next save of that variable, and removes it on a reset', () => {
    expect(saved(text, { 'A.color': 'blue' }, renamed)).toBe('<A><color>blue</color><!-- c --><size>1</size></A>');
    expect(saved(text, { 'A.G.size': 2, 'A.color': undefined }, renamed)).toBe(
      '<A><!-- c --><G><size>2</size></G></A>',
    );
  });

  it('may be the group that the variable now lies in, or differ only in letter case', () => {
    const nested = {
      A: {
        proxy: { host: v.string({ renamedFrom: 'A.proxy' }), port: v.integer() },
        on: v.boolean({ renamedFrom: 'A.On' }),
      },
    };
    expect(saved('<A><proxy>h</proxy><On>1</On></A>', { 'A.proxy.host': 'i', 'A.on': false }, nested)).toBe(
      '<A><proxy><host>i</host></proxy><On>0</On></A>',
    );
    const current = '<A><proxy><port>5</port></proxy></A>';
    expect([problems(current, nested), saved(current, { 'A.proxy.host': undefined }, nested)]).toEqual([[], current]);
  });

  it('cannot be shared, as the first save would take it from the other', () => {
    const old = v.integer({ renamedFrom: 'size' });
    expect(() => open({ schema: { w: old, h: old }, profiles: [] })).toThrow(/h cannot be renamed from size/);
  });

  it('keeps the old entry when the new value cannot be written', async () => {
    const path = file('a.xml', text);
    const { manager, config } = open({ schema: renamed, profiles: [path] });
    config.set('A.color', '\0');
    await expect(manager.save()).rejects.toMatchObject({ code: 'save-failed' });
    expect(read(path)).toBe(text);
  });
});
