// How the neighbours of a new entry are written.
import type { EditContext } from '../format.js';
import { indentAt, skip, SPACES } from '../lines.js';
import type { Pair, Section, TomlNode } from './node.js';
import { aboveBlanks } from './sections.js';
import type { Style } from './write.js';

export function plainStyle({ canEncode }: EditContext): Style {
  return { indent: '', headerIndent: '', equals: ' = ', padding: ' ', gap: '\n', canEncode };
}

/** `style`, with all that a pair and a section show of theirs. */
export function styleLike(text: string, style: Style, pair: Pair | undefined, section?: Section): Style {
  const like = { ...style };
  if (pair && !pair.holder.form) {
    like.indent = indentAt(text, pair.start) ?? '';
    like.equals = text.slice(pair.keyEnd, pair.valueStart).replace(/[ \t]+/g, ' ');
  }
  if (pair?.node.kind === 'inline' && pair.node.pairs.length > 0)
    like.padding = /\s/.test(text.charAt(pair.valueStart + 1)) ? ' ' : '';
  if (section) like.headerIndent = text.slice(section.start, skip(SPACES, text, section.start));
  if (section?.previous) like.gap = aboveBlanks(text, section.top) < section.top ? '\n' : '';
  return like;
}

/** The last member that is a table or a list of them, which shows how tables are written here. */
export function lastTableIn({ children }: TomlNode): TomlNode | undefined {
  return children?.findLast((child) => (child.form ? child.children?.[0]?.children : child.children));
}
