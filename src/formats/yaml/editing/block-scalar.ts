// Texts that are written as indented lines, below a `|` or a `>`.
import type { CST } from 'yaml';
import libraries from '../../libraries.cjs';
import { matchAt, REST_OF_LINE, skip, skipBack } from '../../lines.js';
import { columnOf } from './layout.js';
import type { YamlNode } from '../node.js';
import { isPrintable, type Place } from '../scalars.js';

const HEADER = /([|>])([-+\d]*)/y;

/** Where its last line ends. Blank lines below it are its own only where they add to its text. */
export function endOfBlockScalar(text: string, token: CST.BlockScalar): number {
  const headerEnd = skip(REST_OF_LINE, text, token.offset);
  const last = token.props.at(-1);
  if (last?.type !== 'newline') return headerEnd;
  const end = last.offset + last.source.length + token.source.length;
  if (matchAt(HEADER, text, token.offset)?.[2]?.includes('+'))
    return end - (/(?:\r\n?|\n)$/.exec(text.slice(end - 2, end))?.[0].length ?? 0);
  // A last line of spaces is text if it has more of them than the indentation.
  const endsInSpaces = /\n[ \t]+\n?$/.test(libraries.yaml().CST.resolveAsScalar(token).value.slice(-200));
  return skip(REST_OF_LINE, text, Math.max(headerEnd, skipBack(endsInSpaces ? '\r\n' : ' \r\n', text, end)));
}

/** In folded lines, one line end between two lines that are not indented reads as a space. */
function unfolded(body: string): string {
  return body.replace(/^[^ \t\n].*\n+(?=[^ \t\n])/gm, '$&\n');
}

/** How a block scalar is laid out. */
export interface BlockForm {
  /** `|` or `>`, and the marks after it. */
  readonly style: string;
  readonly marks: string;
  /** The column of its key or dash, and how much further its lines are indented. */
  readonly outer: number;
  readonly step: number;
}

export function blockFormOf(text: string, node: YamlNode, unit: number): BlockForm {
  const [, style = '|', marks = ''] = matchAt(HEADER, text, node.valueStart) ?? [];
  const outer = columnOf(text, node.start);
  const given = /\d/.exec(marks)?.[0];
  const old = /[\r\n]( +)[^ \r\n]/.exec(text.slice(node.valueStart, node.end))?.[1]?.length;
  return { style, marks, outer, step: given ? Number(given) : (old ?? outer + unit) - outer };
}

/** The header and the lines of a block scalar, unless the text cannot be written as one. */
export function writeBlockScalar(
  value: string,
  { style, marks, outer, step }: BlockForm,
  place: Place,
): { header: string; lines: string } | undefined {
  const body = value.slice(0, skipBack('\n', value, value.length));
  const lineEnds = value.length - body.length;
  const keeps = marks.includes('+') && lineEnds > 0;
  // Readers differ on blank lines with spaces in them, and blank lines below the block must not become its text.
  if (body === '' || /^[ \t]+$/m.test(body) || (lineEnds > 1 && !keeps)) return undefined;
  if (!isPrintable(body.replace(/[\n\t]/g, ''), place)) return undefined;

  const needsStep = /\d/.test(marks) || /^\n*[ \t]/.test(body);
  if (needsStep && step > 9) return undefined;
  const chomping = keeps ? '+' : lineEnds === 0 ? '-' : '';
  const indent = ' '.repeat(outer + step);
  const lines = (style === '>' ? unfolded(body) : body).split('\n').map((line) => `\n${line && indent + line}`);
  return {
    header: style + (needsStep ? String(step) : '') + chomping,
    lines: lines.join('') + '\n'.repeat(Math.max(0, lineEnds - 1)),
  };
}
