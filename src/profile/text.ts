import type { TextFormat } from '../formats/format.js';
import { MAX_BYTES, tooLarge } from '../model/limits.js';
import { failure } from '../model/problem.js';
import { variablesOf } from './naming.js';
import { parse } from './parse.js';
import type { Profile } from './profile.js';

/**
 * Settings from a text, such as defaults that are bundled with a program. It is never saved to.
 * @example textProfile('{ "App": { "port": 80 } }', json())
 */
export function textProfile(text: string, format: TextFormat): Profile {
  if (typeof text !== 'string' || typeof (format as Partial<TextFormat> | undefined)?.parse !== 'function') {
    throw failure('invalid-use', 'textProfile takes a text and a Format, such as xml()');
  }
  return {
    name: 'text',
    read({ report, hasSecrets }) {
      if (Buffer.byteLength(text) > MAX_BYTES) throw tooLarge('the text');
      if (text.trim() === '') return undefined;
      const { entries, problems } = parse(format, text.replace(/^\uFEFF/, ''), { hasSecrets });
      for (const found of problems) report(found);
      return variablesOf({ entries, format }, undefined, report);
    },
  };
}
