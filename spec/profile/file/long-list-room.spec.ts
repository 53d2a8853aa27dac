import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../../support/files.js';

const rows = (length: number): number[][] => Array.from({ length }, () => []);

it('refuses a save that would leave no room to read a long list that is in use', () => {
  const text = JSON.stringify({ first: [], second: rows(390_000) });
  const path = file('a.json', text);
  const table = v.list(v.list(v.integer()), { default: [] });
  const { manager } = open({ schema: { first: table, second: table }, profiles: [path] });

  manager.configuration.set('first', rows(20_000));
  expect(() => manager.saveSync()).toThrow('first cannot be saved: the profile has more than the limit of 400,000');
  expect(read(path) === text).toBe(true);

  manager.configuration.set('first', rows(2));
  manager.saveSync();
  expect(manager.problems).toEqual([]);
}, 60_000);
