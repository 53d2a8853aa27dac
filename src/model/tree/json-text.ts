// Scans JSON as text. No pattern here repeats a group, as that overflows the stack on a string of some megabytes.

/** Every number that JavaScript would spell otherwise has a fraction, an exponent or many digits, or is `-0`. */
const MAYBE_RESPELLED = /\d[.eE]|\d{16}|-0/;

/** The offset after the string whose opening quote stands at `start`. */
export function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return text.length;
}

/**
 * Takes the numbers out of valid JSON as they are written, and leaves the index of each in its place.
 * Gives `undefined` if parsing would lose the spelling of none.
 */
export function liftNumbers(text: string): { json: string; numbers: string[] } | undefined {
  if (!MAYBE_RESPELLED.test(text)) return undefined;
  const token = /"|-?\d[\d.eE+-]*/g;
  const numbers: string[] = [];
  let json = '';
  let done = 0;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (found[0] === '"') {
      token.lastIndex = endOfString(text, found.index);
      continue;
    }
    json += text.slice(done, found.index) + String(numbers.length);
    numbers.push(found[0]);
    done = token.lastIndex;
  }
  if (numbers.every((digits) => String(Number(digits)) === digits)) return undefined;
  return { json: json + text.slice(done), numbers };
}
