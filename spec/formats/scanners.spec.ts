// Our own scanners, held equal to the libraries on whole, mutated and cut-off texts.
import fc from 'fast-check';
import { XMLParser } from 'fast-xml-parser';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { expect, it } from 'vitest';
import { scan } from '../../src/formats/json/scan.js';
import { type Outline, survey } from '../../src/formats/xml/survey.js';

const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 1000) };

function damaged(texts: fc.Arbitrary<string>, pieces: string[]) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.constantFrom('', ...pieces)), { maxLength: 2 });
  return fc.tuple(texts, edits, fc.option(fc.nat(), { freq: 2 })).map(([whole, made, cut]) => {
    const edited = made.reduce((text, [place, removed, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + removed);
    }, whole);
    return edited.slice(0, cut === null ? undefined : cut % (edited.length + 1));
  });
}

it('tells of a JSON text what jsonc-parser does', () => {
  const blank = fc.constantFrom('', '', ' ', '\t', '\r\n', '\n  ');
  const spaced = (inner: fc.Arbitrary<string>) => fc.tuple(blank, inner, blank).map((parts) => parts.join(''));
  const text = fc.constantFrom('""', '"a"', '":"', '"\\""', '"\\\\"', '"\\u00e9\\n\\/"', '"\\ud800"', '"😀\u2028{["');
  const word = fc.constantFrom(
    '0',
    '-0',
    '1.50',
    '1E+3',
    '-2e-400',
    '1e999',
    '9007199254740993',
    'true',
    'false',
    'null',
  );
  const { value } = fc.letrec<{ value: string }>((tie) => ({
    value: spaced(
      fc.oneof(
        { maxDepth: 3 },
        fc.oneof(text, word),
        fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
        fc
          .array(fc.tuple(spaced(text), tie('value')), { maxLength: 3 })
          .map((members) => `{${members.map((member) => member.join(':')).join()}}`),
      ),
    ),
  }));
  function recorder() {
    const calls: unknown[][] = [];
    const note =
      (name: string, count: number) =>
      (...values: unknown[]) =>
        void calls.push([name, ...values.slice(0, count)]);
    const visitor = {
      onObjectBegin: note('{', 1),
      onObjectEnd: note('}', 1),
      onArrayBegin: note('[', 1),
      onArrayEnd: note(']', 1),
      onObjectProperty: note('key', 3),
      onLiteralValue: note('value', 3),
      onSeparator: note('separator', 2),
      onError: note('error', 2),
    };
    return { calls, visitor };
  }
  const property = fc.property(damaged(value, [...'",:[]{}\\ \n0e.-\0\uFEFF', '//', '/**/']), (json) => {
    const [ours, theirs] = [recorder(), recorder()];
    scan(json, ours.visitor);
    visit(
      json,
      { ...theirs.visitor, onError: (code, at) => theirs.visitor.onError(printParseErrorCode(code), at) },
      { allowTrailingComma: true, allowEmptyContent: true },
    );
    expect(ours.calls).toEqual(theirs.calls);
  });
  fc.assert(property, RUNS);
});

interface Parsed {
  e?: Parsed[];
  'e/'?: Parsed[];
  [meta: symbol]: { startIndex: number; endIndex?: number } | undefined;
}

it('finds the elements of an XML text where fast-xml-parser does', () => {
  const opening = fc.constantFrom('a', 'b ', 'é:c x="1"', `d x='>"' y="/"`, 'e\r\n\tx="/>"');
  const { element } = fc.letrec<{ element: string }>((tie) => ({
    element: fc.oneof(
      { maxDepth: 3 },
      opening.map((tag) => `<${tag}/>`),
      fc
        .tuple(opening, fc.array(fc.oneof(tie('element'), fc.constantFrom('1', "it's > ", '\r\n')), { maxLength: 4 }))
        .map(([tag, inside]) => `<${tag}>${inside.join('')}</${tag.split(/\s/)[0]}>`),
    ),
  }));
  const parser = new XMLParser({
    preserveOrder: true,
    captureMetaData: true,
    trimValues: false,
    parseTagValue: false,
    transformTagName: (name) => (name.endsWith('/') ? 'e/' : 'e'),
  });
  const outlines = (nodes: Parsed[]): Outline[] =>
    nodes.flatMap((node) => {
      const place = node[XMLParser.getMetaDataSymbol() as symbol];
      const children = outlines(node.e ?? node['e/'] ?? []);
      return place ? { start: place.startIndex, end: place.endIndex, children } : [];
    });
  const property = fc.property(damaged(element, [...'<>/"\' \r', '</a>', '<a>']), (xml) => {
    let expected: Outline[];
    try {
      expected = outlines(parser.parse(xml));
    } catch {
      expect(() => survey(xml)).toThrow('this tag is never closed');
      return;
    }
    expect(survey(xml).roots).toEqual(expected);
  });
  fc.assert(property, RUNS);
});
