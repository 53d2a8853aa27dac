// The form that a new key takes from its keyed neighbours.
import { isNilMark } from '../../../model/untyped/bare-text.js';
import { REMARKS } from '../keyed.js';
import { Likeness } from './likeness.js';
import type { XmlNode } from '../node.js';

/** An attribute or a child of a keyed element. */
export interface Slot {
  readonly tag: string;
  readonly isAttribute: boolean;
  readonly holds: 'key' | 'value' | { readonly constant: string };
}

export interface Pattern {
  readonly tag: string;
  /** In their order. With no slot for it, the value is the element's text. */
  readonly slots: readonly Slot[];
  /** Its children stand on its own line. */
  readonly inline: boolean;
}

interface GroupPattern extends Pattern {
  /** How its members are keyed. If they are not, they are fields. */
  readonly members: Patterns | undefined;
  readonly like: Likeness;
  readonly attributes: boolean;
}

/** The forms of the keyed elements in one parent. */
export interface Patterns {
  /** Whether the parent has values, among which a key with dots stays whole. */
  readonly isFlat: boolean;
  readonly group: GroupPattern | undefined;
  forValue(text: string): Pattern;
}

/** These say how a value is written, so a single neighbour is proof enough that they are constant. */
const NOTATION = /^(?:serializeAs|xml:space|type)$/;

function kindOf(text = ''): string {
  if (/^(?:true|false)$/i.test(text)) return 'boolean';
  if (/^-?\d+$/.test(text)) return 'integer';
  return /^-?\d*\.\d+$/.test(text) ? 'number' : 'string';
}

function attributeText({ attributes }: XmlNode, name: string): string | undefined {
  return attributes.find(({ tag }) => tag === name)?.text;
}

/** `peers` show which attributes are constant. */
export function patternOf(model: XmlNode, peers: readonly XmlNode[] = []): Pattern {
  const alike = peers.filter(({ tag }) => tag === model.tag);
  const isConstant = (part: XmlNode): boolean => {
    if (part.form !== 'attribute' || REMARKS.test(part.tag) || isNilMark(part) || alike.length === 0) return false;
    return (
      NOTATION.test(part.tag) ||
      (alike.length > 1 && alike.every((peer) => attributeText(peer, part.tag) === part.text))
    );
  };
  const slots = [...model.attributes, ...model.elements].flatMap((part): Slot[] => {
    const place = { tag: part.tag, isAttribute: part.form === 'attribute' };
    if (part === model.label) return [{ ...place, holds: 'key' }];
    if (part === model.valueNode) return [{ ...place, holds: 'value' }];
    return isConstant(part) ? [{ ...place, holds: { constant: part.text ?? '' } }] : [];
  });
  return { tag: model.tag, slots, inline: model.elements[0]?.line === model.line };
}

function groupPatternOf(groups: readonly XmlNode[]): GroupPattern | undefined {
  const members = patternsAmong(groups.flatMap(({ elements }) => elements));
  const model = groups.findLast(({ isCollection }) => isCollection) ?? groups.at(-1);
  if (!model) return undefined;
  return { ...patternOf(model), members, like: new Likeness(groups), attributes: model.elements.length === 0 };
}

/** Where the tag or a `type` tells the type, as in Android's files, the model is the last value of the same kind. */
function modelFor(kind: string, values: readonly XmlNode[], last: XmlNode): XmlNode {
  const same = values.findLast(({ text }) => kindOf(text) === kind) ?? last;
  return same.tag === last.tag && attributeText(same, 'type') === attributeText(last, 'type') ? last : same;
}

function patternsAmong(elements: readonly XmlNode[]): Patterns | undefined {
  const keyed = elements.filter(({ byKeys }) => byKeys);
  const values = keyed.filter(({ textOnly }) => textOnly);
  // An empty element does not show where its value would stand.
  const last = values.findLast(({ valueNode, text }) => valueNode ?? text) ?? keyed.at(-1);
  if (!last) return undefined;
  const group = groupPatternOf(keyed.filter(({ text }) => text === undefined));
  const byKind = new Map<string, Pattern>();
  return {
    isFlat: values.length > 0 || !group,
    group,
    forValue(text) {
      if (values.length === 0 && group?.members) return group.members.forValue(text);
      const kind = kindOf(text);
      const pattern = byKind.get(kind) ?? patternOf(modelFor(kind, values, last), values);
      byKind.set(kind, pattern);
      return pattern;
    },
  };
}

/** For a document that has no neighbour to show: `<entry key="k">x</entry>`. */
export function firstPatterns([key]: readonly string[]): Patterns | undefined {
  if (key === undefined) return undefined;
  const pattern: Pattern = { tag: 'entry', slots: [{ tag: key, isAttribute: true, holds: 'key' }], inline: false };
  return { isFlat: true, group: undefined, forValue: () => pattern };
}

function once<T>(work: (node: XmlNode) => T): (node: XmlNode) => T {
  const known = new WeakMap<XmlNode, T>();
  return (node) => {
    if (!known.has(node)) known.set(node, work(node));
    return known.get(node) as T;
  };
}

/** The patterns of a parent's own keyed elements. */
export const ownPatterns = once(({ elements }) => patternsAmong(elements));

const grandchildPatterns = once(({ elements }) => patternsAmong(elements.flatMap((child) => child.elements)));

/** How new keys are written in `parent`, if as keyed elements. One that is empty follows its siblings, or else its parent. */
export function patternsIn(parent: XmlNode, keys: readonly string[]): Patterns | undefined {
  if (keys.length === 0) return undefined;
  const own = ownPatterns(parent);
  const around = parent.parent;
  if (own || !around) return own;
  if (!around.parent) return parent.elements.length === 0 ? firstPatterns(keys) : undefined;
  if (parent.children?.some(({ cancelled }) => !cancelled)) return undefined;
  const outer = ownPatterns(around);
  return grandchildPatterns(around) ?? (outer?.isFlat && parent.byKeys ? outer : undefined);
}
