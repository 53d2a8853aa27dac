// What is saved, as an independent reader sees it.
import fs from 'node:fs';
import fc from 'fast-check';
import { parse } from 'smol-toml';
import { ProfileManager, v } from 'varistore';
import { beforeEach, expect, it, vi } from 'vitest';
import { file, read } from '../../support/files.js';

const numRuns = Number(process.env.CASES ?? 200);
const piece = fc.constantFrom('"', "'", '""', "''", '\\', '\n', '\r', '\t', '\0', '\x7f', '#', '.', ' ', '1');
const text = fc
  .array(fc.oneof(piece, fc.string({ unit: 'binary', maxLength: 2 })), { maxLength: 5 })
  .map((all) => all.join(''));
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

function saved(path: string, type, change: (old) => unknown) {
  const manager = new ProfileManager({ schema: { x: type }, profiles: [path], onProblem() {} });
  const value = change(manager.configuration.get('x'));
  manager.configuration.set('x', value);
  manager.saveSync();
  return value;
}

// Waiting for the disk would take most of the time.
beforeEach(() => void vi.spyOn(fs, 'fsyncSync').mockReturnValue());

it('has any key, and any string over each kind of string', () => {
  const path = file('a.toml');
  const quotes = fc.constantFrom('"', "'", '"""', "'''");
  const property = fc.property(quotes, text, text, (mark, key, value) => {
    fs.writeFileSync(path, `[x]\nold = ${mark}-${mark}\n`);
    const record = saved(path, v.record(v.string()), () => ({ old: value, [key]: value }));
    expect(plain(parse(read(path)).x)).toEqual(record);
  });
  fc.assert(property, { seed: 1, numRuns: numRuns * 2 });
});

const STARTS = [
  '',
  'x.a.b = 1\ny = 0\nx.c = [ 1, 2 ] # c\nx.a.c = { a.b = 1, b = [{}], a.c = 2 }',
  'x = { a = [[1], [2,3,],], b.a = 1, b.b = {} }\r\n',
  '[x.a.b]\na = 1\n[y]\n[x]\nb.a = [ # c\n  # a\n  1 # a\n  , 2,\n  {a=1} # c\n]\n[x.b.c]\n[x.a.c]\n',
  '# 1\n[[x.a]]\na = 1\n# 2\n[[x.a.b]]\nc = 1\n[y]\n[[x.a.b]]\nc = 2\n[x.a.b.a]\n\n# 3\n[[x.a]]\n# 4\n\n[z]\n[x.a.c.a]\nb = 2\n[[x.a]]\nb.c = 3',
];
const name = fc.constantFrom('a', 'b', 'c', 'd e');
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.nat(9), fc.constantFrom('s', 1.5, true)),
    fc.array(tie('data'), { maxLength: 2 }),
    fc.array(tie('table'), { maxLength: 2 }),
    tie('table'),
  ),
  table: fc.dictionary(name, tie('data'), { maxKeys: 2, noNullPrototype: true }),
}));
const edit = fc.record({ way: fc.array(fc.nat(5), { maxLength: 4 }), how: fc.nat(4), at: fc.nat(5), name, data });

/** Follows `way` into a value, and there replaces, removes, adds or reverses. */
function changed(old, { way: [step, ...way], ...rest }) {
  const { how, at, name, data } = rest;
  if (typeof old !== 'object') return data;
  const parts = Object.entries(old);
  const inner = parts[step % parts.length];
  let next = parts.toSpliced(at % (parts.length + 1), 0, [name, data]);
  if (inner) next = parts.map((part) => (part === inner ? [part[0], changed(part[1], { way, ...rest })] : part));
  else if (how === 0) return data;
  else if (how === 1) next = parts.toSpliced(at % parts.length, 1);
  else if (how === 2) next = parts.toReversed();
  return Array.isArray(old) ? next.map(([, part]) => part) : Object.fromEntries(next);
}

it.each(STARTS)('has what any run of edits makes of %j', (start) => {
  const path = file('a.toml');
  const saves = fc.array(fc.array(edit, { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 3 });
  const property = fc.property(saves, (rounds) => {
    fs.writeFileSync(path, start);
    for (const edits of rounds) {
      const x = saved(path, v.json(), (old) => edits.reduce(changed, old));
      expect(plain(parse(read(path)))).toEqual({ ...plain(parse(start)), x });
    }
  });
  fc.assert(property, { seed: 2, numRuns });
});
