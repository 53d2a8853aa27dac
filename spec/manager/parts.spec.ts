// The built package loads its parts at their first use. Each case is a new process.
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { file, read, scratch } from '../support/files.js';
import { root, scriptArguments, start } from '../support/processes.js';

// As an ordinary user. For root, a package in a closed folder reads all its parts at import.
const node = (...args: string[]) =>
  start(process.execPath, ['--import', 'data:text/javascript,process.getuid=()=>1000', ...args]);
const script = (code: string, ...args: string[]) => node(...scriptArguments(code, ...args));
const OPEN = `const schema = { App: { port: v.integer({ default: 1 }) } };
  const manager = new ProfileManager({ schema, profiles: [args[0]], autosave: args[1] === 'autosave' && 60_000 });`;
const FILES = [
  ['a.json', '{ "App": { "port": 42 } }'],
  ['a.xml', '<App><port>42</port></App>'],
  ['a.ini', '[App]\nport = 42\n'],
  ['a.yaml', 'App:\n  port: 42\n'],
  ['a.toml', '[App]\nport = 42\n'],
  ['a.env', 'App.port=42\n'],
  ['a.properties', 'App.port=42\n'],
] as const;

it.each([
  [...FILES[0], []],
  [...FILES[1], ['xml']],
])('reads %s with no library, and no code for editing or other formats', async (name, text, parts) => {
  const code = `${OPEN}
    const { cache } = (await import('node:module')).createRequire(args[0]);
    const loaded = Object.keys(cache).map((path) => /([^/\\\\]+?)(-\\w{8})?\\.\\w+$/.exec(path)[1]);
    console.log(JSON.stringify([manager.configuration.get('App.port'), loaded]));`;
  const { output } = await script(code, file(name, text)).ended;
  expect(JSON.parse(output)).toEqual([42, ['libraries', ...parts]]);
});

it.each(FILES)('loads the code for YAML only if %s is YAML', async (name, text) => {
  const code = `${OPEN}
    const { cache } = (await import('node:module')).createRequire(args[0]);
    console.log(Object.keys(cache).some((path) => /parts.yaml-/.test(path)));`;
  const { output } = await script(code, file(name, text)).ended;
  expect(JSON.parse(output)).toBe(name === 'a.yaml');
});

it.each(FILES)('saves %s at exit, when that is the first save', async (name, text) => {
  const path = file(name, text);
  const code = `${OPEN} manager.configuration.set('App.port', 43); process.exit();`;
  expect(await script(code, path, 'autosave').ended).toMatchObject({ code: 0, errors: '' });
  expect(read(path)).toBe(text.replace('42', '43'));
});

it.each(['saving', 'editing', 'xmlEditing'])(
  'keeps a set unsaved while the part for %s cannot be loaded',
  async (part) => {
    const folder = scratch();
    for (const name of ['dist', 'package.json']) cpSync(join(root, name), join(folder, name), { recursive: true });
    const parts = join(folder, 'dist/parts');
    const hidden = join(
      parts,
      readdirSync(parts).find((name) => name.startsWith(`${part}-`))!,
    );
    const code = `import { renameSync } from 'node:fs';
    import { ProfileManager, v } from './dist/index.js';
    const args = process.argv.slice(2);
    ${OPEN}
    manager.configuration.set('App.port', 43);
    renameSync(args[1], args[1] + '.away');
    await manager.save().catch((error) => console.log(error.code, manager.dirty));
    renameSync(args[1] + '.away', args[1]);
    await manager.save();`;
    const path = file('a.xml', FILES[1][1]);
    const { output } = await node(file('main.mjs', code, folder), path, hidden).ended;
    expect([output, read(path)]).toEqual(['save-failed true\n', '<App><port>43</port></App>']);
  },
);

it.each(FILES)('saves %s after an update has replaced the package under a program that runs on', async (name, text) => {
  const folder = scratch();
  for (const each of ['dist', 'package.json']) cpSync(join(root, each), join(folder, each), { recursive: true });
  cpSync(join(root, 'node_modules/yaml'), join(folder, 'node_modules/yaml'), { recursive: true });
  const code = `import { rmSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { ProfileManager, v } from './dist/index.js';
    const args = process.argv.slice(2);
    ${OPEN}
    const { cache } = createRequire(import.meta.url);
    while (!Object.keys(cache).some((path) => path.includes('saving-'))) await new Promise((go) => setTimeout(go, 20));
    rmSync(args[1], { recursive: true });
    manager.configuration.set('App.port', 43);
    await manager.save();`;
  const path = file(name, text);
  const { errors } = await node(file('main.mjs', code, folder), path, join(folder, 'dist')).ended;
  expect([errors, read(path)]).toEqual(['', text.replace('42', '43')]);
});

it("loads XML's editor for a format that wraps it under another id, and never calls that format's edit", async () => {
  const code = `const { xml } = await import('${pathToFileURL(join(root, 'dist/index.js')).href}');
    const format = { ...xml(), id: 'mine', edit: () => console.log('edited') };
    new ProfileManager({ profiles: [fileProfile(args[0], { format })] });
    const { cache } = (await import('node:module')).createRequire(args[0]);
    const has = (part) => Object.keys(cache).some((path) => path.includes(part));
    while (!has('saving-')) await new Promise((go) => setTimeout(go, 20));
    console.log(has('xmlEditing-'));`;
  expect(await script(code, file('a.xml', FILES[1][1])).ended).toMatchObject({ output: 'true\n', errors: '' });
});

it("names the cause when an encoding's table cannot be loaded, and leaves the file alone", async () => {
  const folder = scratch();
  for (const each of ['dist', 'package.json', 'node_modules/iconv-lite', 'node_modules/safer-buffer'])
    cpSync(join(root, each), join(folder, each), { recursive: true });
  rmSync(join(folder, 'node_modules/iconv-lite/encodings/tables/shiftjis.json'));
  const code = `import { fileProfile, ProfileManager } from './dist/index.js';
    const path = process.argv[2];
    try { fileProfile(path, { encoding: 'shift_jis' }); } catch (error) { console.log(error.message); }
    const manager = new ProfileManager({ profiles: [path], onProblem() {} });
    console.log(manager.problems[0].code);
    manager.configuration.set('App.port', '43');
    await manager.save().catch((error) => console.log(error.problems[1].message));
    manager.revert();`;
  const text = '<?xml version="1.0" encoding="Shift_JIS"?><App><port>42</port></App>';
  const path = file('a.xml', text);
  const { output } = await node(file('main.mjs', code, folder), path).ended;
  expect(output.split('\n')).toEqual([
    expect.stringMatching(/^the code for the encoding "shift_jis" cannot be loaded: .*shiftjis\.json/),
    'unreadable-profile',
    expect.stringMatching(/the encoding "Shift_JIS" cannot be loaded/),
    '',
  ]);
  expect(read(path)).toBe(text);
});
