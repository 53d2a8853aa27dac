// Texts that a reader of YAML might take for something else, and the documents that hold them.
import fc from 'fast-check';
import { yaml } from 'varistore';

const TYPED =
  'no On y N 010 1_000 1:30 0o7 0x1F 0b1 1e3 1. .5 ._ +1 -.inf .NaN 2001-01-01 2001-1-1T1:00:00Z ~ null << = true';
const SIGNS = [
  ...'-?:,[]{}#&*!|>\'"%@`\\ \t\n\r\0\x7f\x85\xa0\u2028\ufeffé😀a1',
  ': ',
  ' #',
  '- ',
  '---',
  '...',
  '\n\n',
  '\n ',
];
const text = fc.array(fc.constantFrom(...TYPED.split(' '), ...SIGNS), { maxLength: 4 }).map((parts) => parts.join(''));

const STARTS = ['m: x', "m: 'x'", 'm: |\n  x', 'm: >-\n    x', 'm: |+\n  x\n', 'm: {}', 'm: {a: 1}'];

/** Documents whose `m` was set to a text or to a record of texts, with the data that each must read as. */
export function documents(count: number): { text: string; data: unknown }[] {
  const texts = [...TYPED.split(' '), ...SIGNS, 'k'.repeat(1100), ...fc.sample(text, { seed: 11, numRuns: count })];
  const format = yaml();
  return texts.flatMap((each) =>
    STARTS.map((start) => {
      const given = `${start}\nlast: 1\n`;
      const value = start.includes('{') ? { [each]: each, list: [each] } : each;
      const entries = format.parse(given, { report() {} }) as never;
      const context = { entries, encoding: 'utf-8', canEncode: () => true };
      return { text: format.edit(given, [{ name: 'm', value }], context), data: { m: value, last: 1 } };
    }),
  );
}
