import type { Problem } from '../model/problem.js';

export const WORDS = {
  settings: 'Settings',
  search: 'Search settings',
  onlyChanged: 'Changed',
  layer: 'Settings to edit',
  groups: 'Groups',
  general: 'General',
  nothing: 'No settings match',
  found: 'Settings found: {count}',
  default: 'Default',
  changed: 'Changed by you',
  from: 'From {source}',
  overridden: 'Overridden by {source}',
  runtime: 'a change that you made',
  locked: 'Locked by {source}',
  readOnly: 'Cannot be changed here',
  restart: 'Needs a restart',
  deprecated: 'Deprecated: {message}',
  reset: 'Reset {title}',
  unset: 'Not set',
  none: 'None',
  noneOf: '{title}: none',
  exact: '{title}, as a number',
  add: 'Add',
  addTo: 'Add to {title}',
  item: '{title} {number}',
  key: 'Name',
  field: '{title}: {field}',
  remove: 'Remove {title}',
  up: 'Move {title} up',
  down: 'Move {title} down',
  notJson: 'This is not valid JSON.',
  empty: 'Must be filled in.',
  badKey: 'Each entry needs a name of its own.',
  inherited: 'This entry comes from other settings, and cannot be removed here.',
};

/** All that the element says. A name in braces, as in `From {source}`, is filled in. */
export type PreferencesWords = Readonly<typeof WORDS> & {
  /** Words a refused value, from the problem's `code` and `details`. Returning nothing leaves it in English. */
  readonly refusal?: (problem: Problem) => string | undefined;
};

/** Gives one of the words, filled in. */
export type Say = (word: keyof typeof WORDS, values?: Readonly<Record<string, string | number>>) => string;

export function sayer(words: Partial<PreferencesWords> = {}): Say {
  return (word, values) => {
    const text = words[word] ?? WORDS[word];
    return values ? text.replace(/\{(\w+)\}/g, (whole, name: string) => String(values[name] ?? whole)) : text;
  };
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `Net.proxyURL` gives "Proxy URL", and `max_size` "Max size". */
export function titleOf(name: string): string {
  const last = name.slice(name.lastIndexOf('.') + 1);
  const spaced = last.replace(/([\p{Ll}\d])(?=\p{Lu})|(\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, '$& ').replace(/[_-]+/g, ' ');
  return capitalized(spaced.replace(/ \p{Lu}\p{Ll}/gu, (start) => start.toLowerCase()).trim()) || name;
}

/** A profile's name without its folders. */
export function shortName(profile: string): string {
  return profile.replace(/.*[\\/](?=.)/s, '');
}
