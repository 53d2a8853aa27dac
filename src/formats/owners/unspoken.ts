import { warning } from '../../model/problem.js';
import type { TextFormat } from '../format.js';
import { ini } from '../ini/index.js';

/** For a syntax that we do not speak. What looks like INI in it is read, and nothing is written. */
export function unspoken(): TextFormat {
  const cause = "the file's name suggests a syntax that varistore does not speak";
  const remedy = 'give fileProfile a format, or the file another name';
  return {
    id: 'unspoken',
    parse(text, context) {
      context.report(warning('ambiguous-entry', `${cause}, so it is read as INI; ${remedy}`, { line: 1, column: 1 }));
      return ini().parse(text, context);
    },
    edit() {
      throw new Error(`${cause}; ${remedy}`);
    },
  };
}
