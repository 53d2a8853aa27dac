// What the suites that all formats share need to know of .env files.
import { parse } from 'dotenv';
import { dotenv } from 'varistore';

/** Whether no spelling may carry a text for both dotenv and Node. */
export function cannotHold(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  const isBare = !/[#\n\u2028\u2029]|^[\s"'`]|\s$|\s;/.test(value);
  const hasNoQuote = value.includes("'") && value.includes('`') && /"|\\[nr]/.test(value);
  return /[\r\0]/.test(value) || (!isBare && (hasNoQuote || value.endsWith('\\')));
}

export const conformingDotenv = {
  name: 'dotenv',
  format: dotenv(),
  mayRefuse: cannotHold,
  mayRefuseName: (part: string) => !/^[\w.-]*$/.test(part),
  document: ({ end, indent, comment, last }) =>
    [
      ...(comment ? ['# kept'] : []),
      `${indent}App.one=1`,
      '',
      "export App.G.p='x' # kept",
      'App.G.two="2"',
      'App.G.empty=',
      'App.S.k=3',
    ].join(end) + (last ? end : ''),
};

function linesOf(name, node) {
  if (typeof node !== 'object') return [`${name}=${node}`];
  const parts = Object.entries(node).filter(([key, child]) => key !== 'note' && child !== undefined);
  const lines = parts.flatMap(([key, child]) => linesOf(name === '' ? key : `${name}.${key}`, child));
  return node.note ? lines.with(0, `${lines[0]} # ${node.note}`) : lines;
}

function typed(node) {
  if (typeof node !== 'object') return /^\d+$/.test(node) ? Number(node) : node;
  const entries = Object.entries(node).map(([key, child]) => [key, typed(child)]);
  const isList = Array.isArray(node) || /^\d+$/.test(entries[0]?.[0]);
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** As the formats of support/trees.ts. */
export const dotenvTrees = (heading: string) => ({
  name: '.env',
  extension: 'env',
  write: (tree) => `${[`# ${heading}`, ...linesOf('', tree)].join('\n')}\n`,
  read(text) {
    const tree = { App: {} };
    for (const line of text.split('\n')) {
      for (const [name, value] of Object.entries(parse(line))) {
        const path = name.split('.');
        const key = path.pop() ?? '';
        const parent = path.reduce((node, part) => (node[part] ??= {}), tree);
        if (key in parent) throw new Error(`${name} is there twice:\n${text}`);
        const note = / # (\S+)$/.exec(line)?.[1];
        Object.assign(parent, { [key]: /^[[{]/.test(value) ? JSON.parse(value) : value }, note && { note });
      }
    }
    return typed(tree);
  },
});
