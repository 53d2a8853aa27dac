// For a longer search: SEED=7 RUNS=5000 npx vitest run --project unit spec/conf/differential
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.js';
import { firstDifference } from './compare.js';
import { scenario } from './scenarios.js';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 100);

test('gives the results, errors, events and data of conf 16', { timeout: 1200 * numRuns }, () => {
  const folder = scratch();
  const property = fc.property(scenario, (life) => {
    expect(firstDifference(life, mkdtempSync(join(folder, 'run-')))).toBeUndefined();
  });
  fc.assert(property, { seed, numRuns });
});
