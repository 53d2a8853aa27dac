// What a schema says of a variable or a group for people, beyond what it allows.
import type { Declaration } from '../../index.js';

export type Heading = Pick<Declaration, 'title' | 'description'>;

/** The groups that have a title or a description, by name. That of the whole schema is `''`. */
export type Headings = ReadonlyMap<string, Heading>;

export function inWords({ title, description }: Heading): string {
  return [title, description].filter(Boolean).join(': ');
}

/** A label for each choice. One that has none stands for itself. */
export function labelsOf({ choices, labels }: Declaration): string[] | undefined {
  if (!labels) return undefined;
  return choices?.map(String).map((choice) => (Object.hasOwn(labels, choice) && labels[choice]) || choice);
}

/** One remark for each option that is given. `literal` marks what is no prose. */
export function remarksOn(
  { deprecated, restart, labels, meta }: Declaration,
  literal = (text: string): string => text,
): string[] {
  const labelled = Object.entries(labels ?? {}).map(([choice, label]) => `${literal(choice)} = ${label}`);
  return [
    deprecated === undefined ? '' : `Deprecated: ${deprecated}`,
    restart ? 'Needs a restart' : '',
    labelled.length === 0 ? '' : `Choices: ${labelled.join(', ')}`,
    meta === undefined ? '' : `Meta: ${literal(JSON.stringify(meta))}`,
  ].filter(Boolean);
}

/** The same headings, by the names that their groups have in a file with this root. */
export function underRoot(headings: Headings, root: string | undefined): Headings {
  return new Map([...headings].map(([name, heading]) => [[root, name].filter(Boolean).join('.'), heading]));
}
