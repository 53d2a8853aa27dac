// New YAML, in the style of the file.
import type { NewEntry } from '../planner/new-entry.js';
import { columnOf } from './layout.js';
import type { YamlNode } from './node.js';
import { type Place, writeLiteral, writeString } from './scalars.js';

export interface Style extends Place {
  /** How far a mapping is indented under its key. */
  readonly unit: number;
  /** How far a sequence is, which may be not at all. */
  readonly listUnit: number;
}

/** A key that is longer needs a `?` before it. */
const LONGEST_KEY = 1000;

/** How far the first block of this form is indented under its key. */
function stepOf(text: string, node: YamlNode, form: YamlNode['form']): number | undefined {
  if (node.layout !== 'block') return undefined;
  if (node.keySpan && node.form === form) return columnOf(text, node.valueStart) - columnOf(text, node.start);
  for (const child of node.written ?? []) {
    const step = stepOf(text, child, form);
    if (step !== undefined) return step;
  }
  return undefined;
}

export function styleOf(text: string, root: YamlNode, canEncode: Place['canEncode']): Style {
  const unit = stepOf(text, root, undefined) ?? 2;
  return { unit, listUnit: stepOf(text, root, 'list') ?? unit, inFlow: false, canEncode };
}

/** Whether it takes lines of its own in a block. */
export function hasLines({ kind, children }: NewEntry): boolean {
  return kind !== 'scalar' && children.length > 0;
}

/** A value on one line. */
export function writeInline({ kind, value = null, digits, children }: NewEntry, place: Place): string {
  if (kind !== 'scalar') {
    const parts = children.map((child) => writeInFlow(child, kind === 'list', place)).join(', ');
    return kind === 'list' ? `[${parts}]` : `{${parts}}`;
  }
  const breaksFlow = place.inFlow && /^[^"'].*[,[\]{}]/.test(digits ?? '');
  if (digits !== undefined && !breaksFlow) return digits;
  if (value === null) return 'null';
  return typeof value === 'string' ? writeString(value, place) : writeLiteral(value);
}

/** An item or a member of a flow collection. */
export function writeInFlow(newEntry: NewEntry, isItem: boolean, { canEncode }: Place): string {
  const place = { inFlow: true, canEncode };
  if (isItem) return writeInline(newEntry, place);
  const key = writeString(newEntry.key, place);
  return `${key.length > LONGEST_KEY ? '? ' : ''}${key}: ${writeInline(newEntry, place)}`;
}

/** The members or items of a value, as whole lines under a key that stands in `column`. */
export function writeBelow({ kind, children }: NewEntry, column: number, style: Style): string {
  const inner = column + (kind === 'list' ? style.listUnit : style.unit);
  return ' '.repeat(inner) + writeBlock(children, kind === 'list', inner, style);
}

function writeInBlock(newEntry: NewEntry, isItem: boolean, column: number, style: Style): string {
  const { kind, children } = newEntry;
  if (isItem)
    return `- ${hasLines(newEntry) ? writeBlock(children, kind === 'list', column + 2, style) : writeInline(newEntry, style)}`;
  const key = writeString(newEntry.key, style);
  const lead = key.length > LONGEST_KEY ? `? ${key}\n${' '.repeat(column)}:` : `${key}:`;
  return lead + (hasLines(newEntry) ? `\n${writeBelow(newEntry, column, style)}` : ` ${writeInline(newEntry, style)}`);
}

/** Items or members in `column`. The first line has no indentation, and the last no line end. */
export function writeBlock(newEntries: readonly NewEntry[], areItems: boolean, column: number, style: Style): string {
  return newEntries.map((newEntry) => writeInBlock(newEntry, areItems, column, style)).join(`\n${' '.repeat(column)}`);
}
