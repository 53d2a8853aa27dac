// The collections of .NET: `<add key="k" value="x"/>`, `<add name="n" p="x"/>`, `<remove key="k"/>` and `<clear/>`.
import { addTo } from '../../model/data.js';
import { cancel } from '../planner/plan.js';
import type { XmlNode } from './node.js';

function attributeOf(element: XmlNode, name: string): XmlNode | undefined {
  return (
    element.attributes.find(({ tag }) => tag === name) ??
    element.attributes.find(({ tag }) => tag.toLowerCase() === name)
  );
}

function labelOf(element: XmlNode): XmlNode | undefined {
  return attributeOf(element, 'key') ?? attributeOf(element, 'name');
}

function nameByLabel(add: XmlNode, label: XmlNode): void {
  const byKey = label.tag.toLowerCase() === 'key';
  const value = byKey ? attributeOf(add, 'value') : undefined;
  const children = add.children?.filter((child) => child !== label && child !== value) ?? [];
  add.key = label.text ?? '';
  add.keyAttribute = label;
  add.valueAttribute = value;
  add.implied = value ? [label, value] : [label];
  add.children = byKey && children.length === 0 ? undefined : children;
  if (!byKey || (!value && add.text)) return;
  add.text = value?.text ?? (add.children ? undefined : '');
  add.textOnly = add.text !== undefined;
}

/** The collections that take only `add`, even while they are empty, with the attribute that names each. */
export const COLLECTIONS: ReadonlyMap<string, 'key' | 'name'> = new Map([
  ['appSettings', 'key'],
  ['connectionStrings', 'name'],
]);

function isDirective(element: XmlNode, { besideAdd }: { readonly besideAdd: boolean }): boolean {
  if (element.tag === 'remove') return labelOf(element) !== undefined;
  // An empty variable that is called "clear" is written with both tags, and never beside an `add`.
  return element.tag === 'clear' && !element.children && !element.text && (element.selfClosing || besideAdd);
}

/** The elements that are entries: each `add` under its key, cancelled if a later element says so. */
export function resolveKeyed(parent: XmlNode): readonly XmlNode[] {
  const { elements } = parent;
  if (COLLECTIONS.has(parent.tag)) parent.isCollection = true;
  if (!elements.some(({ tag }) => tag === 'add' || tag === 'remove' || tag === 'clear')) return elements;
  /** The adds that stand, by lower-case key. */
  const standing = new Map<string, XmlNode[]>();
  const place = { besideAdd: elements.some(({ tag }) => tag === 'add') };
  return elements.filter((element) => {
    const directive = isDirective(element, place);
    const label = directive || element.tag === 'add' ? labelOf(element) : undefined;
    if (label) {
      const folded = (label.text ?? '').toLowerCase();
      const alike = standing.get(folded) ?? [];
      const exact = alike.filter(({ key }) => key === label.text);
      const gone = directive && exact.length === 0 ? alike : exact;
      gone.forEach(cancel);
      standing.set(
        folded,
        alike.filter((add) => !add.cancelled),
      );
      if (!directive) nameByLabel(element, label);
      if (!directive) addTo(standing, folded, element);
    } else if (directive) {
      [...standing.values()].flat().forEach(cancel);
      standing.clear();
    }
    if (directive) element.cancelled = true;
    if (directive || label) parent.isCollection = true;
    return !directive;
  });
}
