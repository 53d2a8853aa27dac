import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { ProfileManager, v } from '../../../src/index.js';

const rows = (length: number): number[][] => Array.from({ length }, () => []);

it('refuses a save that would leave no room to read a long list that is in use', () => {
  const folder = mkdtempSync(join(tmpdir(), 'varistore-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'a.json');
  const text = JSON.stringify({ first: [], second: rows(390_000) });
  writeFileSync(file, text);
  const table = v.list(v.list(v.integer()), { default: [] });
  const manager = new ProfileManager({ schema: { first: table, second: table }, profiles: [file], onProblem() {} });

  manager.configuration.set('first', rows(20_000));
  expect(() => manager.saveSync()).toThrow('first cannot be saved: the profile has more than the limit of 400,000');
  expect(readFileSync(file, 'utf8') === text).toBe(true);

  manager.configuration.set('first', rows(2));
  manager.saveSync();
  expect(manager.problems).toEqual([]);
}, 60_000);
