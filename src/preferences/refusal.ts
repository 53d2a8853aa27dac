// A problem's message is for programmers. This makes it one for the person at the field.
import type { Problem } from '../model/problem.js';
import { capitalized, titleOf } from './words.js';

/** Where the name, and the way to a part of its value, give way to what is wrong. */
const REASON = / (?=(?:must|has|is|failed|could|would|may|cannot) )/;

export function plainWords({ message, name = '' }: Problem): string {
  const sentence = message.replace(/ \((found .*|its value is secret\))$/s, '');
  const afterName = sentence.slice(Math.max(sentence.indexOf(name), 0));
  const start = afterName.startsWith(name) ? afterName.slice(name.length).search(REASON) : -1;
  const path = start < 0 ? '' : afterName.slice(name.length, name.length + start);
  const reason = start < 0 ? sentence : afterName.slice(name.length + start + 1);
  const verdict = /^(?:failed its check|could not be parsed): (.+)/s.exec(reason)?.[1];
  const plain = reason
    .replace(/^must be given, as .*/s, 'must be filled in')
    .replace(/^must be an integer/, 'must be a whole number')
    .replace(/^must be a string (of (.*? characters)|that)/, (_, how: string, length?: string) =>
      length ? `must have ${length}` : `must be a text ${how}`,
    )
    .replace(/^must be a (?:list|record) of (?=.* (?:items|entries)(, or null)?$)/, 'must have ')
    .replace(/, or null$/, '')
    .replace(/(?<=(?:least|most) 1 (?:character|item))s/, '')
    .replace(/^must be a text that matches /, 'must match the pattern ')
    .replace(/^failed its check.*/s, 'is not allowed');
  const field = /\.(\p{L}\w*)$/u.exec(path)?.[1];
  const subject = field && !verdict ? `${titleOf(field)} ` : '';
  const text = subject + (verdict ?? plain.replace(/^(?=is |has )/, subject ? '' : 'this '));
  const nameless = name.includes('.') ? text.replaceAll(name, () => titleOf(name)) : text;
  return capitalized(nameless).replace(/(?<=[\p{L}\d"])$/u, '.');
}
