import fs from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import Real from 'conf16';
import Conf from 'varistore/conf';
import { Player, VIOLATION } from './player.js';
import type { Scenario } from './scenarios.js';

/** Plays a scenario to both in an empty folder, up to the first call at which they differ. */
export function firstDifference(scenario: Scenario, folder: string) {
  const theirs = new Player(Real as unknown as typeof Conf, join(folder, 'theirs'), scenario);
  const ours = new Player(Conf, join(folder, 'ours'), scenario);
  for (const [at, given] of [['restart'], ...scenario.calls, ['store'], ['swap'], ['store']].entries()) {
    const swaps = given[0] === 'swap';
    if (swaps && fs.existsSync(ours.path)) {
      const bytes = fs.readFileSync(ours.path);
      fs.writeFileSync(ours.path, fs.readFileSync(theirs.path));
      fs.writeFileSync(theirs.path, bytes);
    }
    const call = swaps ? ['restart'] : given;
    const seen = { theirs: theirs.play(call), ours: ours.play(call) };
    if (isDeepStrictEqual(seen.theirs, seen.ours)) continue;
    // conf writes a Date where the schema wants an object, and can then not read its file. We refuse that write.
    const isMeant = seen.ours.result === VIOLATION && seen.theirs.result !== VIOLATION && theirs.breaksSchema();
    return isMeant ? undefined : { at, call, ...seen };
  }
  return undefined;
}
