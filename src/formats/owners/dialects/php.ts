import { matchAt, restOfLine, skipBack } from '../../lines.js';
import { type Escapes, type Owner, plainHeader, type Reading, unescaped } from '../owner.js';

const ESCAPES: Escapes = { '"': '"', '\\': '\\', $: '$' };
/** A quote that ends its line closes the text even after a backslash, as in `"C:\php\"`. */
const QUOTED = /(?:"([^"\\]*(?:\\(?!"(?:[\r\n]|$)).[^"\\]*)*\\?)"|'([^']+)')(?=[ \t]*(?:[;\r\n]|$))/sy;
const SWITCH = /^(?:on|off|yes|no|true|false)$/i;
/** Operators and quotes, reserved words that do not stand alone, and constants. */
const COMPUTED = /[|&~!^()="']|\$(?:\{|$)|(?:^|\s)(?:on|off|yes|no|true|false|none|null)(?:\s|$)|\b(?:PHP|M)_[A-Z]/i;
const ERROR_LEVELS = /^[~( ]*E_[A-Z_]+(?:[ |&~^()]+E_[A-Z_]+)*\)*$/;

function readValue(source: string, start: number): Reading {
  const [all, double, single = ''] = matchAt(QUOTED, source, start) ?? [];
  if (all) {
    const doubt = double?.replace(/\\./gs, '_').includes('${') ? 'PHP puts a variable in place of "${"' : undefined;
    return { text: double === undefined ? single : unescaped(double, ESCAPES), end: start + all.length, doubt };
  }
  const [line = ''] = restOfLine(source, start).split(';', 1);
  const text = line.slice(0, skipBack(' \t', line, line.length));
  const isComputed = COMPUTED.test(text) && !SWITCH.test(text);
  const doubt = isComputed ? 'PHP works this value out as an expression; here it is read as it stands' : undefined;
  return { text, end: start + text.length, doubt };
}

export const php: Owner = {
  name: 'PHP',
  comments: ';',
  equals: ' = ',
  readHeader: (line) => (/^\[[^\]]*["'$\\;]/.test(line) ? undefined : plainHeader(line)),
  // Its own names are in lower case, and keep their dots: `date.timezone`.
  group: /^[A-Z][^.]*(?=\.)/,
  sharesKeys: true,
  key: /(?!(?:on|off|yes|no|true|false|none|null)(?![\w.-]))[\w.-]+(?:\[\])?/iy,
  separator: /[ \t]*=[ \t]*/y,
  readValue,
  spellings(text, { written }) {
    // In quotes these would be a text, and no longer what they mean.
    const keepsMeaning = /^(?:On|Off|true|false)$/.test(text) || (SWITCH.test(text) && SWITCH.test(written));
    if (ERROR_LEVELS.test(text) || keepsMeaning) return [text];
    const quoted = [`"${text}"`, `'${text}'`, `"${text.replace(/["\\$]/g, '\\$&')}"`];
    const mayBeOther =
      SWITCH.test(text) || /\$|\b[A-Z]+_[A-Z]|\b(?:NAN|INF|SID|STDIN|STDOUT|STDERR)\b|\s\s|[^ -~]/.test(text);
    return mayBeOther || /^["']/.test(written) ? quoted : [text, ...quoted];
  },
  repeatable: /^(?:zend_)?extension$/,
  hasBrackets: true,
};
