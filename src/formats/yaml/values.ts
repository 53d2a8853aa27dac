// Gives an entry another value where it stands.
import { readBoolean, spell } from '../../model/spelling.js';
import { REST_OF_LINE, skip, skipBack, SPACES } from '../lines.js';
import type { NewEntry } from '../planner/new-entry.js';
import { blockFormOf, writeBlockScalar } from './editing/block-scalar.js';
import type { YamlEditor } from './editing/editor.js';
import { columnOf, lineBelow, nextLine } from './editing/layout.js';
import { isFlow, type YamlNode } from './node.js';
import { literalOf, type Place, withPointOf, writeLiteral, writeString } from './scalars.js';
import { hasLines, keptSpelling, writeBelow, writeBlock, writeInline } from './editing/write.js';

const BLOCK_HEADER = /[|>][-+\d]*/y;

/** Whether a text of no declared type is a number or a boolean like the one that it replaces. */
function isLike(text: string, old: string): boolean {
  if (typeof literalOf(old) === 'number') return typeof literalOf(text) === 'number' && !/^[-+]?0\d/.test(text);
  const isWord = (word: string): boolean => /^[a-z]+$/i.test(word) && readBoolean(word) !== undefined;
  return isWord(old) && isWord(text);
}

/** A value on one line, in the type, spelling and quotes of the entry, where it allows that. */
function inStyleOf(text: string, node: YamlNode, newEntry: NewEntry, place: Place): string {
  const { value, opaque, readsBack, isDeclared } = newEntry;
  if (value === undefined || value === null || keptSpelling(newEntry) !== undefined)
    return writeInline(newEntry, place);
  const old = node.text ?? '';
  const quote = node.layout === 'quoted' ? text.charAt(node.valueStart) : '';
  if (typeof value === 'string') {
    const keepsType = !isDeclared && node.spelling === old && isLike(value, old);
    return keepsType ? withPointOf(old, value) : writeString(value, place, quote);
  }
  if (opaque) return writeLiteral(value, typeof node.literal === typeof value ? old : '');
  const fits = (spelled: string, literal?: number | boolean | null): boolean =>
    readsBack?.({ key: '', text: spelled, literal }) ?? true;
  if (quote && !node.tag && fits(spell(value, old))) return writeString(spell(value, old), place, quote);
  const spelled = writeLiteral(value, old);
  return fits(spelled, literalOf(spelled)) ? spelled : writeLiteral(value);
}

function fitsTag(name: string, newEntry: NewEntry): boolean {
  const { kind, value } = newEntry;
  if (kind !== 'scalar') return name === (kind === 'list' ? 'seq' : 'map');
  if (keptSpelling(newEntry) !== undefined) return false;
  if (typeof value === 'number') return name === 'float' || (name === 'int' && Number.isSafeInteger(value));
  if (typeof value === 'string') return name === 'str' || (name === 'binary' && /^(?:\s*[\w+/=]{4})*\s*$/.test(value));
  return name === 'bool' && typeof value === 'boolean';
}

/** Takes the old value out, and puts `inline` on the line of its key. A comment on that line stays. */
function replaceValue(editor: YamlEditor, node: YamlNode, inline: string, lines = ''): void {
  const { text } = editor;
  const { layout, head, valueStart, end } = node;
  const spaced = inline && ` ${inline}`;
  const endOfLine = (offset: number): number => skip(REST_OF_LINE, text, offset);
  if (layout === 'lines') {
    editor.replace(inline ? valueStart : head, skip(BLOCK_HEADER, text, valueStart), inline);
    editor.replace(endOfLine(valueStart), end, lines);
  } else if (layout === 'block' && endOfLine(head) < valueStart) {
    editor.replace(head, head, spaced);
    editor.replace(endOfLine(head), endOfLine(end), '');
  } else if (layout === 'empty') {
    const hasColon = node.lead !== undefined || !node.keySpan;
    const colon = isFlow(node.parent) ? ':' : `\n${' '.repeat(columnOf(text, node.start))}:`;
    editor.replace(head, head, (hasColon ? '' : colon) + spaced);
  } else editor.replace(inline ? valueStart : skipBack(' \t\r\n', text, valueStart), end, inline);
}

function setLines(editor: YamlEditor, node: YamlNode, newEntry: NewEntry): void {
  const { text, style } = editor;
  const column = columnOf(text, node.start);
  const isItem = node.parent?.form === 'list';
  const isBare = node.head === node.lead && node.layout !== 'lines' && node.layout !== 'block';
  if (isItem && isBare && text[skip(SPACES, text, node.end)] !== '#') {
    editor.replace(
      node.head,
      node.end,
      ` ${writeBlock(newEntry.children, newEntry.kind === 'list', column + 2, style)}`,
    );
    return;
  }
  replaceValue(editor, node, '');
  const at = node.layout === 'empty' ? lineBelow(text, node) : nextLine(text, node.end);
  editor.addLines(node, at, writeBelow(newEntry, column, isItem ? { ...style, unit: 2, listUnit: 2 } : style));
}

export function setValue(editor: YamlEditor, node: YamlNode, newEntry: NewEntry): void {
  const { text, style } = editor;
  const { tag, layout } = node;
  const place = { ...style, inFlow: isFlow(node.parent) };
  if (tag && !fitsTag(tag.name, newEntry)) editor.replace(skipBack(' \t', text, tag.start), tag.end, '');
  const staysFlow = place.inFlow || (layout === 'flow' && node.written?.length !== 0);
  const { value } = newEntry;
  const block =
    layout === 'lines' &&
    typeof value === 'string' &&
    writeBlockScalar(value, blockFormOf(text, node, style.unit), place);
  if (block) replaceValue(editor, node, block.header, block.lines);
  else if (hasLines(newEntry) && !staysFlow) setLines(editor, node, newEntry);
  else replaceValue(editor, node, inStyleOf(text, node, newEntry, place));
}
