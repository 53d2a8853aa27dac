import type { Change, Documented } from '../../model/change.js';
import { isScalar } from '../../model/data.js';
import type { EditContext, TextFormat } from '../format.js';
import { ini } from '../ini/index.js';
import { formatOfLines } from '../ini/lines-format.js';
import { templateEntries } from '../planner/new-entry.js';
import { abilities, splicesOf } from './edit.js';
import { readOnceIni } from './once-ini.js';
import { type EnvNode, readDotenv } from './read.js';
import { writeKey, writeValue } from './write.js';

function template(variables: readonly Documented[], context: EditContext): string {
  const blocks = templateEntries(variables, '').map((newEntry) => {
    let example: string;
    try {
      example = `${writeKey(newEntry.key)}=${writeValue(newEntry, context)}`;
    } catch {
      example = `${newEntry.key} has a name or a default that a .env file cannot hold`;
    }
    // dotenv ends a comment at any of these.
    const lines = `${newEntry.note}\n${example}`.split(/[\r\n\u2028\u2029]/);
    return lines.map((line) => `# ${line}\n`).join('');
  });
  return blocks.join('\n');
}

function splicing(changes: readonly Change[]): TextFormat {
  const spreadsGroups = changes.every(({ hints }) => !hints?.shape);
  const collections = new Set(changes.flatMap(({ name, value = '' }) => (isScalar(value) ? [] : name.toLowerCase())));
  return formatOfLines<EnvNode>({
    id: 'dotenv',
    abilities,
    read: readDotenv,
    splices: (text, file, plan, context) => splicesOf(text, file, plan, { ...context, spreadsGroups, collections }),
    template,
  });
}

/**
 * A .env file: `NAME=value`, with `export`, quotes and values of several lines. A name is taken as it stands, dots and
 * all. To read the names as those of the environment, give the file to `envProfile`.
 * @example fileProfile('settings', { format: dotenv() })
 */
export function dotenv(): TextFormat {
  return { ...splicing([]), edit: (text, changes, context) => splicing(changes).edit(text, changes, context) };
}

/** For a file that is known only by its name. Earlier releases saved INI's groups and lists there, and it then stays INI. */
export function dotenvOrIni(): TextFormat {
  const own = dotenv();
  const formatOf = (text: string): TextFormat =>
    readDotenv(text, { report: () => undefined }).hasIniSyntax ? ini() : own;
  // A save that refuses many values edits the same text for each.
  const lastEdited = new WeakMap<object, { readonly text: string; readonly format: TextFormat }>();
  return {
    ...own,
    id: 'dotenv or ini',
    parse: (text, context) => readOnceIni(text, context) ?? ini().parse(text, context),
    edit(text, changes, context) {
      const last = lastEdited.get(context.entries);
      const format = last?.text === text ? last.format : formatOf(text);
      lastEdited.set(context.entries, { text, format });
      return format.edit(text, changes, context);
    },
  };
}
