import type { Inspection } from '../../index.js';
import { allowedBy } from './allowed.js';
import { harmless } from '../output.js';

/** In a table a bar ends the cell, even inside code. */
function cell(text: string): string {
  return harmless(text.replace(/\s*[\r\n]\s*/g, ' ')).replaceAll('|', '\\|');
}

function code(text: string): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = '`'.repeat(longest + 1);
  return longest === 0 ? fence + text + fence : `${fence} ${text} ${fence}`;
}

function rowOf(variable: Inspection): string {
  const { name, secret, env, description = '' } = variable;
  const initial = variable.default === undefined ? '' : code(secret ? '[secret]' : JSON.stringify(variable.default));
  // A description may use Markdown. A pattern or a choice only looks like it.
  const allowed = allowedBy(variable).replace(/[\\`*_[\]<&~]/g, '\\$&');
  const about = env === undefined ? description : `${description} (environment: ${code(env)})`.trimStart();
  return `| ${[code(name), allowed, initial, about].map(cell).join(' | ')} |`;
}

/** A reference with one table for each group. The defaults must be data. */
export function markdownOf(variables: readonly Inspection[]): string {
  const groups = new Map<string, string[]>([['', []]]);
  for (const variable of variables) {
    const group = variable.name.slice(0, Math.max(variable.name.lastIndexOf('.'), 0));
    const rows = groups.get(group) ?? [];
    groups.set(group, rows);
    rows.push(rowOf(variable));
  }
  const head = ['| Name | Type | Default | Description |', '| --- | --- | --- | --- |'];
  const blocks = [...groups]
    .filter(([, rows]) => rows.length > 0)
    .flatMap(([group, rows]) => [...(group ? [`## ${code(harmless(group))}`] : []), [...head, ...rows].join('\n')]);
  return `${['# Settings', ...blocks].join('\n\n')}\n`;
}
