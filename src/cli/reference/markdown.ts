import type { Inspection } from '../../index.js';
import { type Heading, type Headings, remarksOn } from './about.js';
import { allowedBy } from './allowed.js';
import { groupsAround } from '../entries.js';
import { harmless } from '../output.js';

/** In a table a bar ends the cell, even inside code. */
function cell(text: string): string {
  return paragraph(text).replaceAll('|', '\\|');
}

function code(text: string): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = '`'.repeat(longest + 1);
  return longest === 0 ? fence + text + fence : `${fence} ${text} ${fence}`;
}

function rowOf(variable: Inspection): string {
  const { name, secret, env, title, description } = variable;
  const initial = variable.default === undefined ? '' : code(secret ? '[secret]' : JSON.stringify(variable.default));
  // A description may use Markdown. A pattern or a choice only looks like it.
  const allowed = allowedBy(variable).replace(/[\\`*_[\]<&~]/g, '\\$&');
  const text = [title && `**${title.trim()}**`, description, ...remarksOn(variable, code)].filter(Boolean).join('<br>');
  const about = env === undefined ? text : `${text} (environment: ${code(env)})`.trimStart();
  return `| ${[code(name), allowed, initial, about].map(cell).join(' | ')} |`;
}

function paragraph(text: string): string {
  return harmless(text.replace(/\s*[\r\n]\s*/g, ' '));
}

function headingOf(group: string, { title, description }: Heading = {}): string[] {
  const name = code(harmless(group));
  const words = title === undefined ? undefined : paragraph(title);
  const line = group === '' ? `# ${words ?? 'Settings'}` : `## ${words === undefined ? name : `${words} (${name})`}`;
  return description ? [line, paragraph(description)] : [line];
}

/** A reference with one table for each group. The defaults must be data. */
export function markdownOf(variables: readonly Inspection[], headings: Headings): string {
  const groups = new Map<string, string[]>([['', []]]);
  for (const variable of variables) {
    const group = variable.name.slice(0, Math.max(variable.name.lastIndexOf('.'), 0));
    // A group that holds only groups has no table, but its heading comes before theirs.
    for (const outer of groupsAround(variable.name))
      if (headings.has(outer) && !groups.has(outer)) groups.set(outer, []);
    const rows = groups.get(group) ?? [];
    groups.set(group, rows);
    rows.push(rowOf(variable));
  }
  const head = ['| Name | Type | Default | Description |', '| --- | --- | --- | --- |'];
  const blocks = [...groups].flatMap(([group, rows]) => [
    ...headingOf(group, headings.get(group)),
    ...(rows.length > 0 ? [[...head, ...rows].join('\n')] : []),
  ]);
  return `${blocks.join('\n\n')}\n`;
}
