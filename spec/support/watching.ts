import { type ManagerOptions, v } from 'varistore';
import { expect } from 'vitest';
import { open } from './files.js';

const schema = { A: { first: v.integer({ default: -1 }), n: v.integer({ default: -1 }) } };
export const TEXTS = {
  'a.xml': (n: number) => `<A>\n<first>1</first>\n<n>${n}</n>\n</A>\n`,
  'a.ini': (n: number) => `[A]\nfirst=1\nn=${n}\n`,
};
export const xmlText = TEXTS['a.xml'];

export function watching(path: string, watch: ManagerOptions['watch'] = true) {
  const opened = open({ schema, profiles: [path], watch });
  const heard: unknown[] = [];
  opened.config.on('change', (changes) => heard.push(...changes.map(({ value }) => value)));
  const hears = (value: number) => expect.poll(() => heard.at(-1)).toBe(value);
  return { ...opened, heard, hears };
}
