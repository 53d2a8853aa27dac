// Large profiles.
import fs from 'node:fs';
import { join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { ProfileManager } from 'varistore';
import { folder, heapUsed, interleaved, median, timed, workload } from './work.mjs';

async function loadReloadSave({ schema, groups, file }, format) {
  const path = file(format);
  const edited = fs.readFileSync(path, 'utf8').replace('42', '43');
  let manager;
  const before = heapUsed();
  const load = await timed(() => (manager = new ProfileManager({ schema, profiles: [path], strict: true })))();
  const memory = (heapUsed() - before) / 2 ** 20;
  fs.writeFileSync(path, edited);
  const reload = await timed(() => manager.reload())();
  globalThis.gc();
  const save = await timed(() => {
    for (const group of groups) manager.configuration.set(`App.${group}.value0`, 7);
    return manager.save();
  })();
  return { load, reload, save, memory };
}

export async function scale() {
  const sizes = [workload(100_000), workload(10_000)];
  const rows = [];
  for (const format of ['xml', 'json', 'ini']) {
    const samples = sizes.map(() => []);
    for (let round = 0; round < 5; round++)
      for (const [at, size] of sizes.entries()) samples[at].push(await loadReloadSave(size, format));
    for (const [key, work] of Object.entries({
      load: 'load',
      reload: 'reload',
      save: 'save a tenth',
      memory: 'memory',
    })) {
      const [ours, theirs] = samples.map((each) => median(each.map((sample) => sample[key])));
      rows.push({
        work: `${format.toUpperCase()}, 100,000 variables: ${work}`,
        beside: '10,000',
        unit: key === 'memory' ? 'MiB' : 'ms',
        ours,
        theirs,
        most: 15,
      });
    }
  }
  return rows;
}

/** In new processes, as that is where a cache is used. */
export async function cache() {
  const rows = [];
  const cases = ['xml', 'json', 'ini'].flatMap((format) => [20, 200, 10_000].map((count) => [format, count]));
  for (const [format, count] of cases) {
    const path = workload(count).file(format);
    const loading = (options) => {
      const program = join(folder, `cache-${Object.keys(options).length}.mjs`);
      const code = `import { fileProfile, ProfileManager } from '${import.meta.resolve('varistore')}';
        const start = performance.now();
        new ProfileManager({ profiles: [fileProfile(${JSON.stringify(path)}, ${JSON.stringify(options)})], strict: true });
        console.log(performance.now() - start);`;
      fs.writeFileSync(program, code);
      return () => Number(execFileSync(process.execPath, [program]));
    };
    const [ours, theirs] = await interleaved(9, [loading({ cache: join(folder, 'cache') }), loading({})]);
    rows.push({
      work: `${format.toUpperCase()}, ${count.toLocaleString('en')} variables: first load with \`cache\``,
      beside: 'without',
      unit: 'ms',
      ours,
      theirs,
    });
  }
  return rows;
}
