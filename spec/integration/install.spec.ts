// The package as users get it. These tests install from the npm registry.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { file, scratch } from '../support/files.js';
import { root } from '../support/processes.js';

// Without what `npm run` sets for this project, which would follow npm into the others.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
);
const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe', timeout: 280_000 });

const MAIN_JOB = `(async () => {
  const schema = { App: { port: v.integer({ default: 1 }), name: v.string() } };
  const alive = setTimeout(() => {}, 60_000);
  for (const format of ['xml', 'json', 'ini']) {
    const profiles = [fileProfile(process.argv[2] + '/new/a.' + format, { encoding: 'koi8-r' })];
    const watching = new ProfileManager({ schema, profiles, watch: true });
    const heard = new Promise((resolve) => watching.configuration.find('App.port').onChange(resolve));
    const manager = new ProfileManager({ schema, profiles });
    manager.configuration.update({ 'App.port': 2, 'App.name': 'я' });
    await manager.save();
    console.log(format, await heard, watching.configuration.get('App.name'), manager.configuration instanceof Configuration);
    await watching.close();
  }
  clearTimeout(alive);
})();`;
const PROGRAMS = {
  'import.mjs': `import { fileProfile, ProfileManager, v } from 'varistore'; import { Configuration } from 'varistore/core';\n${MAIN_JOB}`,
  'require.cjs': `const { fileProfile, ProfileManager, v } = require('varistore'); const { Configuration } = require('varistore/core');\n${MAIN_JOB}`,
};

let work: string;
let packed: { filename: string; files: { path: string }[] };
const at = (...parts: string[]) => join(work, ...parts);

function install(folder: string, what: string) {
  file('package.json', '{}', at(folder));
  for (const [name, code] of Object.entries(PROGRAMS)) file(name, code, at(folder));
  run(at(folder), 'npm', 'install', '--prefer-offline', what);
}

/** Also fails on a warning, such as that a library could not be loaded and the file is polled. */
function expectMainJob(node: string, program: string) {
  expect(run(work, 'sh', '-c', '"$@" 2>&1', 'sh', node, '--no-warnings', program, scratch())).toBe(
    'xml 2 я true\njson 2 я true\nini 2 я true\n',
  );
}

function expectCommand(...command: [string, ...string[]]) {
  const path = file('a.xml', '<A><n>1</n></A>');
  run(work, ...command, 'set', 'A.n', '2', '-p', path);
  expect(run(work, ...command, 'get', 'A.n', '-p', path)).toBe('2\n');
  expect(run(work, ...command, '--version')).toBe(`${manifest.version}\n`);
}

beforeAll(() => {
  work = mkdtempSync(join(tmpdir(), 'varistore-'));
  // From a copy, since packing builds, and other tests are using this checkout's build.
  const sources = run(root, 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trim().split('\n');
  mkdirSync(at('repository'));
  for (const source of sources) cpSync(join(root, source), at('repository', source));
  const git = (...args: string[]) =>
    run(at('repository'), 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  git('init', '-q');
  git('add', '.');
  git('commit', '-qm', 'All');
  run(at('repository'), 'ln', '-s', join(root, 'node_modules'));
  const report = run(at('repository'), 'npm', 'pack', '--json', '--pack-destination', work);
  [packed] = Object.values(JSON.parse(report)) as [typeof packed];
  install('tarball', at(packed.filename));
  return () => rmSync(work, { recursive: true });
});

describe('the tarball', () => {
  it('holds only what users need', () => {
    const others = packed.files.map(({ path }) => path).filter((path) => !/^dist\/.*\.(c?js|d\.ts)$/.test(path));
    expect(others.sort()).toEqual(['LICENSE', 'README.md', 'dist/THIRD-PARTY-NOTICES.md', 'package.json']);
  });

  it('passes publint and arethetypeswrong', () => {
    const tool = (name: string, ...args: string[]) => run(root, join(root, 'node_modules/.bin', name), ...args);
    expect(tool('publint', 'run', at(packed.filename), '--strict')).toContain('All good');
    expect(tool('attw', at(packed.filename), '--profile', 'esm-only', '--no-definitely-typed')).toContain(
      'varistore/core',
    );
  });

  it.each(['20', '22', '24'])(
    'runs on Node %s, by import, by require and as a command',
    { timeout: 300_000 },
    (major) => {
      install(`node${major}`, `node@${major}`);
      const node = at(`node${major}`, 'node_modules/node/bin/node');
      expect(run(work, node, '--version')).toMatch(new RegExp(`^v${major}\\.`));
      for (const program of Object.keys(PROGRAMS)) expectMainJob(node, at('tarball', program));
      expectCommand(node, at('tarball/node_modules/.bin/varistore'));
    },
  );

  it.each(['cjs', 'esm'] as const)(
    'runs inside an esbuild bundle in %s format, with no node_modules beside it',
    (format) => {
      const banner = {
        js:
          format === 'esm'
            ? "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);"
            : '',
      };
      const bundle = (entry: string) => {
        const outfile = join(scratch(), format === 'esm' ? 'bundle.mjs' : 'bundle.cjs');
        buildSync({
          entryPoints: [at('tarball', entry)],
          outfile,
          bundle: true,
          platform: 'node',
          format,
          banner,
          logLevel: 'error',
        });
        return outfile;
      };
      for (const program of Object.keys(PROGRAMS)) expectMainJob(process.execPath, bundle(program));
      expectCommand(process.execPath, bundle(join('node_modules/varistore', manifest.bin.varistore)));
    },
  );
});

it('installs from a git URL', { timeout: 300_000 }, () => {
  install('git', `git+${pathToFileURL(at('repository'))}`);
  for (const program of Object.keys(PROGRAMS)) expectMainJob(process.execPath, at('git', program));
  expectCommand(at('git/node_modules/.bin/varistore'));
});
