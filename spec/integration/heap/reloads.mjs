// What a long run of reloads leaves in the heap. It needs `--expose-gc`. The benchmark and the tests both use it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileProfile, ProfileManager, v } from 'varistore';
import { connect, serve } from 'varistore/bridge';

/** Weak references are cleared, and their entries removed, only in later turns. */
export async function settledHeap() {
  for (let round = 0; round < 2; round++) {
    await setImmediate();
    globalThis.gc();
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** A writable one has the code that saves loaded a second later, which would count as kept. */
const onlyRead = (path) => fileProfile(path, { readonly: true });

const lines = (pairs, line) => pairs.map(([key, text]) => line(key, text)).join('\n');

/** Flat files of texts, after a comment. */
export const FORMATS = {
  json: (pairs, note) => `/* ${note} */ ${JSON.stringify(Object.fromEntries(pairs))}`,
  xml: (pairs, note) => `<!-- ${note} --><r>${lines(pairs, (key, text) => `<${key}>${text}</${key}>`)}</r>`,
  ini: (pairs, note) => `; ${note}\n${lines(pairs, (key, text) => `${key} = ${text}`)}`,
  env: (pairs, note) => `# ${note}\n${lines(pairs, (key, text) => `${key}=${text}`)}`,
  yaml: (pairs, note) => `# ${note}\n${lines(pairs, (key, text) => `${key}: ${text}`)}`,
  toml: (pairs, note) => `# ${note}\n${lines(pairs, (key, text) => `${key} = "${text}"`)}`,
  properties: (pairs, note) => `# ${note}\n${lines(pairs, (key, text) => `${key}=${text}`)}`,
};

const anything = { '~standard': { version: 1, vendor: 'test', validate: (value) => ({ value }) } };
const KINDS = [
  () => v.string(),
  () => v.json(),
  () => v.list(v.string(), { separator: ',' }),
  () => v.union([v.integer(), v.string()]),
  () => v.standard(anything),
  () => v.custom({ parse: (text) => ({ text }), format: ({ text }) => text }),
  // Its text is refused, and the problem is kept.
  () => v.integer({ default: 0 }),
];

/** How many more copies of the file there are after reloads that each change another text. */
export async function copiesKept(folder, format, { typed, reloads = 60, size = 500_000 }) {
  const path = join(folder, `texts.${format}`);
  const keys = Array.from({ length: reloads }, (_, at) => `the_long_name_of_key_${at}`);
  const note = 'x'.repeat(size);
  const write = (changed) => {
    const pairs = keys.slice(0, changed).map((key, at) => [key, `the long text of value ${at}`]);
    writeFileSync(path, FORMATS[format](pairs, note));
  };
  const types = Object.fromEntries(keys.map((key, at) => [key, KINDS[at % KINDS.length]()]));
  const schema = typed ? (format === 'xml' ? { r: types } : types) : undefined;
  const problems = [];
  write(reloads);
  const manager = new ProfileManager({
    schema,
    profiles: [onlyRead(path)],
    onProblem: (found) => problems.push(found),
  });
  write(1);
  manager.reload();
  const before = await settledHeap();
  for (let changed = 2; changed <= reloads; changed++) {
    write(changed);
    manager.reload();
  }
  const kept = (await settledHeap()) - before;
  const last = manager.configuration.get(`${format === 'xml' ? 'r.' : ''}${keys[0]}`);
  if (last !== 'the long text of value 0') throw new Error(`the file was not read: ${problems[0]?.message}`);
  return kept / size;
}

/** Bytes kept for each name that has come and gone, in a host, its mirror, and the Variables that were asked for. */
export async function bytesPerLostName(folder, { typed, reloads = 40, names = 500 }) {
  const path = join(folder, 'names.json');
  const keysOf = (round) => Array.from({ length: names }, (_, at) => `group${round}_${at}.key`);
  const write = (round) =>
    writeFileSync(path, JSON.stringify({ all: Object.fromEntries(keysOf(round).map((key) => [key, 'text'])) }));
  const schema = typed ? { all: v.record(v.string()) } : undefined;
  write(0);
  const manager = new ProfileManager({ schema, profiles: [onlyRead(path)] });
  const { port1, port2 } = new MessageChannel();
  serve(manager.configuration, port1);
  const mirror = await connect(port2, schema);
  const read = (config, key) => (typed ? config.find('all').member(key).value : config.find(`all.${key}`).value);
  let before;
  for (let round = -10; round < reloads; round++) {
    if (round === 0) before = await settledHeap();
    write(round);
    manager.reload();
    const keys = keysOf(round);
    while (read(mirror, keys[0]) !== 'text') await setImmediate();
    for (const config of [manager.configuration, mirror])
      if (!keys.every((key) => read(config, key) === 'text')) throw new Error('a name was not read');
    await setImmediate();
    globalThis.gc();
  }
  const kept = (await settledHeap()) - before;
  port1.close();
  return manager.problems.length > 0 ? Infinity : kept / (reloads * names);
}
