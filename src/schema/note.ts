// What a template says of a variable, in the comment above it.
import type { Heading } from './group.js';
import type { Rules } from './type.js';

function inWords({ title, description }: Heading): string {
  return [title, description].filter(Boolean).join(': ');
}

/** One line, as every format has comments of one line. `opened` are the groups that begin with this variable. */
export function noteOf(rules: Rules, opened: readonly Heading[]): string {
  const { description, expected, required, secret } = rules;
  const { title, labels = {}, restart, deprecated, meta } = rules.extras;
  const facts = [
    `${expected}${required ? ', required' : ''}${secret ? ', secret' : ''}${restart ? ', needs a restart' : ''}`,
    ...Object.entries(labels).map(([choice, label]) => `${choice}: ${label}`),
    ...(meta === undefined ? [] : [`meta: ${JSON.stringify(meta)}`]),
  ].join('; ');
  const about = inWords({ title, description });
  const parts = [
    ...opened.map(inWords).map((heading) => heading && `[${heading}]`),
    about ? `${about} (${facts})` : facts,
    deprecated && `DEPRECATED: ${deprecated}`,
  ];
  return parts
    .filter(Boolean)
    .join(' ')
    .replace(/[\s\p{Cc}]+/gu, ' ');
}
