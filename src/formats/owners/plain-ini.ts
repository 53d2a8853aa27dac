// What was written as plain INI under an owner's name, by earlier releases or by hand. It is read so, with a doubt.
import { AFTER_SPACE, common } from '../ini/dialect.js';
import type { Owner, Reading } from './owner.js';

/** The owner, if it took any key and brackets after it. */
export function withPlainKeys(owner: Owner): Owner {
  return { ...owner, key: /[^=:[\r\n]+(?:\[[^\]\r\n]*\]){0,8}/y, separator: /[ \t]*=[ \t]*/y, bare: undefined };
}

/** `Key[a]` is the name `Key.a`. */
export function dottedKey(key: string): string {
  return key.endsWith(']') ? key.replace(/\[(["']?)([^[\]]+)\1\]/g, '.$2') : key;
}

/** Plain INI has a value in quotes only where it would not read back without them. */
function neededQuotes(written: string): string | undefined {
  if (!/^["']/.test(written)) return undefined;
  const { text, length } = common.read(written, AFTER_SPACE);
  if (length !== written.length || text.length !== length - 2) return undefined;
  return common.read(text.trimStart(), AFTER_SPACE).text === text ? undefined : text;
}

/** The owner's reading of `written`, unless that was more likely meant as plain INI. */
export function withPlainValue(owner: Owner, value: Reading, written: string): Reading {
  if (/[\r\n]/.test(written)) return value;
  if (value.text === written) {
    const text = neededQuotes(written);
    const doubt = `${owner.name} takes these quotes as part of the value; here they are left out`;
    return text === undefined ? value : { ...value, text, doubt };
  }
  if (!/^[a-z]:\\[^\\]/i.test(written)) return value;
  const doubt = `${owner.name} reads escapes in this path, which is here read as it stands; write each backslash twice`;
  return { ...value, text: written, doubt };
}
