import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { bin, failed, project, succeeded, TYPED } from '../support/command.js';
import { read } from '../support/files.js';
import { root, start } from '../support/processes.js';

describe('the command', () => {
  it('tells its version, and has a line that lets it run by itself', async () => {
    expect(await start(process.execPath, [bin, '--version']).ended).toEqual(succeeded(`${manifest.version}\n`));
    expect(read(bin)).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  it('has help with examples, for itself and for a command', async () => {
    const { run } = project();
    expect(await run('--help')).toEqual(succeeded(expect.stringMatching(/Examples:\n {2}varistore list/)));
    expect(await run('set', '--help')).toEqual(succeeded(expect.stringMatching(/--schema[^]*varistore set /)));
  });

  it.each([
    [[], 'Usage:'],
    [['lsit'], 'Did you mean list?'],
    [['list'], '-p FILE'],
    [['set', 'a', '1', ...TYPED], '-p FILE'],
    [['get', '-p', 'a.json'], "missing required argument 'name'"],
    [['set', 'a', '1', '2', '-p', 'a.json'], 'too many arguments'],
    [['set', 'a', '--jsno', '-p', 'a.json'], "unknown option '--jsno'"],
    [['list', '-p', 'a.json', '--root', 'b.json=x'], 'which no -p gives'],
    [['list', '-p', 'a.json', '--encoding', 'none'], 'no encoding "none"'],
    [['schema'], '--schema MODULE'],
    [['schema', 'hcl', ...TYPED], 'Allowed choices'],
  ])('exits 2 for the wrong usage %j', async (words, cause) => {
    expect(await project({ 'a.json': '{}' }).run(...words)).toMatchObject(failed(cause, 2));
  });

  it('tells of a failure in JSON with --json', async () => {
    const { code, output, errors } = await project({ 'a.json': '{}' }).run('get', 'a', '-p', 'a.json', '--json');
    expect([code, output, JSON.parse(errors)]).toMatchObject([1, '', { code: 'unknown-variable', name: 'a' }]);
  });

  it('lets no value or name put a control character on the terminal', async () => {
    const title = '\x1b]0;x\x07\r\n\x7f\x9b\u202e';
    const { run } = project({ 'a.json': JSON.stringify({ App: { title, port: title, hosts: [title], [title]: 1 } }) });
    const runs = [['list'], ['list', ...TYPED], ['inspect', 'App.title'], ['inspect', 'App.hosts', '--json', ...TYPED]];
    for (const words of runs) {
      const { output, errors } = await run(...words, '-p', 'a.json');
      expect(output).toContain('\\u009b');
      expect((output + errors).replaceAll('\n', '')).toMatch(/^[ -~]+$/);
    }
    expect(JSON.parse((await run('list', '--json', '-p', 'a.json')).output)['App.title']).toBe(title);
  });

  it('uses colour only on a terminal, and never under NO_COLOR', async () => {
    const terminal = 'process.stdout.isTTY = process.stderr.isTTY = true;';
    const { launch } = project({ 'a.json': '{ "App": { "port": 0 } }', 'terminal.cjs': terminal });
    const coloured = async (env: Record<string, string>) => {
      const { output, errors } = await launch(['list', '-p', 'a.json', ...TYPED], env).ended;
      return [output, errors].map((text) => text.includes('\x1b['));
    };
    const NODE_OPTIONS = '--require ./terminal.cjs';
    expect(await coloured({ NODE_OPTIONS })).toEqual([true, true]);
    expect(await coloured({ NODE_OPTIONS, NO_COLOR: '1' })).toEqual([false, false]);
    expect(await coloured({})).toEqual([false, false]);
  });

  it('prints all of a long output, and is quiet if the pipe closes first', async () => {
    const { launch, run } = project({ 'a.json': JSON.stringify({ a: 'x'.repeat(2_000_000) }) });
    expect((await run('get', 'a', '-p', 'a.json')).output).toHaveLength(2_000_001);
    const { child, ended } = launch(['list', '-p', 'a.json']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await ended).toMatchObject({ code: 0, errors: '' });
  });

  it('is the only part of the package that loads the parser', () => {
    const dist = join(root, 'dist');
    const built = readdirSync(dist, { recursive: true, encoding: 'utf8' }).filter((name) => /\.c?js$/.test(name));
    const loaders = built.map((name) => join(dist, name)).filter((path) => read(path).includes('commander'));
    expect(loaders).toEqual([bin]);
  });
});
