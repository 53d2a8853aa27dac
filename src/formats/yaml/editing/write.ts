// New YAML, in the style of the file.
import { originOf } from '../../../model/tree/name-index.js';
import { hasValueOf, type NewEntry } from '../../planner/new-entry.js';
import { writeBlockScalar } from './block-scalar.js';
import { columnOf } from './layout.js';
import type { YamlNode } from '../node.js';
import { type Place, writeLiteral, writeString } from '../scalars.js';

export interface Style extends Place {
  /** How far a mapping is indented under its key. */
  readonly unit: number;
  /** How far a sequence is, which may be not at all. */
  readonly listUnit: number;
  /** Whether a block scalar that moves stays one. */
  readonly movesBlocks: boolean;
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
  return { unit, listUnit: stepOf(text, root, 'list') ?? unit, movesBlocks: true, inFlow: false, canEncode };
}

/** Whether it takes lines of its own in a block. */
export function hasLines({ kind, children }: NewEntry): boolean {
  return kind !== 'scalar' && children.length > 0;
}

function storedAs({ source }: NewEntry): YamlNode | undefined {
  return source && (originOf(source) as YamlNode);
}

function fitting(spelling: string | undefined, { inFlow }: Place): string | undefined {
  return inFlow && /^[^"'].*[,[\]{}]/.test(spelling ?? '') ? undefined : spelling;
}

/** A scalar that only moves keeps its spelling, which other readers may take for a date or a boolean. */
export function keptSpelling(newEntry: NewEntry): string | undefined {
  const old = storedAs(newEntry);
  return (old && hasValueOf(newEntry, old) ? old.spelling : undefined) ?? newEntry.digits;
}

function writeKey(newEntry: NewEntry, place: Place): string {
  const old = storedAs(newEntry);
  return fitting(old?.key === newEntry.key ? old.keySpelling : undefined, place) ?? writeString(newEntry.key, place);
}

/** A value on one line. */
export function writeInline(newEntry: NewEntry, place: Place): string {
  const { kind, value = null, children } = newEntry;
  if (kind !== 'scalar') {
    const parts = children.map((child) => writeInFlow(child, kind === 'list', place)).join(', ');
    return kind === 'list' ? `[${parts}]` : `{${parts}}`;
  }
  const kept = fitting(keptSpelling(newEntry), place);
  if (kept !== undefined) return kept;
  if (value === null) return 'null';
  return typeof value === 'string' ? writeString(value, place) : writeLiteral(value);
}

/** An item or a member of a flow collection. */
export function writeInFlow(newEntry: NewEntry, isItem: boolean, { canEncode }: Place): string {
  const place = { inFlow: true, canEncode };
  if (isItem) return writeInline(newEntry, place);
  const key = writeKey(newEntry, place);
  return `${key.length > LONGEST_KEY ? '? ' : ''}${key}: ${writeInline(newEntry, place)}`;
}

/** The members or items of a value, as whole lines under a key that stands in `column`. */
export function writeBelow({ kind, children }: NewEntry, column: number, style: Style): string {
  const inner = column + (kind === 'list' ? style.listUnit : style.unit);
  return ' '.repeat(inner) + writeBlock(children, kind === 'list', inner, style);
}

/** A value with no members or items, after a key or a dash that stands in `column`. */
function writeLeaf(newEntry: NewEntry, column: number, style: Style): string {
  const { value } = newEntry;
  const blockStyle = style.movesBlocks ? storedAs(newEntry)?.blockStyle : undefined;
  if (blockStyle === undefined || typeof value !== 'string') return writeInline(newEntry, style);
  const block = writeBlockScalar(value, { style: blockStyle, marks: '', outer: column, step: style.unit }, style);
  return block ? block.header + block.lines : writeInline(newEntry, style);
}

function writeInBlock(newEntry: NewEntry, isItem: boolean, column: number, style: Style): string {
  const { kind, children } = newEntry;
  if (isItem)
    return `- ${hasLines(newEntry) ? writeBlock(children, kind === 'list', column + 2, style) : writeLeaf(newEntry, column, style)}`;
  const key = writeKey(newEntry, style);
  const lead = key.length > LONGEST_KEY ? `? ${key}\n${' '.repeat(column)}:` : `${key}:`;
  return (
    lead + (hasLines(newEntry) ? `\n${writeBelow(newEntry, column, style)}` : ` ${writeLeaf(newEntry, column, style)}`)
  );
}

/** Items or members in `column`. The first line has no indentation, and the last no line end. */
export function writeBlock(newEntries: readonly NewEntry[], areItems: boolean, column: number, style: Style): string {
  return newEntries.map((newEntry) => writeInBlock(newEntry, areItems, column, style)).join(`\n${' '.repeat(column)}`);
}
