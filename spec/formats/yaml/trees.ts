// YAML for the tests that write and read settings files without the library.
import { load } from 'js-yaml';

const isLeaf = (node) => typeof node !== 'object';
const indented = (lines) => lines.map((line) => `  ${line}`);

function linesOf(node) {
  const parts = Object.entries<{ note?: string }>(node).filter(
    ([name, child]) => name !== 'note' && child !== undefined,
  );
  return parts.flatMap(([name, child]) => {
    const lead = Array.isArray(node) ? '-' : `${name}:`;
    if (isLeaf(child)) return `${lead} ${child}`;
    const [first, ...rest] = linesOf(child);
    if (first === undefined) return `${lead} ${JSON.stringify(child)}`;
    if (lead !== '-') return [lead, ...indented([first, ...rest])];
    return [...(child.note ? [`# ${child.note}`] : []), `- ${first}`, ...indented(rest)];
  });
}

export function yamlTrees(heading: string) {
  return {
    name: 'YAML',
    extension: 'yaml',
    write: (tree) => [`# ${heading}`, ...linesOf(tree), ''].join('\n'),
    read(text) {
      const tree = load(text.replace(/# (note-\S+)\n( *)- /g, '- note: $1\n$2  '));
      return JSON.parse(JSON.stringify(tree), (_name, node) =>
        isLeaf(node) && /^\d+$/.test(node) ? Number(node) : node,
      );
    },
  };
}
