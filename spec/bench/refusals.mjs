// Saves that cannot be made in full.
import fs from 'node:fs';
import { join } from 'node:path';
import { ProfileManager, v } from 'varistore';
import { folder, interleaved } from './work.mjs';

const LIMIT = 16 * 2 ** 20;

/** JSON and YAML hold every value, so only the size of a file makes them refuse one. */
const UNHELD = { xml: 'a\0b', ini: 'a\nb', toml: 'a\ud800', env: 'a\0b' };

const keysOf = (count, start) => Array.from({ length: count }, (_, at) => start + at);
const schemaOf = (keys) => ({ App: Object.fromEntries(keys.map((key) => [key, v.string({ default: '' })])) });

/** The milliseconds of a save that must refuse so many values. */
function refusing(manager, count) {
  const start = performance.now();
  try {
    manager.saveSync();
  } catch ({ problems }) {
    const time = performance.now() - start;
    manager.revert();
    if (problems.length === count) return time;
  }
  throw new Error(`the save did not refuse ${count} values`);
}

function tenthUnheld(format, count) {
  const keys = keysOf(count, 'key');
  const manager = new ProfileManager({ schema: schemaOf(keys), profiles: [join(folder, `${count}.${format}`)] });
  for (const key of keys) manager.configuration.set(`App.${key}`, 'old');
  manager.saveSync();
  let round = 0;
  return () => {
    round++;
    keys.forEach((key, at) => manager.configuration.set(`App.${key}`, at % 10 === 5 ? UNHELD[format] : `new ${round}`));
    return refusing(manager, count / 10);
  };
}

function atTheLimit(format, [head, tail]) {
  const path = join(folder, `full.${format}`);
  fs.writeFileSync(path, head + 'x'.repeat(LIMIT - Buffer.byteLength(head + tail)) + tail);
  const keys = keysOf(20, 'new');
  const manager = new ProfileManager({ schema: schemaOf(['text', ...keys]), profiles: [path] });
  return () => {
    for (const key of keys) manager.configuration.set(`App.${key}`, 'value');
    return refusing(manager, keys.length);
  };
}

export async function refusals() {
  const rows = [];
  for (const format of Object.keys(UNHELD)) {
    const [ours, theirs] = await interleaved(3, [tenthUnheld(format, 2000), tenthUnheld(format, 200)]);
    const work = `a save of 2,000 values to .${format}, a tenth of them refused`;
    rows.push({ work, beside: '200 values', unit: 'ms', ours, theirs, most: 15 });
  }
  const full = { json: ['{"App": {"text": "', '"}}\n'], xml: [`<App><text>${'é'.repeat(999)}`, '</text></App>\n'] };
  for (const [format, ends] of Object.entries(full)) {
    const [ours] = await interleaved(1, [atTheLimit(format, ends)]);
    rows.push({ work: `refusing 20 new keys for a .${format} file of 16 MiB`, unit: 'ms', ours, most: 1000 });
  }
  return rows;
}
