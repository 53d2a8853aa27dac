// Writes and reads settings files without the library, so that tests can judge what it leaves in them.
// A tree is plain data under `App`, and every format reads digits as a number. An item's `note` is its comment.
import { XMLParser } from 'fast-xml-parser';
import { parse } from 'jsonc-parser';
import { tomlTrees } from './toml-trees.js';
import { dotenvTrees } from '../../formats/dotenv/samples.js';
import { yamlTrees } from '../../formats/yaml/trees.js';

export const HEADING = 'about this file';

const typed = (text) => (/^\d+$/.test(text) ? Number(text) : text);
const isLeaf = (node) => typeof node !== 'object';
const present = (node) => Object.entries(node).filter(([name, child]) => name !== 'note' && child !== undefined);
const indented = (lines) => lines.map((line) => `  ${line}`);
const textOf = (lines) => `${lines.join('\n')}\n`;

function jsonLines(node, label = '') {
  if (isLeaf(node)) return [label + JSON.stringify(node)];
  const isList = Array.isArray(node);
  const parts = present(node).map(([name, child]) => jsonLines(child, isList ? '' : `"${name}": `));
  const body = parts.flatMap((lines, at) => (at < parts.length - 1 ? lines.with(-1, `${lines.at(-1)},`) : lines));
  const [start, end] = isList ? '[]' : '{}';
  return [...(node.note ? [`// ${node.note}`] : []), label + start, ...indented(body), end];
}

const json = {
  name: 'JSON',
  extension: 'json',
  write: (tree) => textOf([`// ${HEADING}`, ...jsonLines(tree)]),
  read(text) {
    const errors = [];
    const tree = parse(text.replace(/\/\/ (note-\S+)\s*\{/g, '{ "note": "$1",'), errors, { allowTrailingComma: true });
    if (errors.length > 0) throw new Error(`this is not JSON:\n${text}`);
    return JSON.parse(JSON.stringify(tree), (_name, node) => (isLeaf(node) ? typed(node) : node));
  },
};

function xmlLines(name, node, asAttributes) {
  if (isLeaf(node)) return [`<${name}>${node}</${name}>`];
  const note = node.note ? [`<!-- ${node.note} -->`] : [];
  if (name === 'item' && asAttributes) {
    const attributes = present(node).map(([field, value]) => ` ${field}="${value}"`);
    return [...note, `<item${attributes.join('')}/>`];
  }
  const body = present(node).flatMap(([key, child]) =>
    xmlLines(Array.isArray(node) ? 'item' : key, child, asAttributes),
  );
  return [...note, `<${name}>`, ...indented(body), `</${name}>`];
}

const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  ignoreDeclaration: true,
  attributeNamePrefix: '',
  commentPropName: '#comment',
  parseTagValue: false,
});

function xmlNode(children, attributes = {}) {
  const entries = Object.entries(attributes).map(([name, text]) => [name, typed(text)]);
  let note;
  for (const { ':@': own, ...child } of children) {
    const [[name, content]] = Object.entries(child);
    if (name === '#text') return typed(content);
    if (name === 'add') entries.push([own.key, typed(own.value)]);
    else if (name === 'item' && note) entries.push([name, { ...xmlNode(content, own), note }]);
    else if (name !== 'clear' && name !== '#comment') entries.push([name, xmlNode(content, own)]);
    note = name === '#comment' ? content[0]['#text'].trim() : undefined;
  }
  return entries[0]?.[0] === 'item' ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

const xml = (name, asAttributes) => ({
  name,
  extension: 'xml',
  write: (tree) => textOf([`<!-- ${HEADING} -->`, ...xmlLines('App', tree.App, asAttributes)]),
  read: (text) => xmlNode(parser.parse(text, true)),
});

function iniLines(name, node) {
  if (isLeaf(node)) return [`${name} = ${node}`];
  const lines = present(node).flatMap(([key, child]) => iniLines(`${name}[${key}]`, child));
  return node.note ? lines.with(0, `${lines[0]} ; ${node.note}`) : lines;
}

function withLists(node) {
  if (isLeaf(node)) return node;
  const entries = Object.entries(node).map(([name, child]) => [name, withLists(child)]);
  return /^\d+$/.test(entries[0]?.[0]) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

const ini = {
  name: 'INI',
  extension: 'ini',
  write({ App, ...top }) {
    const linesOf = (group) => present(group).flatMap(([name, node]) => iniLines(name, node));
    return textOf([`; ${HEADING}`, ...linesOf(top), '[App]', ...linesOf(App)]);
  },
  read(text) {
    const tree = { App: {} };
    const partsOf = (name) => name.match(/[^[\].\s]+/g);
    let group = [];
    for (const line of text.split('\n')) {
      if (line.startsWith('[')) group = partsOf(line);
      const [, name, value, note] = /^([^;[].*?)\s*=\s*(\S+)(?: ; (\S+))?$/.exec(line) ?? [];
      if (!name) continue;
      const path = [...group, ...partsOf(name)];
      const parent = path.slice(0, -1).reduce((node, part) => (node[part] ??= {}), tree);
      if (path.at(-1) in parent) throw new Error(`${name} is there twice:\n${text}`);
      Object.assign(parent, { [path.at(-1)]: typed(value) }, note && { note });
    }
    return withLists(tree);
  },
};

export const formats = [
  json,
  xml('XML', false),
  xml('XML with attributes', true),
  ini,
  tomlTrees(HEADING),
  dotenvTrees(HEADING),
  yamlTrees(HEADING),
];

/** An item with a field and a comment that no schema declares, both named after its `host` or `name`. */
export function annotated(item) {
  const id = item.host ?? item.name;
  return { ...item, pw: `pw-${id}`, note: `note-${id}` };
}
