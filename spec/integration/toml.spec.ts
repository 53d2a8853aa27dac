// TOML files that other programs own, as Python's reader of TOML 1.0 sees them after a save.
import { execFileSync } from 'node:child_process';
import { v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../support/files.js';

const SCRIPT = 'import json, sys, tomllib; print(json.dumps(tomllib.load(open(sys.argv[1], "rb")), default=repr))';
const inPython = (path: string) => JSON.parse(execFileSync('python3', ['-c', SCRIPT, path], { encoding: 'utf8' }));
const copyOf = (name: string) => file(name, read(`${import.meta.dirname}/../fixtures/${name}`));

it('edits a Cargo.toml', () => {
  const path = copyOf('cargo.toml');
  const expected = inPython(path);
  const schema = {
    'cargo-features': v.list(v.string()),
    package: { description: v.string(), license: { workspace: v.boolean() } },
    dependencies: v.json(),
    bin: v.list(v.object({ name: v.string() }), { key: 'name' }),
    profile: { dev: { debug: v.integer() } },
  };
  const { manager, config } = open({ schema, profiles: [path] });
  const description = 'Tides\n"""\x1b😀\\';
  const dependencies = {
    serde: { version: '1.1', features: ['derive', 'rc'], optional: true },
    tokio: { version: '1' },
  };
  config.update({ 'cargo-features': ['x'], 'package.description': description, 'package.license.workspace': true });
  config.update({ dependencies, bin: [{ name: 'tide' }, { name: 'new' }, { name: 'tided' }], 'profile.dev.debug': 1 });
  manager.saveSync();

  Object.assign(expected, {
    'cargo-features': ['x'],
    dependencies,
    bin: [expected.bin[1], { name: 'new' }, expected.bin[0]],
  });
  Object.assign(expected.package, { description, license: { workspace: true } });
  expected.profile.dev = { debug: 1 };
  expect(inPython(path)).toEqual(expected);
  expect(read(path)).toContain('optional = true } # for the cache\ntokio = { version = "1" }\n');
  expect(read(path)).toContain('# The server.\n[[bin]]\nname = "tided"\n');
});

it('edits a pyproject.toml', () => {
  const path = copyOf('pyproject.toml');
  const expected = inPython(path);
  const { manager, config } = open({ profiles: [path] });
  config.update({ 'project.dependencies.2': 'rich', 'project.authors.1.name': 'Al', 'tool.mypy.strict': true });
  config.update({
    'tool.coverage.report.fail_under': 95,
    'tool.tidepool.released': '2025-01-02',
    'tool.tidepool.mode': 384,
  });
  config.reset('tool.ruff.line-length');
  manager.saveSync();

  const { project, tool } = expected;
  project.dependencies.push('rich');
  project.authors.push({ name: 'Al' });
  tool.mypy.strict = true;
  tool.coverage.report.fail_under = 95;
  tool.tidepool = { released: 'datetime.date(2025, 1, 2)', mode: 0o600 };
  delete tool.ruff['line-length'];
  expect(inPython(path)).toEqual(expected);
  expect(read(path)).toMatch(/\{name = "Al"\}\][^]*\n {4}"rich",\n\][^]*= 95\.0\n[^]*= 0o600\n/);
});
