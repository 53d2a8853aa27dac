// A JSON file of 2 MB, most of which is a declared list of 24,000 objects.
import fs from 'node:fs';
import { join } from 'node:path';
import Conf from 'conf16';
import { ProfileManager, v } from 'varistore';
import { folder, interleaved, timed } from './work.mjs';

const item = v.object({ id: v.integer(), name: v.string(), on: v.boolean(), size: v.number() });
const schema = { count: v.integer({ default: 0 }), items: v.list(item) };
const items = Array.from({ length: 24_000 }, (_, id) => ({ id, name: `item ${id}`, on: id % 2 === 0, size: id / 4 }));

function file(name) {
  const path = join(folder, `${name}.json`);
  fs.writeFileSync(path, JSON.stringify({ count: 0, items }, undefined, '\t'));
  return path;
}

async function memoryInUse() {
  // What is only weakly held goes once the current task has ended.
  await new Promise(setImmediate);
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 2 ** 20;
}

export async function large() {
  const [path] = ['ours', 'theirs'].map(file);
  const ours = () => new ProfileManager({ schema, profiles: [path], strict: true });
  const theirs = () => new Conf({ cwd: folder, configName: 'theirs', cache: true });
  const loads = await interleaved(21, [
    timed(() => ours().configuration.get('items')),
    timed(() => theirs().get('items')),
  ]);

  const before = await memoryInUse();
  const manager = ours();
  const kept = (await memoryInUse()) - before;

  const conf = theirs();
  let count = 0;
  const saves = await interleaved(41, [
    timed(() => (manager.configuration.set('count', ++count), manager.saveSync())),
    timed(() => conf.set('count', ++count)),
  ]);
  const size = fs.statSync(path).size / 2 ** 20;
  return [
    { work: 'a 2 MB file: load', beside: 'conf 16', unit: 'ms', ours: loads[0], theirs: loads[1], most: 1.5 },
    {
      work: 'a 2 MB file: save one integer',
      beside: 'conf 16',
      unit: 'ms',
      ours: saves[0],
      theirs: saves[1],
      most: 0.5,
    },
    { work: 'a 2 MB file: memory kept', beside: 'its size', unit: 'MiB', ours: kept, theirs: size, most: 10 },
  ];
}
