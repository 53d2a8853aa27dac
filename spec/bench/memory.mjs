// Reads, sets and handlers.
import { effect, signal } from '@preact/signals-core';
import { Configuration, Dispatcher, ProfileManager } from 'varistore';
import { bytesPerLostName, copiesKept, FORMATS } from '../integration/heap/reloads.mjs';
import { folder, heapUsed, interleaved, timed, workload } from './work.mjs';

const TIMES = 1_000_000;
const { schema, file } = workload();
const load = () => new ProfileManager({ schema, profiles: [file('xml')], onProblem() {} }).configuration;

export async function get() {
  const config = load();
  // Property keys are interned, as the literals in a program are.
  const literal = Object.keys(Object.fromEntries(config.names().map((name) => [name])));
  const built = literal.map((name) => name.split('.').join('.'));
  const rows = [];
  for (const [kind, names] of Object.entries({ 'literal names': literal, 'names built at run time': built })) {
    const map = new Map(names.map((name) => [name, config.get(name)]));
    let found = 0;
    const [ours, theirs] = await interleaved(21, [
      timed(() => {
        for (let at = 0; at < TIMES; at++) if (config.get(names[at % 200]) === 42) found++;
      }),
      timed(() => {
        for (let at = 0; at < TIMES; at++) if (map.get(names[at % 200]) === 42) found++;
      }),
    ]);
    if (found === 0) throw new Error('nothing was read');
    rows.push({ work: `\`config.get\`, ${kind}`, beside: '`Map.get`', unit: 'ns', ours, theirs, most: 1.5 });
  }
  return rows;
}

/** A contestant that sets a variable with one handler. */
function setting(config) {
  const variable = config.find('App.group0.value0');
  let heard;
  variable.onChange((value) => void (heard = value));
  return timed(() => {
    for (let at = 1; at <= TIMES; at++) variable.set(at);
    if (heard !== TIMES) throw new Error('the handler was not called');
  });
}

export async function set() {
  const peer = signal(0);
  let heard;
  effect(() => void (heard = peer.value));
  const [ours, theirs] = await interleaved(21, [
    setting(load()),
    timed(() => {
      for (let at = 1; at <= TIMES; at++) if (Number.isInteger(at) && at >= 0 && at <= 1e9) peer.value = at;
      if (heard !== TIMES) throw new Error('the effect was not run');
    }),
  ]);
  const work = '`variable.set`, range check, one handler';
  return [{ work, beside: '@preact/signals-core', unit: 'ns', ours, theirs, most: 1 }];
}

export async function crowd() {
  const crowded = new Configuration(workload(10_000).schema);
  for (const name of crowded.names().slice(1)) crowded.find(name).onChange(() => {});
  for (let at = 1; at < 1000; at++) crowded.section(`App.group${at}`).onChange(() => {});
  const [ours, theirs] = await interleaved(21, [setting(crowded), setting(new Configuration(schema))]);
  return [
    {
      work: 'the same among 10,000 variables with handlers and sections',
      beside: 'among 200',
      unit: 'ns',
      ours,
      theirs,
    },
  ];
}

export async function handlers() {
  const variable = load().find('App.group0.value0');
  const cycle = (count) => async () => {
    globalThis.gc();
    return timed(() => {
      const dispatchers = Array.from({ length: count }, () => new Dispatcher({ take() {} }).map(variable, 'take'));
      for (const dispatcher of dispatchers) dispatcher.dispose();
    })();
  };
  const [ours, theirs] = await interleaved(11, [cycle(100_000), cycle(10_000)]);
  return [{ work: 'attach and dispose 100,000 handlers', beside: '10,000', unit: 'ms', ours, theirs, most: 15 }];
}

export function heap() {
  const count = 10_000;
  const paths = ['xml', 'json', 'ini'].map((format) => [format, workload(count).file(format)]);
  // Code that is compiled at first need is not to be counted.
  for (const [format] of paths) new ProfileManager({ schema, profiles: [file(format)] });
  // All that is measured stays here, so that freeing one thing cannot hide the cost of the next.
  const kept = [];
  const bytesOf = (make) => {
    heapUsed();
    const before = heapUsed();
    kept.push(make());
    return (heapUsed() - before) / count;
  };
  const rows = [{ work: 'heap per variable: its schema', unit: 'bytes', ours: bytesOf(() => workload(count).schema) }];
  for (const [format, path] of paths) {
    const ours = bytesOf(() => new ProfileManager({ schema: kept[0], profiles: [path] }));
    rows.push({
      work: `heap per variable: the manager, with its ${format.toUpperCase()} file`,
      unit: 'bytes',
      ours,
      most: 1024,
    });
  }
  if (kept.slice(1).some(({ problems }) => problems.length > 0)) throw new Error('a file was not read');
  return rows;
}

export async function reloads() {
  const copies = [];
  for (const format of Object.keys(FORMATS)) copies.push(await copiesKept(folder, format, { typed: true }));
  return [
    {
      work: 'kept after 60 reloads that each change a text, in the worst format',
      unit: 'copies of the file',
      ours: Math.max(...copies),
      most: 2,
    },
    {
      work: 'kept of a name that has left, in a host and its mirror',
      unit: 'bytes',
      ours: await bytesPerLostName(folder, { typed: false }),
      most: 50,
    },
    {
      work: 'the same of a `member` whose key has left',
      unit: 'bytes',
      ours: await bytesPerLostName(folder, { typed: true }),
      most: 50,
    },
  ];
}
