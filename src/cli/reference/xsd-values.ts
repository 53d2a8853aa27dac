// The texts that a scalar type reads, as the members of a union in XML Schema.
import type { Declaration } from '../../index.js';
import { type Lines, xs } from './xsd-markup.js';

const WORDS = { true: ['true', 'yes', 'on', '1'], false: ['false', 'no', 'off', '0'] };
const EXPONENT = '[eE][+\\-]?[0-9]+';
const DIGITS = {
  integer: { point: `([0-9]+(\\.0*)?|\\.0+|[0-9.]+${EXPONENT})`, comma: '[0-9]*,0+' },
  number: { point: `[0-9.]+(${EXPONENT})?`, comma: '[0-9]*,[0-9]+' },
};

type Facet = readonly [name: string, value: string | number | undefined];

function restricted(base: string, ...facets: readonly Facet[]): Lines {
  const given = facets.filter(([, value]) => typeof value === 'string' || Number.isFinite(value));
  return xs('simpleType', {}, xs('restriction', { base }, ...given.map(([name, value]) => xs(name, { value }))));
}

function collapsed(text: string): string {
  return text.replace(/[ \t\r\n]+/g, ' ').trim();
}

/** XML Schema's patterns have no flags. */
function inAnyCase(word: string): string {
  return collapsed(word).replace(/[^]/gu, (character) => {
    const cases = [...new Set([character, character.toLowerCase(), character.toUpperCase()])];
    const letters = cases.filter((each) => Array.from(each).length === 1);
    return letters.length > 1 ? `[${letters.join('')}]` : character.replace(/[\\|.?*+(){}[\]^-]/, '\\$&');
  });
}

/** Editors offer the choices. The pattern takes their other spellings. */
function wordsOf(choices: readonly (string | number | boolean)[], { quoted }: { readonly quoted: boolean }): Lines[] {
  const spellings = choices.flatMap((choice) => {
    if (typeof choice === 'boolean') return WORDS[`${choice}`];
    return quoted ? [String(choice), JSON.stringify(choice)] : [String(choice)];
  });
  return [
    restricted('xs:token', ...choices.map((choice): Facet => ['enumeration', collapsed(String(choice))])),
    restricted('xs:token', ['pattern', spellings.map(inAnyCase).join('|')]),
  ];
}

/** Bounds apply only to the spellings that XML Schema reads as numbers. */
function numbersOf(type: 'integer' | 'number', { min, max }: Declaration): Lines[] {
  const { point, comma } = DIGITS[type];
  return [
    restricted('xs:double', ['pattern', `[+\\-]?${point}`], ['minInclusive', min], ['maxInclusive', max]),
    restricted('xs:token', ['pattern', `[+\\-\u2212]?(0[xX][0-9a-fA-F]+|${comma})|\u2212${point}`]),
  ];
}

/** The white space around a text is no part of it, unless CDATA keeps it. */
function stringsOf({ min, max }: Declaration): Lines[] | undefined {
  const least = min !== undefined && min > 0 ? Math.ceil(min) : undefined;
  const most = max !== undefined && max < 2 ** 31 ? Math.floor(max) : undefined;
  if (least === undefined && most === undefined) return undefined;
  return ['xs:string', 'xs:token'].map((base) => restricted(base, ['minLength', least], ['maxLength', most]));
}

function ownTexts(declaration: Declaration, inUnion: boolean): Lines[] | undefined {
  const { type, choices = [], types = [], nullable } = declaration;
  if (type === 'boolean') return wordsOf([true, false], { quoted: false });
  if (type === 'integer' || type === 'number') return numbersOf(type, declaration);
  if (type === 'enum') {
    const hasTwins = new Set(choices.map(String)).size < choices.length;
    return wordsOf(choices, { quoted: inUnion || hasTwins || nullable === true });
  }
  // In a union a string may stand in quotes, which would count towards its length.
  if (type === 'string') return inUnion ? undefined : stringsOf(declaration);
  if (type !== 'union') return undefined;
  const forms = types.map((form) => textsOf(form, true));
  return forms.every((form) => form !== undefined) ? forms.flat() : undefined;
}

/** Gives `undefined` where any text may do. */
export function textsOf(declaration: Declaration, inUnion = false): Lines[] | undefined {
  const texts = ownTexts(declaration, inUnion);
  if (!texts) return undefined;
  // An empty entry is absent, unless it is a string.
  const empty = declaration.type === 'string' || inUnion ? [] : [restricted('xs:token', ['length', 0])];
  const nulls = declaration.nullable ? [restricted('xs:token', ['pattern', '["\\\\]*null["\\\\]*'])] : [];
  return [...texts, ...empty, ...nulls];
}

/** Whether a value of this type is always one text. */
export function isScalar({ type, types = [] }: Declaration): boolean {
  if (type === 'union') return types.every(isScalar);
  return ['string', 'integer', 'number', 'boolean', 'enum', 'custom'].includes(type);
}
