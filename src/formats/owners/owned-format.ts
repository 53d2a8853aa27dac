import type { Change, Documented } from '../../model/change.js';
import { NameIndex } from '../../model/tree/name-index.js';
import type { EditContext, TextFormat } from '../format.js';
import { abilities } from '../ini/edit.js';
import { formatOfLines, templateOf } from '../ini/lines-format.js';
import { templateEntries } from '../planner/new-entry.js';
import { addingNoDoubts } from './doubts.js';
import { OwnedEditor } from './edit.js';
import type { Owner } from './owner.js';
import { isItem, readOwned } from './read.js';
import { linesOf, placeOf, type Style, writeHeader, writeLine } from './write.js';

function styleOf(owner: Owner, { canEncode, encoding }: EditContext): Style {
  return { owner, canEncode, encoding, indent: owner.indent ?? '', equals: owner.equals };
}

function template(owner: Owner, variables: readonly Documented[], context: EditContext): string {
  const style = { ...styleOf(owner, context), indent: '' };
  const comment = (text: string): string => text.replace(/^/gm, `${owner.comments.charAt(0)} `);
  const blocks = templateEntries(variables, '').flatMap((newEntry): [string, string][] => {
    const note = comment(newEntry.note ?? '');
    const headerOf = (group: string): string => (group === '' ? '' : writeHeader(group, style));
    let header = '';
    try {
      header = headerOf(placeOf(newEntry, '', owner).group);
      return linesOf(newEntry, '', owner).map((line, at) => [
        headerOf(line.group),
        [...(at === 0 ? [note] : []), ...writeLine(line, style).map(comment)].join('\n'),
      ]);
    } catch {
      const name = newEntry.key.replace(/\p{Cc}/gu, '?');
      return [[header, `${note}\n${comment(`${name} has no example that ${owner.name} can read`)}`]];
    }
  });
  return templateOf(blocks);
}

/** A new name keeps its letter case, and joins no group that differs from it in that, unless the owner says so. */
function inOwnCase(change: Change, index: NameIndex): Change {
  return index.find(change.name).length > 0 ? change : { ...change, hints: { ...change.hints, exactCase: true } };
}

/** The format of an owner's file of `key = value` lines. */
export function ownedBy(owner: Owner): TextFormat {
  const format = formatOfLines({
    id: `${owner.comments.charAt(0)} ${owner.name}`,
    abilities: {
      ...abilities,
      repeats: (node) => isItem(owner, node),
      canRename: ({ kind, step }) => kind === 'value' && step !== '',
    },
    read: (text, context) => readOwned(owner, text, context),
    splices: (text, file, plan, context) => new OwnedEditor(text, file, plan, styleOf(owner, context)).splices(),
    template: (variables, context) => template(owner, variables, context),
  });
  return addingNoDoubts({
    ...format,
    edit(text, changes, context) {
      const index = NameIndex.of(context.entries);
      const exact = changes.map((change) => (change.value === undefined ? change : inOwnCase(change, index)));
      return format.edit(text, exact, context);
    },
  });
}
