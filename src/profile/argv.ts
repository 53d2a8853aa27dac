import { groupsAround } from '../model/names.js';
import { problem } from '../model/problem.js';
import type { Entry } from '../model/tree/tree.js';
import type { Profile, ProfileContext } from './profile.js';

/** A dotted name is taken even if it is undeclared, so that a slip in it gets its warning. */
function readArguments(words: readonly string[], { typeOf, names, describe, report }: ProfileContext): Entry[] {
  const entries: Entry[] = [];
  const add = (key: string, text: string): number => entries.push({ key, text, textOnly: true });
  const isPart = (name: string): boolean => groupsAround(name).some((group) => typeOf(group) !== undefined);
  const takesFalse = (name: string): boolean => {
    const type = typeOf(name);
    if (type !== 'enum' && type !== 'union') return type === 'boolean';
    const shape = describe().find((each) => each.name.toLowerCase() === name.toLowerCase())?.shape;
    return shape?.read([{ key: name, text: 'false', textOnly: true }]) === false;
  };
  for (let at = 0; at < words.length && words[at] !== '--'; at++) {
    const [, name, inline] = /^--([^=]+)(?:=(.*))?$/s.exec(words[at] ?? '') ?? [];
    if (name === undefined) continue;
    const type = typeOf(name);
    const next = words[at + 1];
    const negated = type === undefined && inline === undefined && name.startsWith('no-') ? name.slice(3) : undefined;
    if (negated !== undefined) {
      if (takesFalse(negated) || negated.includes('.')) add(negated, 'false');
    } else if (type === undefined && !name.includes('.')) continue;
    else if (inline !== undefined) add(name, inline);
    // Other words after a boolean are the program's own, such as a file called "1".
    else if (type === 'boolean') add(name, /^(?:true|false)$/i.test(next ?? '') ? (words[++at] ?? '') : 'true');
    else if (next !== undefined && !next.startsWith('--')) add(name, words[++at] ?? '');
    else if ((type === undefined && !isPart(name)) || !names) add(name, 'true');
    else report(problem('invalid-value', `--${name} needs a value`, { name, details: { rule: 'required' } }));
  }
  return entries;
}

/**
 * Settings from the command line: `--App.port=80`, `--App.port 80` and, for a boolean, `--App.on` and `--no-App.on`.
 * By default they are the process's own. Other arguments, and all after `--`, are left alone. It is never saved to.
 */
export function argvProfile(argv: readonly string[] = process.argv.slice(1)): Profile {
  const words = [...argv];
  return { name: 'argv', read: (context) => readArguments(words, context) };
}
