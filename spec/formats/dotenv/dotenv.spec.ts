import fs from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { dotenv, fileProfile, ProfileManager, v } from 'varistore';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, scratch, thrownBy, valuesOf } from '../../support/files.js';
import { root } from '../../support/processes.js';
import { cannotHold } from './samples.js';

function saved(text: string | undefined, sets: object, options = {}, name = '.env') {
  const path = file(name, text);
  const { manager, config } = open({ profiles: [path], ...options });
  for (const [key, value] of Object.entries(sets)) {
    if (value === undefined) config.reset(key);
    else config.set(key, value);
  }
  manager.saveSync();
  return read(path);
}

describe('reading', () => {
  it.each([
    'A=1\nexport B=two words\n\n# C=3\nD = 4 # why\nE=\nF= # none\n',
    'A=\'a # b\'\nB="a\\nb" # c\nC=`it\'s "so"`\nD=\'a\\nb\'\nE="$HOME"\n',
    'A="one\r\n[two]\r\nB=3"\r\nC=\'\r\n\'\r\n',
    "A='C:\\dir\\'\nB='x'\nC=a;b=c\na.b-c=1\nA__B=2\n",
    'A=1\nA=2',
  ])('reads %j as dotenv and Node do', (text) => {
    const { config, reported } = open({ profiles: [fileProfile(file('.env', text), { format: dotenv() })] });
    expect([valuesOf(config), valuesOf(config), reported]).toEqual([parse(text), parseEnv(text), []]);
  });

  it.each([
    ['A=hunter#2', 'hunter#2', /"#" is read as part/],
    ['A=hunter ; why', 'hunter', /";" is read as the start/],
    ['A="hunter\\"2"', 'hunter\\"2', /holds the quote/],
    ['A="hunter', '"hunter', /no closing quote/],
    ['A: hunter', 'hunter', /":" in place of "="/],
    ['hunter', undefined, /not a NAME=value/],
  ])('warns of %j, which readers differ on', (line, A, reason) => {
    const { config, reported } = open({ profiles: [file('.env', `B='\n'\n${line}\nC="c"\n`)] });
    expect(valuesOf(config)).toEqual({ A, B: '\n', C: 'c' });
    expect(reported).toMatchObject([
      { severity: 'warning', line: 3, column: 1, message: expect.stringMatching(reason) },
    ]);
    expect(reported[0].message).not.toContain('hunter');
  });
});

describe('saving', () => {
  it.each(['.env', '.env.local', '.env.production', '.env.test.local', 'x.env', 'X.ENV', '.env.example'])(
    'knows %s by its name',
    (name) => expect(saved(undefined, { A: '1' }, {}, name)).toBe('A=1\n'),
  );

  it.each([
    ['export A=1\n', { B: 'p#q' }, "export A=1\nexport B='p#q'\n"],
    ['A = 1 # why\r\nC=3', { A: '2', B: 'x\ny' }, "A = 2 # why\r\nC=3\r\nB='x\r\ny'"],
    ['A="1"\nB="2"\nC="3"\n', { A: 'a b', B: '$HOME', C: 'x\ny' }, 'A="a b"\nB=\'$HOME\'\nC="x\ny"\n'],
    ['A="1\\n2"\n', { A: 'x\ny' }, 'A="x\\ny"\n'],
    ['A= # why\nB=1 ; why\nC: 1\n', { A: '1', B: '2', C: '3' }, 'A=1 # why\nB=2 #  ; why\nC=3\n'],
    ['A=1\nB=1\nA=2\n', { A: '3' }, 'A=1\nB=1\nA=3\n'],
    ['A=1 # why\nB=1\nA="2\n"\n', { A: undefined }, '# why\nB=1\n'],
    ['a.x=1\nB=1\n', { 'a.y': '2' }, 'a.x=1\na.y=2\nB=1\n'],
  ])('edits %j', (text, sets, expected) => expect(saved(text, sets)).toBe(expected));

  it('writes any text so that dotenv and Node read it, or refuses it by name', () => {
    vi.spyOn(fs, 'fsyncSync').mockReturnValue();
    const path = file('.env');
    const marks = [...'\'"`\\#$; \t\n\r=nré\u00a0\u2028😀', '\\n', ' # ', 'export ', '\nB='];
    const text = fc.oneof(
      fc.array(fc.constantFrom(...marks), { maxLength: 6 }).map((parts) => parts.join('')),
      fc.string({ unit: 'binary', maxLength: 5 }),
    );
    const start = fc.constantFrom('', 'A=0\n', 'export A="0"\r\nB=\'0\'\r\n', 'A=`0\n0` # it\'s "so"\nB=0');
    const property = fc.property(start, text, text, (before, A, B) => {
      fs.writeFileSync(path, before);
      const manager = new ProfileManager({ profiles: [fileProfile(path, { format: dotenv() })] });
      manager.configuration.update({ A, B });
      const expected = { ...parse(before), A, B };
      try {
        manager.saveSync();
      } catch (error) {
        for (const { name } of error.problems) {
          expect(cannotHold(expected[name]), error.message).toBe(true);
          expected[name] = parse(before)[name];
        }
      }
      const { config, reported } = open({ profiles: [fileProfile(path, { format: dotenv() })] });
      const readings = [parse(read(path)), parseEnv(read(path)), valuesOf(config)];
      expect([...readings, reported]).toEqual([expected, expected, expected, []]);
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.CASES ?? 600) });
  });

  it('refuses a name that dotenv would skip', () => {
    expect(thrownBy(() => saved('', { 'a b': '1' }))).toMatchObject({
      code: 'save-failed',
      problems: [{ name: 'a b' }],
    });
  });

  it('keeps lists, records and null in one text', () => {
    const schema = { App: { tags: v.list(v.string()), map: v.record(v.integer()), n: v.nullable(v.integer()) } };
    const text = saved('App.tags=[]\n', { 'App.tags': ['\'`"#'], 'App.map': { 'a b': 1 }, 'App.n': null }, { schema });
    expect(parse(text)).toEqual({ 'App.tags': '["\\u0027`\\"#"]', 'App.map': '{"a b":1}', 'App.n': 'null' });
  });

  it('migrates and renames in place', () => {
    const schema = { B: v.string(), New: { x: v.string() }, G: { y: v.integer() }, D: v.string({ renamedFrom: 'C' }) };
    const migrations = [({ rename, set }) => [rename('A', 'B'), rename('Old', 'New'), set('G', { y: 1 })]];
    expect(saved('export A="1" # why\nOld.x=2\nC=3\n', { D: '4' }, { schema, migrations })).toBe(
      'export B="1" # why\nNew.x=2\nD=4\nG.y=1\nvaristoreVersion=2\n',
    );
  });

  it('can be one record, with a template', () => {
    const path = file('vars');
    const schema = { vars: v.record(v.string(), { default: { A: '1' } }) };
    const profiles = [fileProfile(path, { format: dotenv(), mount: 'vars', create: true })];
    const { manager, config } = open({ schema, profiles });
    expect(read(path)).toMatch(/^# .*\n# A=1\n$/);
    config.set('vars', { B: 'a b' });
    manager.saveSync();
    expect(parse(read(path))).toEqual({ B: 'a b' });
  });

  it('takes a root and a cache', () => {
    const path = file('.env', "r.tags='[1]'\n");
    const options = {
      schema: { tags: v.list(v.integer()) },
      profiles: [fileProfile(path, { root: 'r', cache: scratch() })],
    };
    open(options);
    const { manager, config } = open(options);
    config.set('tags', [...(config.get('tags') ?? []), 2]);
    manager.saveSync();
    expect(read(path)).toBe("r.tags='[1,2]'\n");
  });
});

describe('what the first release saved', () => {
  const fixture = (name: string) => read(join(root, 'spec/fixtures', name));

  it('opens with its values', () => {
    expect(valuesOf(open({ profiles: [file('.env', fixture('flat.env'))] }).config)).toEqual({
      ...{ A: '1', COLOR: '#fff', NOTE: 'a #b', PAD: ' x ; y ' },
      ...{ SAY: 'say "hi" ', DIR: 'C:\\new\\', OPEN: "'tis", 'a.b': '2' },
    });
  });

  it.each(['groups.env', 'json.env'])('opens %s, which keeps its syntax', (name) => {
    const schema = { A: v.string(), App: { port: v.integer(), tags: v.list(v.string()) } };
    const { config, reported } = open({ schema, profiles: [file('.env', fixture(name))] });
    expect([valuesOf(config), reported]).toEqual([{ A: '1', 'App.port': 80, 'App.tags': ['a', 'b'] }, []]);
    expect(saved(fixture(name), { 'App.port': 81 }, { schema })).toBe(fixture(name).replace('80', '81'));
  });
});

describe('a value that was another when the file was read as INI', () => {
  it.each([
    ['A="C:\\new"', /\\n in this value is read as a line end/],
    ['A=`date`', /backticks/],
    ["A='tis\nB=dogs'", /ends on a line that INI reads as another entry/],
    ['A="a"#b', /INI reads this value otherwise/],
    ['A=# ; why', /INI reads this value otherwise/],
  ])('gets a warning in %j, unless the format is given', (line, reason) => {
    const path = file('.env', `Z=1\n${line}\n`);
    expect(open({ profiles: [path] }).reported).toMatchObject([
      { severity: 'warning', line: 2, message: expect.stringMatching(reason) },
    ]);
    expect(open({ profiles: [fileProfile(path, { format: dotenv() })] }).reported).toEqual([]);
  });

  it('is told from one that stays', () => {
    const { config, reported } = open({ profiles: [file('.env', ' A = " x "\nB=C:\\new\nC="k\nabc=="\n')] });
    expect([valuesOf(config), reported]).toEqual([{ A: ' x ', B: 'C:\\new', C: 'k\nabc==' }, []]);
  });
});
