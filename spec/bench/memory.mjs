// Reads, sets and handlers.
import { effect, signal } from '@preact/signals-core';
import { Configuration, Dispatcher, ProfileManager } from 'varistore';
import { heapUsed, interleaved, timed, workload } from './work.mjs';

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

export async function set() {
  const heard = [0, 0, 0];
  const variable = load().find('App.group0.value0');
  variable.onChange((value) => void (heard[0] = value));
  const theirs = signal(0);
  effect(() => void (heard[1] = theirs.value));
  const crowded = new Configuration(workload(10_000).schema);
  for (const name of crowded.names()) crowded.find(name).onChange((value) => void (heard[2] = value));
  for (let at = 1; at < 1000; at++) crowded.section(`App.group${at}`).onChange(() => {});
  const setting = (target) =>
    timed(() => {
      for (let at = 1; at <= TIMES; at++) target.set(at);
    });
  const [ours, signals, among] = await interleaved(21, [
    setting(variable),
    timed(() => {
      for (let at = 1; at <= TIMES; at++) if (Number.isInteger(at) && at >= 0 && at <= 1e9) theirs.value = at;
    }),
    setting(crowded.find('App.group0.value0')),
  ]);
  if (heard.some((value) => value !== TIMES)) throw new Error('a handler was not called');
  return [
    {
      work: '`variable.set`, range check, one handler',
      beside: '@preact/signals-core',
      unit: 'ns',
      ours,
      theirs: signals,
      most: 1,
    },
    {
      work: 'the same among 10,000 variables with handlers and sections',
      beside: 'among 200',
      unit: 'ns',
      ours: among,
      theirs: ours,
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
  const path = workload(10_000).file('xml');
  load();
  const before = heapUsed();
  const manager = new ProfileManager({ schema: workload(10_000).schema, profiles: [path] });
  const ours = (heapUsed() - before) / manager.configuration.names().length;
  return [{ work: 'heap per variable, with its schema and XML file', unit: 'bytes', ours, most: 1024 }];
}
