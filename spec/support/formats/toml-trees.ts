// TOML for trees.ts.
import { parse } from 'smol-toml';

const isLeaf = (node) => typeof node !== 'object';
const isPair = (node) => isLeaf(node) || (Array.isArray(node) && node.every(isLeaf));

function linesOf(table, path: string[]) {
  const members = Object.entries(table).filter(([name, node]) => name !== 'note' && node !== undefined);
  const pairs = members.filter(([, node]) => isPair(node)).map(([name, node]) => `${name} = ${JSON.stringify(node)}`);
  const tables = members
    .filter(([, node]) => !isPair(node))
    .flatMap(([name, node]) => {
      const inner = [...path, name];
      const header = Array.isArray(node) ? `[[${inner.join('.')}]]` : `[${inner.join('.')}]`;
      return [node]
        .flat()
        .flatMap((item) => ['', ...(item.note ? [`# ${item.note}`] : []), header, ...linesOf(item, inner)]);
    });
  return [...pairs, ...tables];
}

export const tomlTrees = (heading: string) => ({
  name: 'TOML',
  extension: 'toml',
  write: (tree) => `${[`# ${heading}`, ...linesOf(tree, [])].join('\n')}\n`,
  read(text) {
    const tree = { App: {}, ...parse(text.replace(/# (note-\S+)\n(\[.*)/g, '$2\nnote = "$1"')) };
    return JSON.parse(JSON.stringify(tree), (_name, node) =>
      isLeaf(node) && /^\d+$/.test(node) ? Number(node) : node,
    );
  },
});
