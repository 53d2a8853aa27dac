// Elements that a label names, and not their tag. Those of .NET always are: `<add key="k" value="x"/>` and
// `<add name="n" p="x"/>`, with `<remove key="k"/>` and `<clear/>`. The format's `keys` make labels in any element.
import { addTo } from '../../model/data.js';
import { isNilMark, isNull } from '../../model/untyped/bare-text.js';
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

/** The attribute of this name, or else the only such child, if that holds just a text. */
function partOf({ attributes, elements }: XmlNode, name: string): XmlNode | undefined {
  const [child, another] = elements.filter(({ tag }) => tag === name);
  const isText = !another && !child?.label && child?.elements.length === 0;
  return attributes.find(({ tag }) => tag === name) ?? (isText ? child : undefined);
}

/** Any attribute goes before a child, which may well be a setting that is called `name`. */
function labelAmong(element: XmlNode, keys: readonly string[]): XmlNode | undefined {
  const labels = keys.flatMap((key) => partOf(element, key) ?? []);
  return labels.find(({ form }) => form === 'attribute') ?? labels[0];
}

/** Gives the children that are left beside the label and the value. */
function nameByLabel(element: XmlNode, label: XmlNode, value: XmlNode | undefined): XmlNode[] {
  element.key = label.text ?? '';
  element.label = label;
  element.valueNode = value;
  element.implied = value ? [label, value] : [label];
  return element.children?.filter((child) => child !== label && child !== value) ?? [];
}

/** What programs note about one value. These alone make no group, and no new key takes them from its neighbour. */
export const REMARKS = /^(?:description|comment|default|final|source|deprecated)$/i;

function textNodeOf(element: XmlNode): XmlNode {
  const unkeyed = { label: undefined, byKeys: undefined, implied: undefined, children: undefined };
  return { ...element, ...unkeyed, key: 'value', parent: element, isText: true };
}

/** All else in an element that has a value is about that value: it is no variable, and goes where the value goes. */
function nameByKeys(element: XmlNode, label: XmlNode): void {
  const value = partOf(element, 'value');
  const others = nameByLabel(element, label, value);
  const isRemark = (other: XmlNode): boolean =>
    !other.label && (REMARKS.test(other.tag) || other.tag === 'serializeAs' || isNilMark(other));
  const hasOnlyRemarks = others.length > 0 && others.every(isRemark);
  element.byKeys = true;
  if (value || element.pieces.length > 0 || hasOnlyRemarks) {
    const members = others.filter((other) => other.label);
    if (isNull(value ?? element)) element.literal = null;
    element.text = (value ?? element).text ?? '';
    element.textOnly = true;
    element.implied = [label, value ?? textNodeOf(element), ...others.filter((other) => !other.label)];
    element.children = members.length > 0 ? members : undefined;
  } else {
    const isEmpty = others.length === 0 && (element.selfClosing || element.text === '' || label.form === 'element');
    element.text = isEmpty ? '' : undefined;
    element.children = isEmpty ? undefined : others;
  }
}

/** An empty element may be a group or a value. Beside values of its tag, it is one too. */
function markEmptyValues(elements: readonly XmlNode[]): void {
  const tags = new Set(elements.filter(({ byKeys, textOnly }) => byKeys && textOnly).map(({ tag }) => tag));
  for (const element of elements)
    if (element.byKeys && element.text === '' && tags.has(element.tag)) element.textOnly = true;
}

function nameAdd(add: XmlNode, label: XmlNode): void {
  const byKey = label.tag.toLowerCase() === 'key';
  const value = byKey ? attributeOf(add, 'value') : undefined;
  const children = nameByLabel(add, label, value);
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

/** The elements that are entries: each keyed one under its key, cancelled if a later element says so. */
export function resolveKeyed(parent: XmlNode, keys: readonly string[]): readonly XmlNode[] {
  const { elements } = parent;
  if (COLLECTIONS.has(parent.tag)) parent.isCollection = true;
  const hasAdds = elements.some(({ tag }) => tag === 'add' || tag === 'remove' || tag === 'clear');
  if (!hasAdds && keys.length === 0) return elements;
  /** The keyed elements that stand, by lower-case key. */
  const standing = new Map<string, XmlNode[]>();
  const place = { besideAdd: elements.some(({ tag }) => tag === 'add') };
  const entries = elements.filter((element) => {
    const directive = isDirective(element, place);
    const addLabel = directive || element.tag === 'add' ? labelOf(element) : undefined;
    const label = addLabel ?? labelAmong(element, keys);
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
      if (!directive) (addLabel ? nameAdd : nameByKeys)(element, label);
      if (!directive) addTo(standing, folded, element);
    } else if (directive) {
      [...standing.values()].flat().forEach(cancel);
      standing.clear();
    }
    if (directive) element.cancelled = true;
    if (directive || label) parent.isCollection = true;
    return !directive;
  });
  markEmptyValues(elements);
  return entries;
}

/** The elements that a later one of their key cancels though it is no mere new value: groups, and those of another tag. */
export function hiddenByKey({ elements }: XmlNode): XmlNode[] {
  const keyed = elements.filter(({ byKeys }) => byKeys);
  const standing = new Map(keyed.filter(({ cancelled }) => !cancelled).map(({ key, tag }) => [key, tag]));
  return keyed.filter(({ cancelled, key, tag, text }) => {
    return cancelled && standing.has(key) && (text === undefined || standing.get(key) !== tag);
  });
}
