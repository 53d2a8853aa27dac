// Keyed XML for the suites that all formats share.
import { xml } from 'varistore';
import { create } from 'xmlbuilder2';
import { formats } from './trees.js';

export const KEYS = ['key', 'name', 'id'];

export const keyedLines = ({ indent, comment }: { indent: string; comment: boolean }) => [
  '<App>',
  comment && '<!-- kept -->',
  `${indent}<entry key="one">1</entry>`,
  `${indent}<component name='G'>`,
  `${indent}${indent}<option name='p' value='x'/>`,
  `${indent}${indent}<setting id="two"><![CDATA[2]]></setting> <!-- kept -->`,
  `${indent}${indent}<setting id="empty"/>`,
  `${indent}</component>`,
  `${indent}<S><property><name>k</name><value>3</value><description/></property></S>`,
  '</App>',
];

export const KEYED_STARTS = [
  '<App/>',
  '<App><S><entry key="other">1</entry></S></App>',
  '<App><component name="S"><option name="other" value="1"/></component></App>',
  '<App><S><setting name="other" serializeAs="String"><value>1</value></setting></S></App>',
  '<App><property><name>S.other</name><value>1</value></property></App>',
];

const plain = formats.find(({ name }) => name === 'XML');

/** A tree whose numbers and texts directly under `App` are keyed, and are read by a parser that the library does not use. */
export const keyedXml = {
  name: 'keyed XML',
  extension: 'xml',
  options: { format: xml({ keys: ['id'] }) },
  write: (tree) => plain.write(tree).replace(/^ {2}<(\w+)>([^<\n]*)<\/\1>$/gm, '  <setting id="$1">$2</setting>'),
  read(text) {
    const root = create(text).root();
    const keyed = root.filter(({ node }) => node.nodeType === 1 && node.hasAttribute('id'), false, true);
    for (const element of keyed) {
      const [keys, value] = [element.node.getAttribute('id').split('.'), element.node.textContent];
      const childOf = (parent, key) => parent.find(({ node }) => node.nodeName === key) ?? parent.ele(key);
      const leaf = keys.slice(0, -1).reduce(childOf, element.up()).ele(keys.at(-1));
      if (/^[[{]/.test(value)) spellOut(leaf, JSON.parse(value));
      else leaf.txt(value);
      element.remove();
    }
    return plain.read(root.end({ headless: true }));
  },
};

function spellOut(element, value) {
  if (typeof value !== 'object') element.txt(String(value));
  else
    for (const [key, part] of Object.entries(value)) spellOut(element.ele(Array.isArray(value) ? 'item' : key), part);
}
