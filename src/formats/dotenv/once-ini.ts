// Earlier releases read and saved a .env file as INI, so a value that they wrote must not change in silence.
import { MAX_WARNINGS } from '../../model/limits.js';
import { type Problem, warning } from '../../model/problem.js';
import type { ParseContext } from '../format.js';
import { common } from '../ini/dialect.js';
import { type EnvNode, readDotenv } from './read.js';

const REMEDY = 'if it is read as meant, give fileProfile the format dotenv()';

function changeOf(text: string, { row, text: value = '' }: EnvNode): string | undefined {
  if (!row) return undefined;
  const rest = text.slice(row.valueStart, row.end);
  // An open quote, and a later value that ends in one, were two values.
  if (/[\r\n]/.test(rest))
    return /\n[^=\n]+=[^=\n][^\n]*$/.test(value)
      ? 'this value ends on a line that INI reads as another entry'
      : undefined;
  const trimmed = rest.trimStart();
  const old = common.read(trimmed, { afterSpace: trimmed !== rest || text[row.valueStart - 1] !== '=' });
  // They never wrote a value with a comment of dotenv's, and warned of one.
  if (old.text === value || old.isDoubtful) return undefined;
  if (row.quote === '"' && value.includes('\n'))
    return 'the \\n in this value is read as a line end, where INI keeps it; to keep it, use single quotes';
  return row.quote === '`'
    ? 'the backticks are read as quotes, where INI keeps them; to keep them, put single quotes around them'
    : 'INI reads this value otherwise than dotenv does; put it in single quotes';
}

/** Reads as `readDotenv` does, and warns of each value that was another as INI. Gives nothing for INI's own syntax. */
export function readOnceIni(text: string, { report }: ParseContext): EnvNode[] | undefined {
  const warnings: Problem[] = [];
  const { children = [], hasIniSyntax } = readDotenv(text, { report: (found) => warnings.push(found) });
  if (hasIniSyntax) return undefined;
  const warned = new Set(warnings.map(({ line }) => line));
  for (const node of children) {
    const { line, column } = node;
    const change = warned.has(line) ? undefined : changeOf(text, node);
    if (change !== undefined) warnings.push(warning('ambiguous-entry', `${change}; ${REMEDY}`, { line, column }));
  }
  for (const found of warnings.slice(0, MAX_WARNINGS)) report(found);
  return children;
}
