import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { read } from '../support/files.js';
import { copiesOf, storeOn } from './stores.js';

const key = fc.constantFrom(
  '',
  'a',
  'A',
  'b',
  'a.b',
  'a.',
  '0',
  '1',
  ' a',
  'a-b',
  'aB',
  '$schema',
  '#text',
  '__proto__',
);
const scalar = fc.constantFrom<unknown>(0, 1, 1.5, 1e21, '', '1', 'true', ' x ', 'é\r\n"', '\uD800', true, false, null);
const { value } = fc.letrec<{ value: unknown }>((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

/** Members that no edit names, and which `JSON.stringify` would spell in another way. */
const BYSTANDERS = ['"id" : 12345678901234567890', '"ratio":1.50', '"sizes": [ 1e3, -0,"\\u00e9" ]'];

test('any run of sets and deletes reads back, and leaves the rest of the text', () => {
  const layout = fc.record({
    mark: fc.constantFrom('', '\uFEFF'),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    lastComma: fc.constantFrom('', ','),
    members: fc.array(fc.tuple(key, value), { maxLength: 5 }),
  });
  const edits = fc.array(fc.tuple(key, fc.option(value, { nil: undefined, freq: 4 })), { minLength: 1, maxLength: 6 });
  const property = fc.property(layout, edits, ({ mark, lineEnd, lastComma, members }, changes) => {
    const lines = members.map(([name, held]) => `${JSON.stringify(name)}: ${JSON.stringify(held)}`);
    const [first, ...others] = BYSTANDERS;
    const head = `${mark}// Mine${lineEnd}{${lineEnd}   /* who */ ${first}`;
    const tail = `} // The end${lineEnd}`;
    const text = [head, ...lines, ...others].join(`,${lineEnd}   `) + lastComma + lineEnd + tail;
    const store = storeOn(text, { accessPropertiesByDotNotation: false });
    const expected = new Map([...Object.entries(JSON.parse(`{${BYSTANDERS.join()}}`)), ...members]);
    for (const [name, given] of changes) {
      if (given === undefined) {
        store.delete(name);
        expected.delete(name);
      } else {
        store.set(name, given);
        expected.set(name, given);
      }
      expect(new Map(store)).toEqual(expected);
    }
    const after = read(store.path);
    const errors: never[] = [];
    parse(after.slice(mark.length), errors, { allowTrailingComma: true });
    expect(errors).toEqual([]);
    expect([after.slice(0, head.length), after.slice(-tail.length)]).toEqual([head, tail]);
    const untouched = lines.filter((_line, at) => !changes.some(([name]) => name === members[at]?.[0]));
    for (const line of [...others, ...untouched]) expect(after).toContain(line);
    expect(new Set(after.match(/\r?\n/g))).toEqual(new Set([lineEnd]));
    expect(copiesOf(store)).toEqual([]);
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 100) });
});

test('a set inside an object or array keeps its comments, and the digits of its other numbers', () => {
  const text = (width: number, more: string) =>
    `{\n  "window": {\n    // pixels\n    "width": ${width},\n    "id": 9007199254740993\n  },\n  "ids": [9007199254740993, /* old */ 2${more}]\n}\n`;
  const store = storeOn(text(1, ''));
  store.set('window.width', 2);
  store.appendToArray('ids', 3);
  expect(read(store.path)).toBe(text(2, ', 3'));
});

test('a big integer keeps its digits when the item before it goes', () => {
  const store = storeOn('{ "ids": [1, 9007199254740993, 9007199254740995] }');
  store.delete('ids.0');
  expect(read(store.path)).toBe('{ "ids": [9007199254740993, 9007199254740995] }');
});
