// Plain sets and those that name a file, from code and from a mirror, among saves, reverts, outside edits and plugins.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, readJson } from '../../support/files.js';
import { mirrorOf } from '../../support/wires.js';

const base = { n: v.integer({ default: 0 }), m: v.record(v.integer(), { default: {}, merge: true }) };
const plugin = { p: v.integer({ default: 0 }) };

/** What a file says, by leaf. */
type Leaves = Record<string, number>;
const nested = (leaves: Leaves) => {
  const { n, p, ...m } = leaves;
  return { n, p, m };
};
const leavesIn = (path: string): Leaves => {
  const { m, ...rest } = readJson(path);
  return { ...rest, ...m };
};

const leaf = fc.constantFrom('n', 'p', 'a', 'b');
const operation = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({
      kind: fc.constantFrom('set', 'set', 'reset'),
      leaf,
      at: fc.constantFrom(0, 1, undefined),
      inMirror: fc.boolean(),
    }),
  },
  fc.record({ kind: fc.constant('edit'), leaf, at: fc.constantFrom(0, 1) }),
  { weight: 3, arbitrary: fc.record({ kind: fc.constantFrom('save', 'saveSync', 'wait', 'revert', 'replug') }) },
);

it('keeps memory, the mirror and both files as a plain model says', async () => {
  const run = async (operations: (typeof operation extends fc.Arbitrary<infer T> ? T : never)[]) => {
    const paths = [file('user.json', '{}'), file('workspace.json', '{}')];
    const { manager, config: bare, reported } = open({ schema: base, profiles: paths });
    let stop = new AbortController();
    const config = bare.extend(plugin, { signal: stop.signal });
    const { mirror, settle } = await mirrorOf(config, { ...base, ...plugin }, { write: [''] });
    let saved: Leaves[] = [{}, {}];
    let shown = structuredClone(saved);
    let saves: Promise<void>[] = [];
    const wait = async () => {
      await Promise.all(saves);
      saves = [];
      expect(paths.map(leavesIn)).toEqual(saved);
    };

    for (const [step, each] of operations.entries()) {
      // No value comes twice, so that none equals what lies below it.
      const value = step + 1;
      if (each.kind === 'edit') {
        await wait();
        saved[each.at][each.leaf] = shown[each.at][each.leaf] = value;
        writeFileSync(paths[each.at], JSON.stringify(nested(saved[each.at])));
        manager.reload();
      } else if ('leaf' in each) {
        const side = each.inMirror ? mirror : config;
        const variable =
          each.leaf === 'n' || each.leaf === 'p' ? side.find(each.leaf) : side.find('m').member(each.leaf);
        const path = each.at === undefined ? undefined : paths[each.at];
        if (each.kind === 'set') variable.set((shown[each.at ?? 1][each.leaf] = value), { to: path });
        else if (delete shown[each.at ?? 1][each.leaf]) variable.reset({ from: path });
      } else if (each.kind === 'save' || each.kind === 'saveSync') {
        saved = structuredClone(shown);
        if (each.kind === 'save') saves.push(manager.save());
        else manager.saveSync();
      } else if (each.kind === 'revert') {
        shown = structuredClone(saved);
        manager.revert();
      } else if (each.kind === 'replug') {
        stop.abort();
        bare.extend(plugin, { signal: (stop = new AbortController()).signal });
      } else await wait();
      settle();
      const expected = nested({ n: 0, p: 0, ...shown[0], ...shown[1] });
      expect([config.get(''), mirror.get('')]).toEqual([expected, expected]);
    }
    saved = shown;
    saves.push(manager.save());
    await wait();
    expect([manager.dirty, reported]).toEqual([false, []]);
    await manager.close();
  };
  await fc.assert(fc.asyncProperty(fc.array(operation, { maxLength: 14, size: 'max' }), run), {
    seed: Number(process.env.MODEL_SEED ?? 1),
    numRuns: Number(process.env.MODEL_RUNS ?? 150),
  });
});
