// Random runs of two programs and an editor on the same files, against a plain model of the rules.
// For a longer search: MODEL_SEED=7 MODEL_RUNS=1000 npx vitest run --project unit spec/manager/model/
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { it } from 'vitest';
import { read, scratch } from '../../support/files.js';
import { keyedXml } from '../../support/formats/keyed-xml.js';
import { formats } from '../../support/formats/trees.js';
import {
  acceptWinners,
  expectFilesAsModelled,
  expectMemoryAsFreshRead,
  expectMemoryAsModelled,
  expectNoLeftovers,
  expectSecretsSealed,
} from './invariants.js';
import { operations, reload, round, save } from './operations.js';
import { World } from './world.js';

const seed = Number(process.env.MODEL_SEED ?? 1);
const numRuns = Number(process.env.MODEL_RUNS ?? 20);

async function play(world, { inTurn, steps }) {
  world.log.push(inTurn ? 'in turn:' : 'overlapping:');
  for (const step of steps) {
    const [{ run, mayRead }, program] = [operations[step.operation], world.programs[step.program]];
    world.log.push(`  ${step.program} ${step.operation}`);
    const detail = run(world, program, step);
    if (detail) world.log.push(`${world.log.pop()} ${detail}`);
    if (inTurn) {
      await world.settle();
      if (mayRead) reload(world, program);
      expectFilesAsModelled(world);
      expectMemoryAsModelled(world);
    } else if (step.turns > 0) {
      world.log.push(`  (${step.turns} turns)`);
      for (let turn = 0; turn < step.turns; turn++) await nextTurn();
    }
  }
}

async function comeToRest(world, { inTurn }) {
  world.log.push('both save and reload');
  await world.settle();
  for (const program of world.programs) {
    save(world, program);
    await world.settle();
  }
  if (!inTurn) acceptWinners(world);
  for (const program of world.programs) reload(world, program);
  for (const file of world.opened) file.forgetRivals();
  expectFilesAsModelled(world);
  expectMemoryAsModelled(world);
  await expectMemoryAsFreshRead(world);
  expectNoLeftovers(world);
  if (world.sealing) expectSecretsSealed(world);
}

const setup = fc.record({ spoilt: fc.boolean(), migrating: fc.boolean() });
const rounds = fc.array(round, { minLength: 1, maxLength: 4 });

async function search(format, { sealing, runs }) {
  const parent = scratch();
  const property = fc.asyncProperty(setup, rounds, async (options, all) => {
    const world = new World(format, mkdtempSync(join(parent, 'run-')), { ...options, sealing });
    try {
      for (const each of all) {
        await play(world, each);
        await comeToRest(world, each);
      }
    } catch (cause) {
      const texts = [...world.opened].map(({ path }) => `${path}:\n${read(path)}`);
      throw new Error([JSON.stringify(options), ...world.log, ...texts].join('\n'), { cause });
    } finally {
      await world.close();
      rmSync(world.folder, { recursive: true });
    }
  });
  // Without bias, as it would favour short rounds.
  await fc.assert(property, { seed: seed * formats.length + formats.indexOf(format), numRuns: runs, unbiased: true });
}

it.for([...formats, keyedXml])('loses nothing that two programs share in $name', { timeout: 0 }, (format) =>
  search(format, { sealing: false, runs: numRuns }),
);

// The editor retypes every secret in plain.
it.for([...formats, keyedXml])('nor with sealed secrets in $name', { timeout: 0 }, (format) =>
  search(format, { sealing: true, runs: Math.ceil(numRuns / 3) }),
);
