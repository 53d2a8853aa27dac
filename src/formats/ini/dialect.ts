// How values and keys are quoted. INI has no standard, so each dialect says.
import type { Scalar } from '../../model/data.js';
import { spell } from '../../model/spelling.js';

export interface Value {
  readonly text: string;
  /** How many characters it takes up, without the comment after it. */
  readonly length: number;
  /** The number that it spells, where the dialect reads it otherwise than its digits suggest. */
  readonly literal?: number;
  /** It holds what other programs take for a comment. */
  readonly isDoubtful?: boolean;
}

/** What stands before a value. Only after white space can a comment take its place. */
export interface Lead {
  readonly afterSpace: boolean;
}

export const AFTER_SPACE: Lead = { afterSpace: true };
export const NO_SPACE: Lead = { afterSpace: false };

export interface Dialect {
  /** Sticky patterns for a key, and for one pair of brackets after it. */
  readonly key: RegExp;
  readonly brackets: RegExp;
  /** Reads the rest of a line, which starts with no white space. */
  read(rest: string, lead: Lead): Value;
  /** The ways to write a value in place of `old`, best first. The first that reads back is taken. */
  spellings(value: Scalar, old: Value & { readonly quote: string }): string[];
}

/** `quoted` matches a key in quotes, which may hold what otherwise ends one. */
function keyPatterns({ source: quoted }: RegExp): Pick<Dialect, 'key' | 'brackets'> {
  return {
    key: new RegExp(`(?:${quoted})(?=\\s*[=[])|[^=[]+`, 'y'),
    brackets: new RegExp(`\\[((?:${quoted})(?=\\])|[^\\]]*)\\]\\s*`, 'y'),
  };
}

function bare(text: string): Value {
  const trimmed = text.trimEnd();
  return { text: trimmed, length: trimmed.length };
}

/** No escapes, so that Windows paths keep their backslashes: a value ends at the quote that nothing but a comment follows. */
export const common: Dialect = {
  ...keyPatterns(/".*?"|'.*?'/s),
  read(rest, { afterSpace }) {
    const quote = rest.charAt(0);
    if (quote === '"' || quote === "'") {
      const close = (quote === '"' ? /"(?=\s*(?:;|\s#|$))/ : /'(?=\s*(?:;|\s#|$))/).exec(rest.slice(1));
      const text = close ? rest.slice(1, close.index + 1) : '';
      // A command line such as `"my app" "%1"` has two quoted parts, and is taken as it stands.
      const isTwo = quote === '"' && /^[^"]*[^"\s]" /.test(text) && / "[^"\s][^"]*$/.test(text);
      if (close && !isTwo) return { text, length: close.index + 2 };
    }
    const comment = afterSpace && quote === ';' ? 0 : rest.search(/\s;/);
    const value = bare(comment < 0 ? rest : rest.slice(0, comment));
    return /(?:^|\s)#\s/.test(value.text) ? { ...value, isDoubtful: true } : value;
  },
  spellings(value, old) {
    const text = spell(value, old.text);
    return [old.quote, '"', "'"].map((quote) => quote + text + quote);
  },
};

const ESCAPES = new Map(Object.entries({ n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' }));
const ESCAPED = new Map([...ESCAPES].map(([letter, character]) => [character, `\\${letter}`]));

/**
 * Up to the first quote after an even number of backslashes; the lookahead keeps it from trying later ones. A group that
 * repeats for each escape would overflow the stack.
 */
const ESCAPED_KEY = /(?=(?<quoted>".*?(?<!\\)(?:\\\\)*"))\k<quoted>/s;

/** eZ Components: no comments after a value, backslash escapes within quotes, and octal numbers. */
export const ezc: Dialect = {
  ...keyPatterns(ESCAPED_KEY),
  read(rest) {
    const value = bare(rest);
    const { text, length } = value;
    if (/^0[0-7]+$/.test(text)) return { ...value, literal: parseInt(text, 8) };
    if (length < 2 || !text.startsWith('"') || !text.endsWith('"')) return value;
    return { text: text.slice(1, -1).replace(/\\(.)/gs, (all, letter: string) => ESCAPES.get(letter) ?? all), length };
  },
  spellings(value, old) {
    const isOctal = old.literal !== undefined && typeof value === 'number' && Number.isSafeInteger(value) && value > 0;
    const text = isOctal ? `0${value.toString(8)}` : spell(value, old.text);
    const quoted = `"${text.replace(/[\n\r\t"\\]/g, (character) => ESCAPED.get(character) ?? character)}"`;
    const readsAsOther = typeof value === 'string' && old.literal === undefined && /^0[0-7]+$/.test(text);
    return old.quote === '"' || readsAsOther ? [quoted] : [text, quoted];
  },
};
