import { MAX_ENTRIES, tooMany } from '../../model/limits.js';
import { positionOf, skip } from '../lines.js';

const ENDS: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };
const ATTRIBUTE = /[^<>"'=]*=\s*(?:"[^"<]*"|'[^'<]*')/y;

/** Counts elements and attributes before the parser makes an object of each. */
export function requireFewNodes(text: string): void {
  if (text.length <= MAX_ENTRIES) return;
  const opening = /<(?:!--|!\[CDATA\[|\?|(?![/!]))/g;
  let nodes = 0;
  for (let found = opening.exec(text); found; found = opening.exec(text)) {
    const end = ENDS[found[0]];
    if (end) {
      const at = text.indexOf(end, opening.lastIndex);
      if (at < 0) return;
      opening.lastIndex = at;
      continue;
    }
    for (let at = found.index, next = at + 1; next > at; next = skip(ATTRIBUTE, text, (at = next)))
      if (++nodes > MAX_ENTRIES) throw tooMany('entries', positionOf(text, at));
  }
}
