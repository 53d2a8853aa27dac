// Saving and watching.
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import Conf from 'conf';
import Conf16 from 'conf16';
import { ProfileManager } from 'varistore';
import { folder, interleaved, median, timed, workload } from './work.mjs';

const { schema, jsonSchema, file } = workload();
const NAME = 'App.group0.value0';

function bareSave(bytes) {
  const descriptor = fs.openSync(join(folder, 'bare.tmp'), 'w');
  fs.writeSync(descriptor, bytes);
  fs.fsyncSync(descriptor);
  fs.closeSync(descriptor);
  fs.renameSync(join(folder, 'bare.tmp'), join(folder, 'bare.xml'));
  const parent = fs.openSync(folder, 'r');
  fs.fsyncSync(parent);
  fs.closeSync(parent);
}

export async function save() {
  const path = file('xml');
  const manager = new ProfileManager({ schema, profiles: [path] });
  const config = manager.configuration;
  file('json', 'conf');
  const conf = new Conf({ cwd: folder, configName: 'conf', schema: jsonSchema });
  (await import('node:events')).setMaxListeners(0, conf.events);
  for (const name of config.names()) {
    config.find(name).onChange(() => {});
    conf.onDidChange(name, () => {});
  }
  const bytes = fs.readFileSync(path);
  let count = 0;
  const saving = timed(() => (config.set(NAME, ++count), manager.save()));
  const savingSync = timed(() => (config.set(NAME, ++count), manager.saveSync()));
  const [ours, sync, bare] = await interleaved(1000, [saving, savingSync, timed(() => bareSave(bytes))]);
  const [besideConf, theirs] = await interleaved(50, [saving, timed(() => conf.set(NAME, ++count))]);
  const floor = 'bare write, fsync, rename, folder sync';
  return [
    {
      work: 'set and `save()`, a handler on every variable',
      beside: 'conf 15 with 200 listeners',
      unit: 'ms',
      ours: besideConf,
      theirs,
      most: 0.5,
    },
    { work: 'the same', beside: floor, unit: 'ms', ours, theirs: bare, most: 3 },
    { work: 'the same with `saveSync()`', beside: floor, unit: 'ms', ours: sync, theirs: bare, most: 2 },
    ...(await plainSave('xml', floor)),
    ...(await plainSave('json', floor)),
  ];
}

/** With no handlers, beside conf as most use it. */
async function plainSave(format, floor) {
  const path = file(format, 'plain');
  const manager = new ProfileManager({ schema, profiles: [path] });
  file('json', 'conf16');
  const conf = new Conf16({ cwd: folder, configName: 'conf16', cache: true });
  const bytes = fs.readFileSync(path);
  let count = 0;
  const [ours, bare, theirs] = await interleaved(600, [
    timed(() => (manager.configuration.set(NAME, ++count), manager.saveSync())),
    timed(() => bareSave(bytes)),
    timed(() => conf.set(NAME, ++count)),
  ]);
  return [
    { work: `set and \`saveSync()\`, ${format.toUpperCase()}`, beside: floor, unit: 'ms', ours, theirs: bare, most: 2 },
    { work: 'the same', beside: 'conf 16', unit: 'ms', ours, theirs },
  ];
}

export async function watch() {
  const path = file('xml');
  const text = fs.readFileSync(path, 'utf8');
  const manager = new ProfileManager({ schema, profiles: [path], watch: true });
  const alive = setInterval(() => {}, 60_000);
  const samples = [];
  for (let count = 0; count < 41; count++) {
    await pause(count === 0 ? 500 : 30);
    const { promise, stop } = nextChange(manager.configuration.find(NAME));
    samples.push(await timed(() => (fs.writeFileSync(path, text.replace('42', count)), promise))());
    stop();
  }
  // The median second, as the engine tidies its heap once a while after the edits.
  const idle = async () => {
    const [cpu] = await interleaved(11, [
      async () => {
        const before = process.cpuUsage();
        await pause(1000);
        const { user, system } = process.cpuUsage(before);
        return (user + system) / 1000;
      },
    ]);
    return cpu;
  };
  const watching = await idle();
  await manager.close();
  const closed = await idle();
  clearInterval(alive);
  return [
    {
      work: 'outside edit to handler',
      beside: ".NET's default delay",
      unit: 'ms',
      ours: median(samples),
      theirs: 250,
      most: 0.1,
    },
    { work: 'CPU of an idle process with a watcher', unit: 'ms a second', ours: watching },
    { work: 'the same with none', unit: 'ms a second', ours: closed },
  ];
}

function nextChange(variable) {
  let stop;
  const promise = new Promise((resolve) => (stop = variable.onChange(resolve)));
  return { promise, stop };
}

export async function burst() {
  const manager = new ProfileManager({ schema, profiles: [file('xml')], autosave: true });
  let ours = 0;
  manager.on('save', () => ours++);
  for (let count = 0; count < 1000; count++) await (manager.configuration.set(NAME, count), pause(1));
  await manager.close();
  return [{ work: '1,000 sets a millisecond apart, with autosave', unit: 'writes', ours, most: 3 }];
}
