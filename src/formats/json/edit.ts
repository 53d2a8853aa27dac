// Turns a plan into splices of a JSON text.
import { fromJson, type Scalar } from '../../model/data.js';
import { firstKey } from '../../model/names.js';
import { spell } from '../../model/spelling.js';
import { entryOf } from '../../model/tree/tree.js';
import { keepNulls, shaped } from '../planner/dotted-keys.js';
import { nest } from '../planner/nest.js';
import type { NewEntry } from '../planner/new-entry.js';
import { commentsAbove, commentsBeside, endBefore } from '../planner/extent.js';
import type { EditContext } from '../format.js';
import { indentAt, lineEndNear, skipBack } from '../lines.js';
import { type Abilities, type Addition, byPlace, type Plan } from '../planner/plan.js';
import { firstLines, insertion, linesBelow, removal, type Splice } from '../splice.js';
import type { JsonNode } from './read.js';
import { cutKey, type Style, writeMember, writeString, writeValue } from './write.js';

const COMMENTS_ON_LINE = /(?:[ \t]*\/\*.*?\*\/)*[ \t]*(?:\/\/.*)?/y;

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;

export const abilities: Abilities<JsonNode> = {
  holdsText: () => true,
  holdsMembers: (node) => node.children !== undefined || node.literal === null,
  repeats: () => false,
  canRename: (node) => node.parent?.form !== 'list',
  hasWholeName: () => false,
  extentOf(text, { parent, start, end, comma }) {
    const gap = endBefore(parent?.children ?? [], start) ?? parent?.valueStart ?? 0;
    const above = commentsAbove(text, gap, start, COMMENT);
    const hasCommaApart = comma !== undefined && text.slice(end, comma).trim() !== '';
    const after = comma === undefined || hasCommaApart ? end : comma + 1;
    return { above, body: { start, end }, beside: above && commentsBeside(text, after, COMMENTS_ON_LINE) };
  },
  nestsItems: true,
  replacesInPlace: true,
};

/** VS Code reads the settings of a language, such as `[go]`, only from an object of dotted keys. */
function isLanguage(key: string): boolean {
  return /^\[.+\]$/.test(key);
}

function cutLanguage(key: string): number {
  return isLanguage(firstKey(key)) ? key.indexOf('.') : -1;
}

function shapedIn(parent: JsonNode, newEntries: readonly NewEntry[]): readonly NewEntry[] {
  if (parent.form !== 'list' && isLanguage(parent.key)) return nest(newEntries, cutLanguage);
  return shaped(parent, newEntries, {
    list: 'a JSON array',
    cut: (key, newEntry, group) => (isLanguage(group) ? -1 : cutKey(key, newEntry, group)),
    cutFlat: cutLanguage,
  });
}

/** The new entry in the JSON type that the entry has, where its value allows that. */
function inTypeOf(node: JsonNode, newEntry: NewEntry): NewEntry {
  const { value, opaque } = newEntry;
  if (value === undefined || value === null || opaque || node.text === undefined) return newEntry;
  const text = spell(value, node.text);
  const retyped = node.literal === undefined ? text : fromJson(text);
  const fits =
    node.literal === undefined || (typeof retyped === typeof node.literal && JSON.stringify(retyped) === text);
  const readsBack = fits && (newEntry.readsBack?.(entryOf('', retyped)) ?? true);
  return readsBack ? { ...newEntry, value: retyped as Scalar } : newEntry;
}

export class JsonEditor {
  readonly #text: string;
  readonly #plan: Plan<JsonNode>;
  readonly #style: Style;
  readonly #splices: Splice[] = [];

  constructor(text: string, root: JsonNode, plan: Plan<JsonNode>, { canEncode }: EditContext) {
    const [first] = root.children ?? [];
    const colon = first && text.slice(first.keyEnd, first.valueStart);
    this.#text = text;
    this.#plan = plan;
    this.#style = {
      unit: first ? indentAt(text, first.start) : '  ',
      colon: colon !== undefined && /^ ?: ?$/.test(colon) ? colon : ': ',
      canEncode,
    };
  }

  splices(): Splice[] {
    keepNulls(this.#plan);
    const { values, removed, renamed, added } = this.#plan;
    for (const [node, key] of renamed)
      this.#splices.push({ start: node.start, end: node.keyEnd, text: writeString(key, this.#style) });
    for (const [node, newEntry] of values) this.#setValue(node, inTypeOf(node, newEntry));
    for (const parent of new Set([...added.keys(), ...[...removed].map((node) => node.parent)])) {
      if (!parent) continue;
      const additions = added.get(parent) ?? [];
      if (parent.children) {
        this.#rearrange(parent, parent.children, additions);
      } else {
        const newEntries = additions.map(({ newEntry }) => newEntry);
        this.#setValue(parent, { key: '', kind: 'group', children: shapedIn(parent, newEntries) });
      }
    }
    return this.#splices;
  }

  #withLineEnds(text: string, near: number): string {
    return text.includes('\n') ? text.replaceAll('\n', lineEndNear(this.#text, near)) : text;
  }

  #styleAt(indent: string | undefined): Style {
    return indent === undefined ? { ...this.#style, unit: undefined } : this.#style;
  }

  #setValue(node: JsonNode, newEntry: NewEntry): void {
    const indent = indentAt(this.#text, node.start);
    // A text with no schema keeps the digits that it was given: 1.50 is not 1.5.
    const isNumber =
      typeof node.literal === 'number' &&
      !newEntry.opaque &&
      !newEntry.readsBack &&
      typeof newEntry.value === 'string' &&
      /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(newEntry.value);
    const text = isNumber ? newEntry.value : writeValue(newEntry, indent ?? '', this.#styleAt(indent));
    this.#splices.push({ start: node.valueStart, end: node.end, text: this.#withLineEnds(text, node.end) });
  }

  /** Removes and adds members, and then sees to it that each has a comma just if it needs one. */
  #rearrange(parent: JsonNode, members: readonly JsonNode[], additions: readonly Addition<JsonNode>[]): void {
    const { removed } = this.#plan;
    const hasTrailingComma = members.at(-1)?.comma !== undefined;
    const kept = members.filter((member) => !removed.has(member));
    const last = kept.at(-1);
    const keptBefore = new Map<JsonNode, JsonNode | undefined>();
    const followed = new Set(additions.map(({ after }) => after));
    members.reduce<JsonNode | undefined>((before, member) => {
      const standing = removed.has(member) ? before : member;
      if (followed.has(member)) keptBefore.set(member, standing);
      return standing;
    }, undefined);
    const anchored = additions.map(({ newEntry, after, before }) => ({
      newEntry,
      after: before ? undefined : after ? keptBefore.get(after) : last,
    }));
    const places = byPlace(anchored);
    const lastNeedsComma = hasTrailingComma || places.some(({ after }) => after === last);

    for (const member of members)
      if (removed.has(member))
        this.#remove(member, last !== undefined && member === members.at(-1) && !hasTrailingComma);
    if (last?.comma !== undefined && !lastNeedsComma) this.#splices.push(this.#commaRemoval(last.comma));
    if (last && last.comma === undefined && lastNeedsComma) this.#splices.push(insertion(last.end, ','));
    for (const { after, newEntries } of places) {
      this.#insert(parent, after, shapedIn(parent, newEntries), hasTrailingComma || after !== last);
    }
  }

  #commaRemoval(comma: number): Splice {
    return indentAt(this.#text, comma) === undefined
      ? { start: comma, end: comma + 1, text: '' }
      : removal(this.#text, comma, comma + 1);
  }

  #remove({ start, end, comma }: JsonNode, isLast: boolean): void {
    const text = this.#text;
    const isApart = comma !== undefined && text.slice(end, comma).trim() !== '';
    if (isApart) this.#splices.push(this.#commaRemoval(comma));
    const splice = removal(text, start, comma === undefined || isApart ? end : comma + 1);
    // On one line, the space before the closing bracket stays, and that after the comma before goes.
    const closesLine = isLast && indentAt(text, start) === undefined;
    this.#splices.push(closesLine ? { start: skipBack(' \t', text, start), end, text: '' } : splice);
  }

  /** The indentation of the first members. A list of scalars has none, unless its brackets are on two lines. */
  #firstIndent(parent: JsonNode, newEntries: readonly NewEntry[], outer: string | undefined): string | undefined {
    const { unit } = this.#style;
    const isPlainList =
      parent.form === 'list' &&
      newEntries.every(({ kind }) => kind === 'scalar') &&
      !/[\r\n]/.test(this.#text.slice(parent.valueStart, parent.end));
    return outer === undefined || unit === undefined || isPlainList ? undefined : outer + unit;
  }

  #insert(parent: JsonNode, after: JsonNode | undefined, newEntries: readonly NewEntry[], endsInComma: boolean): void {
    const text = this.#text;
    const sibling = after ?? parent.children?.[0];
    const { colon } = this.#style;
    const outer = parent.parent ? indentAt(text, parent.start) : '';
    const indent = sibling ? indentAt(text, sibling.start) : this.#firstIndent(parent, newEntries, outer);
    const write = parent.form === 'list' ? writeValue : writeMember;
    const parts = newEntries.map((newEntry) => (indent ?? '') + write(newEntry, indent ?? '', this.#styleAt(indent)));
    const space = colon === ':' ? '' : ' ';
    const block = parts.join(indent === undefined ? `,${space}` : ',\n') + (endsInComma ? ',' : '');
    const at = after ? Math.max(after.end, (after.comma ?? 0) + 1) : parent.valueStart + 1;
    if (indent !== undefined && !sibling) this.#splices.push(firstLines(text, at, parent.end - 1, block, outer ?? ''));
    else if (indent !== undefined) this.#splices.push(linesBelow(text, at, COMMENTS_ON_LINE, block));
    else if (after) this.#splices.push(insertion(at, space + block));
    else this.#splices.push(insertion(sibling?.start ?? at, block + (sibling && endsInComma ? space : '')));
  }
}
