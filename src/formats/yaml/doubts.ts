// Valid YAML that may not mean what its author thinks.
import { MAX_WARNINGS } from '../../model/limits.js';
import { type ProblemHandler, warning } from '../../model/problem.js';
import { matchAt } from '../lines.js';
import type { YamlNode } from './node.js';

const NO_BREAK_SPACE = /(?:-|[^\s:]+:)?[\u00A0\u202F]/y;
/** Below 8, octal and decimal agree. */
const OCTAL = /^[-+]?0+[1-7][0-7]+$/;

/** The reason to give where a no-break space starts a text, or follows what was meant as its key or dash. */
export function noBreakSpaceAt(text: string, offset: number): string | undefined {
  if (!matchAt(NO_BREAK_SPACE, text, offset)) return undefined;
  return 'a no-break space is read as text, and only a plain space parts a value from its colon or dash';
}

function doubtOf({ layout, text = '', literal }: YamlNode): string | undefined {
  if (layout !== 'plain') return undefined;
  if (typeof literal !== 'number' || !OCTAL.test(text)) return noBreakSpaceAt(text, 0);
  return 'a number with a leading zero is read as decimal, but as octal in YAML 1.1; drop the zero, start it with 0o, or put it in quotes';
}

export function reportDoubts(root: YamlNode, report: ProblemHandler): void {
  let count = 0;
  const visit = (node: YamlNode): void => {
    const doubt = doubtOf(node);
    if (doubt !== undefined && ++count <= MAX_WARNINGS)
      report(warning('ambiguous-entry', doubt, { line: node.line, column: node.column }));
    node.written?.forEach(visit);
  };
  visit(root);
}
