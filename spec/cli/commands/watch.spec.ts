import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { failed, MIGRATING, project, TYPED } from '../../support/command.js';
import { read } from '../../support/files.js';

async function watching(content: string, ...words: string[]) {
  const { launch, at } = project({ 'a.json': content });
  const running = launch(['watch', '-p', 'a.json', ...words]);
  await expect.poll(() => running.errors).not.toBe('');
  return { running, path: at('a.json'), write: (text: string) => writeFileSync(at('a.json'), text) };
}

describe('watch', () => {
  it('prints each change and each problem as it happens, and masks secrets', async () => {
    const { running, write } = await watching('{ "App": { "title": "a" } }', ...TYPED);
    write('{ "App": { "title": "a", "port": 81, "token": "very-hush" } }');
    await expect.poll(() => running.output).toBe('App.port=81\nApp.token=[secret]\n');
    write('{ "App": { "port": 0, "token": "very-hush" } }');
    await expect.poll(() => running.errors).toMatch(/a.json:1:12: App.port must be/);
    await expect.poll(() => running.output).toBe('App.port=81\nApp.token=[secret]\nApp.title has no value\n');
  });

  it('prints one line of JSON for each, and waits for a broken file to be mended', async () => {
    const { running, write, path } = await watching('{ "App": ', '--json', ...TYPED);
    expect(JSON.parse(running.errors)).toMatchObject({ code: 'malformed-profile', profile: path, line: 1 });
    write('{ "App": { "port": 81, "token": "very-hush" } }');
    await expect.poll(() => running.output.split('\n').length).toBe(3);
    expect(running.output.split('\n', 2).map((line) => JSON.parse(line))).toEqual([
      { name: 'App.port', value: 81, previous: 80, source: path },
      { name: 'App.token', value: '[secret]', previous: '[secret]', source: path },
    ]);
  });

  it('follows a file of an older version without migrating it', async () => {
    const { running, write, path } = await watching('{ "App": { "listen": 81 } }', ...MIGRATING);
    write('{ "App": { "listen": 82 } }');
    await expect.poll(() => running.output).toBe('App.port=82\n');
    expect(read(path)).toBe('{ "App": { "listen": 82 } }');
  });

  it('escapes control characters', async () => {
    const { running, write } = await watching('{}');
    write(JSON.stringify({ 'a\x07': '\x1b[2J\x9b' }));
    await expect.poll(() => running.output).toBe('a\\u0007="\\u001b[2J\\u009b"\n');
  });

  it('ends quietly once its reader has gone', async () => {
    const { running, write, path } = await watching('{}');
    running.child.stdout.destroy();
    write('{ "a": 1 }');
    expect(await running.ended).toMatchObject({ code: 0, errors: `Watching ${path}\n` });
  });

  it('fails at once for a missing file', async () => {
    expect(await project().run('watch', '-p', 'absent.json')).toMatchObject(failed('does not exist'));
  });
});
