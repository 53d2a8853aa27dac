// The operations of one step are written together, and must still act as if each were written at once.
import fc from 'fast-check';
import { type Data, fileProfile, json, type Migration, type TextFormat } from 'varistore';
import { describe, expect, it } from 'vitest';
import { file, open, read, readJson } from '../../support/files.js';

const TEXTS = {
  json: '{"A":{"a":{"x":1,"y":"2"},"b":{"x":3},"c":4,"l":[{"x":5},{"x":6,"y":7}]}}',
  xml: '<A>\n <a x="1" y="2"/>\n <b>\n  <x>3</x>\n </b>\n <c>4</c>\n <l x="5"/>\n <l x="6" y="7"/>\n</A>\n',
  ini: '[A]\nc=4\n[A.a]\nx=1\ny=2\n[A.b]\nx=3\n[A.l.0]\nx=5\n[A.l.1]\nx=6\ny=7\n',
  yaml: 'A:\n  a: {x: 1, y: "2"}\n  b:\n    x: 3\n  c: 4\n  l:\n    - x: 5\n    - x: 6\n      y: 7\n',
  toml: '[A]\nc = 4\na.x = 1\na.y = "2"\n[A.b]\nx = 3\n[[A.l]]\nx = 5\n[[A.l]]\nx = 6\ny = 7\n',
  env: 'A.a.x=1\nA.a.y=2\nA.b.x=3\nA.c=4\n',
};
const NAMES = 'a a.x a.y a.z b b.x b.y B.z c c.x c.y d d.x d.y d.e.x D.z l l.x l.0 l.0.x l.0.y l.1.x l.1.y l.2.x'
  .split(' ')
  .map((name) => `A.${name}`);

const name = fc.constantFrom(...NAMES);
const value = fc.constantFrom<Data>(8, 'text', '', true, null, [1, 2], { x: 9 });
const operation = fc.oneof(
  fc.tuple(fc.constant('set' as const), name, value),
  fc.tuple(fc.constant('rename' as const), name, name),
  fc.tuple(fc.constantFrom('remove' as const, 'data' as const), name),
);

describe('the operations of one step', () => {
  it.for(Object.entries(TEXTS))('give what a step for each gives, in %s', ([extension, text]) => {
    const property = fc.property(fc.array(operation, { minLength: 2, maxLength: 6 }), (operations) => {
      const outcome = (join: (steps: Migration[]) => Migration[]) => {
        const results: unknown[] = [];
        const steps = operations.map(([method, first, second], at): Migration => {
          return (old) => {
            try {
              results[at] = old[method](first, second as never);
            } catch (thrown) {
              results[at] = String(thrown);
            }
          };
        });
        const last: Migration = (old) => (results[operations.length] = NAMES.map(old.data));
        open({ profiles: [file(`a.${extension}`, text)], migrations: [...join(steps), last] });
        return results;
      };
      const together = outcome((steps) => [(old) => steps.forEach((step) => step(old))]);
      expect(together).toEqual(outcome((steps) => steps));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('are written in one edit', () => {
    const keys = Array.from({ length: 50 }, (_, at) => `k${at}`);
    const old = Object.fromEntries(keys.map((key, at) => [key, at]));
    const path = file('a.json', JSON.stringify({ old, fresh: { own: 1 } }));
    const plain = json();
    let edits = 0;
    const format: TextFormat = { ...plain, edit: (...given) => (edits++, plain.edit(...given)) };
    open({ profiles: [fileProfile(path, { format })], migrations: [({ rename }) => rename('old', 'fresh')] });
    expect(readJson(path)).toEqual({ fresh: { own: 1, ...old }, varistoreVersion: 2 });
    expect(edits).toBeLessThan(10);
  });

  it('write a value as it was when it was set', () => {
    const path = file('a.json', '{"n":1}');
    const step: Migration = ({ set }) => {
      const list = [1];
      set('a', list);
      list.push(2);
      set('b', list);
    };
    open({ profiles: [path], migrations: [step] });
    expect(readJson(path)).toMatchObject({ a: [1], b: [1, 2] });
  });

  it('fail with the first that cannot be written, under the number of their step', () => {
    const path = file('a.xml', TEXTS.xml);
    const step: Migration = ({ set }) => {
      set('A.d', 1);
      set('B.d', 1);
      throw new Error('too late');
    };
    const { manager } = open({ profiles: [path], migrations: [({ set }) => set('A.e', 1), step] });
    expect(manager.problems[0]?.message).toMatch(/from version 2 failed.*B\.d cannot be written/);
    expect(read(path)).toBe(TEXTS.xml);
  });
});
