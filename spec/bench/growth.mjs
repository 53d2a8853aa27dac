// Ten times the work must cost at most 15 times as much. A shape prepares `n` of something, and returns the work.
import fs from 'node:fs';
import { join } from 'node:path';
import { MessageChannel } from 'node:worker_threads';
import { Configuration, envProfile, fileProfile, ProfileManager, v, xml } from 'varistore';
import { connect, serve } from 'varistore/bridge';
import { folder } from './work.mjs';

const range = (n, make = (at) => at) => Array.from({ length: n }, (_, at) => make(at));
const keys = (n, make, lead = 'k') => Object.fromEntries(range(n, (at) => [lead + at, make(at)]));
const numbers = (n, lead) => keys(n, (at) => at + 1, lead);
const integers = (n, lead) => keys(n, () => v.integer({ default: 0 }), lead);
const lines = (n, line) => range(n, line).join('');
const ignore = () => undefined;

let files = 0;
function file(name, text) {
  const path = join(folder, String(++files), name);
  fs.mkdirSync(join(path, '..'));
  if (text !== undefined) fs.writeFileSync(path, text);
  return path;
}
const open = (schema, profiles, options) => new ProfileManager({ schema, profiles, onProblem: ignore, ...options });

/** Makes an edit and saves it. */
function saving(manager, edit) {
  return () => (edit(manager.configuration), manager.saveSync());
}

/** For each format: a file whose group `A.g` has `n` keys, and one whose list `A.list` has the given items. */
// prettier-ignore
const FORMATS = {
  JSON: ['a.json', (n) => JSON.stringify({ A: { g: numbers(n) } }, undefined, 2), (list) => JSON.stringify({ A: { list } }, undefined, 2)],
  'one-line JSON': ['a.json', (n) => JSON.stringify({ A: { g: numbers(n) } }), (list) => JSON.stringify({ A: { list } })],
  XML: ['a.xml', (n) => `<A>\n <g>\n${lines(n, (at) => `  <k${at}>1</k${at}>\n`)} </g>\n</A>\n`, (list) => `<A>\n <list>\n${list.map((item) => `  <item>${item}</item>\n`).join('')} </list>\n</A>\n`],
  'XML attributes': ['a.xml', (n) => `<A>\n <g${lines(n, (at) => ` k${at}="1"`)}/>\n</A>\n`],
  'keyed XML': ['a.xml', (n) => `<A>\n <g>\n${lines(n, (at) => `  <entry key="k${at}">1</entry>\n`)} </g>\n</A>\n`, undefined, { format: xml({ keys: ['key'] }) }],
  INI: ['a.ini', (n) => `[A.g]\n${lines(n, (at) => `k${at} = 1\n`)}`, (list) => `[A]\n${list.map((item) => `list[] = ${item}\n`).join('')}`],
  YAML: ['a.yaml', (n) => `A:\n  g:\n${lines(n, (at) => `    k${at}: 1\n`)}`, (list) => `A:\n  list:\n${list.map((item) => `    - ${item}\n`).join('')}`],
  'one-line YAML': ['a.yaml', (n) => `A:\n  g: {${range(n, (at) => `k${at}: 1`).join(', ')}}\n`, (list) => `A:\n  list: [${list.join(', ')}]\n`],
  TOML: ['a.toml', (n) => `[A.g]\n${lines(n, (at) => `k${at} = 1\n`)}`, (list) => `[A]\nlist = [${list.join(', ')}]\n`],
  '.env': ['.env', (n) => lines(n, (at) => `A.g.k${at}=1\n`)],
  '.gitconfig': ['.gitconfig', (n) => `[A "g"]\n${lines(n, (at) => `\tk${at} = 1\n`)}`, (list) => `[A]\n${list.map((item) => `\tlist = ${item}\n`).join('')}`],
  '.properties': ['a.properties', (n) => lines(n, (at) => `A.g.k${at}=1\n`)],
};

function* fileShapes([format, [name, group, list, options]]) {
  const manager = (schema, text) => open(schema, [fileProfile(file(name, text), options)]);
  const grouped = (n, stored) => manager({ A: { g: { ...integers(n), ...integers(n, 'n') } } }, group(stored));
  yield [`${format}: new keys`, 200, (n) => saving(grouped(n, n), (config) => config.set('A.g', numbers(n, 'n')))];
  yield [`${format}: keys removed`, 200, (n) => saving(grouped(n, n), (config) => config.reset('A.g'))];
  if (!list) return;
  const listed = (n, change) => {
    const items = range(n, (at) => at * 2);
    const schema = { A: { list: v.list(v.integer()) } };
    return saving(manager(schema, list(items)), (config) => config.set('A.list', change(items)));
  };
  yield [`${format}: items put between`, 300, (n) => listed(n, (items) => items.flatMap((item) => [item, item + 1]))];
  yield [`${format}: a list reversed`, 300, (n) => listed(n, (items) => items.toReversed())];
}

/** Sets `n` variables of a group that has a handler. */
function underHandler(n, { schema, batch }) {
  const config = new Configuration(schema && { A: schema });
  config.section('A').onChange(ignore);
  const run = () => range(n, (at) => config.set(`A.k${at}`, at + 1));
  return batch ? () => config.batch(run) : run;
}

function underLive(n, nameOf) {
  const config = new Configuration();
  range(n, (at) => config.set(nameOf(at), at));
  const { live } = config.section('A');
  return () => (range(n, (at) => config.reset(nameOf(at))), live);
}

function migrating(n, step) {
  const path = file('a.json', JSON.stringify({ old: numbers(n), A: numbers(n, 'n') }, undefined, 2));
  return () => open(undefined, [path], { migrations: [step], strict: true });
}

/** Half of `2n` groups are shared, each by name, and the mirror sets each in a commit of its own. */
function mirroring(n) {
  const schema = keys(n * 2, () => v.group(integers(1), { check: ignore }));
  const config = new Configuration(schema);
  const names = range(n, (at) => `k${at}.k0`);
  return async () => {
    const { port1, port2 } = new MessageChannel();
    serve(config, port1, { read: names, write: names });
    const mirror = await connect(port2, schema, { onProblem: ignore });
    for (const name of names) mirror.set(name, 1);
    await new Promise((resolve) => config.find(names.at(-1)).onChange(resolve));
    await new Promise((resolve) => (mirror.find(names[0]).onChange(resolve), config.set(names[0], 2)));
    port1.close();
  };
}

function extending(configuration, n) {
  return () => range(n, (at) => configuration.extend({ A: { [`k${at}`]: v.integer() } }));
}

function members(n, type, value, keyOf) {
  const config = new Configuration({ all: type });
  config.set('all', value(0));
  range(n, (at) => config.find('all').member(keyOf(at)).onChange(ignore));
  return () => config.set('all', value(1));
}

const environment = (n) => envProfile({ prefix: 'X_', env: keys(n, () => '1', 'X_A_K') });
const reversed = { encode: (bytes) => bytes.toReversed(), decode: (bytes) => bytes.toReversed() };
const secrets = (n) => ({ A: keys(n, () => v.string({ secret: true })) });
const row = v.object({ id: v.integer(), on: v.integer() });

// prettier-ignore
const SHAPES = [
  ["new names under a section's handler, in a batch", 1000, (n) => underHandler(n, { batch: true })],
  ["sets under a section's handler, in a batch", 1000, (n) => underHandler(n, { schema: integers(n), batch: true })],
  // Each commit gives the handler a new frozen object of the whole group, so these two cannot meet the target.
  ["new names under a section's handler, a snapshot for each", 100, (n) => underHandler(n, {})],
  ["sets under a section's handler, a snapshot for each", 100, (n) => underHandler(n, { schema: integers(n) })],
  ['resets under a live object', 500, (n) => underLive(n, (at) => `A.k${at}`)],
  ['resets under a live object, a group deeper', 500, (n) => underLive(n, (at) => `A.g.k${at}`)],
  ['member handlers on a record', 500, (n) => members(n, v.record(v.integer()), (on) => keys(n, () => on), (at) => `k${at}`)],
  ['member handlers on a list with a key', 200, (n) => members(n, v.list(row, { key: 'id' }), (on) => range(n, (id) => ({ id, on })), (id) => id)],
  ['sets with `to`', 300, (n, to = file('low.json', '{}')) => saving(open({ A: integers(n) }, [to, file('high.json', '{}')]), (config) => range(n, (at) => config.set(`A.k${at}`, 1, { to })))],
  ['a migration that merges two groups', 100, (n) => migrating(n, (old) => old.rename('old', 'A'))],
  ['a migration of many renames', 100, (n) => migrating(n, (old) => range(n, (at) => old.rename(`old.k${at}`, `A.k${at}`)))],
  ['a migration of many reads and sets', 100, (n) => migrating(n, (old) => range(n, (at) => old.set(`old.k${at}`, old.data(`old.k${at}`) * 2)))],
  ['a mirror with a long `read` list', 300, mirroring],
  ['variables in the environment', 300, (n) => () => open({ A: integers(n) }, [environment(n)])],
  ['undeclared variables in the environment', 300, (n) => () => open({ A: integers(n, 'n') }, [environment(n)])],
  ['one extension over an environment', 200, (n, { configuration } = open({ A: {} }, [environment(n)])) => () => configuration.extend({ A: integers(n) })],
  ['extensions, each of which reads the environment', 20, (n) => extending(open({ A: {} }, [environment(n)]).configuration, n)],
  ['one extension over texts with no schema', 300, (n, { configuration } = open(undefined, [environment(n)])) => () => configuration.extend(integers(n, 'A_K'))],
  ['sealed values', 200, (n) => saving(open(secrets(n), [fileProfile(file('a.json', '{}'), { secretCodec: reversed })]), (config) => config.set('A', keys(n, (at) => `secret ${at}`)))],
  ...['json', 'xml', 'ini', 'yaml', 'toml', 'env'].map((format) => [`a template, .${format}`, 200, (n) => () => open({ A: integers(n) }, [fileProfile(file(`a.${format}`), { create: true })])]),
  ...Object.entries(FORMATS).flatMap((format) => [...fileShapes(format)]),
];

/** The mean of some runs, in milliseconds of the processor: waiting for the disk would hide how the work grows. */
async function cost(prepare, n, runs) {
  const works = range(runs, () => prepare(n));
  const start = process.cpuUsage();
  for (const work of works) await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / runs;
}

export async function growth() {
  const rows = [];
  for (const [work, n, prepare] of SHAPES) {
    // The small one is in the middle, so that neither pays for warming up.
    const first = await cost(prepare, n * 10, 1);
    const theirs = await cost(prepare, n, 5);
    const ours = Math.min(first, await cost(prepare, n * 10, 1));
    rows.push({ work: `${work}: ${n * 10}`, beside: String(n), unit: 'ms', ours, theirs, most: 15 });
  }
  return rows;
}
