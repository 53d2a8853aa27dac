// What a new process pays, and what a bundle weighs.
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { folder, interleaved, newProcess, workload } from './work.mjs';

const { schema, jsonSchema, file } = workload();
const NAME = 'App.group0.value0';
const quoted = JSON.stringify;
const importOf = (name) => `await import('${import.meta.resolve(name)}')`;

/** The schema as a program would spell it. */
const spelled = (spellings) => quoted(schema).replace(/\{"type":"(\w+)"\}/g, (_, type) => spellings[type]);

function ours(path) {
  const types = spelled({
    integer: 'v.integer({ default: 0, min: 0, max: 1e9 })',
    string: "v.string({ default: '' })",
    boolean: 'v.boolean({ default: false })',
  });
  return newProcess(`const { ProfileManager, v } = ${importOf('varistore')};
    const value = new ProfileManager({ schema: ${types}, profiles: [${quoted(path)}] }).configuration.get('${NAME}')`);
}

function convict(path) {
  const types = spelled({
    integer: "{ format: 'nat', default: 0 }",
    string: "{ format: String, default: '' }",
    boolean: '{ format: Boolean, default: false }',
  });
  return newProcess(`const { default: convict } = ${importOf('convict')};
    const value = convict(${types}).loadFile(${quoted(path)}).validate().get('${NAME}')`);
}

function conf(name, options) {
  return newProcess(`const { default: Conf } = ${importOf(name)};
    const value = new Conf(${quoted({ cwd: folder, configName: 'conf', ...options })}).get('${NAME}')`);
}

export async function start() {
  const json = file('json', 'conf');
  const [fromJson, fromXml, byConvict, byConf16, byConf15] = await interleaved(15, [
    ours(json),
    ours(file('xml')),
    convict(json),
    conf('conf16', { cache: true }),
    conf('conf', { schema: jsonSchema }),
  ]);
  const row = (work, ours, beside, theirs, most) => ({ work, unit: 'ms', ours, beside, theirs, most });
  return [
    row('a new process: import, load JSON, first `get`', fromJson, 'convict', byConvict, 1),
    row('the same', fromJson, 'conf 16 with no schema', byConf16),
    row('the same from XML', fromXml, 'convict, from JSON', byConvict, 1.3),
    row('the same from XML', fromXml, 'conf 15 with a JSON Schema', byConf15, 0.35),
  ];
}

export async function element() {
  const program = newProcess(
    `const { ProfileManager } = ${importOf('varistore')};
    const { copyFileSync } = await import('node:fs');
    const path = ${quoted(file('xml', 'grown'))};
    copyFileSync(${quoted(file('xml'))}, path);
    const manager = new ProfileManager({ profiles: [path] });
    const value = Number(manager.configuration.get('${NAME}'));
    const [first, second] = ['App.first', 'App.second'].map((name) => {
      const before = performance.now();
      manager.configuration.set(name, 'new');
      manager.saveSync();
      return performance.now() - before;
    });
    const result = first - second`,
    'result',
  );
  const [ours] = await interleaved(15, [program]);
  return [{ work: "a process's first save, of a new XML element, less its second", unit: 'ms', ours, most: 20 }];
}

export function bundle() {
  const { outputFiles } = buildSync({
    entryPoints: [fileURLToPath(new URL('../../examples/main-job.mjs', import.meta.url))],
    bundle: true,
    minify: true,
    platform: 'node',
    format: 'esm',
    write: false,
  });
  return [
    { work: 'a minified bundle of the main job', unit: 'KB', ours: outputFiles[0].contents.length / 1000, most: 1100 },
  ];
}
