// The one rule for other programs' files: what the owner may read otherwise is a warning, and no save may add one.
import { MAX_WARNINGS } from '../../model/limits.js';
import type { Problem } from '../../model/problem.js';
import type { TextFormat } from '../format.js';

function warningsOf(format: TextFormat, text: string): Problem[] {
  const found: Problem[] = [];
  if (text.trim() !== '') format.parse(text, { report: (problem) => found.push(problem) });
  return found;
}

export function addingNoDoubts(format: TextFormat): TextFormat {
  return {
    ...format,
    parse(text, context) {
      let left = MAX_WARNINGS;
      return format.parse(text, { ...context, report: (problem) => left-- > 0 && context.report(problem) });
    },
    edit(text, changes, context) {
      const edited = format.edit(text, changes, context);
      const after = warningsOf(format, edited);
      const allowed = new Map<string, number>();
      for (const { message } of after.length > 0 ? warningsOf(format, text) : [])
        allowed.set(message, (allowed.get(message) ?? 0) + 1);
      for (const { message } of after) {
        const left = allowed.get(message) ?? 0;
        if (left === 0) throw new Error(message);
        allowed.set(message, left - 1);
      }
      return edited;
    },
  };
}
