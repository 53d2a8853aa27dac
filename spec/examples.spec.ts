import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { file } from './support/files.js';
import { example, root } from './support/processes.js';

it('shows the main job, ends by itself, and leaves the sample profiles alone', async () => {
  const before = readFileSync(join(root, 'profiles/user.xml'));
  const { code, output, errors } = await example('main-job.mjs').ended;
  expect([code, errors]).toEqual([0, '']);
  expect(output).toMatch(
    /offers 4 words[^]*offers 9 words[^]*\+ <SUGGESTIONS>9<[^]*\[debug\] this line gets through[^]*user\.xml:8:5: .*"Eoo"[^]*still 9/,
  );
  expect(output).not.toContain('below the level');
  expect(readFileSync(join(root, 'profiles/user.xml'))).toEqual(before);
});

it('serves pages whose size follows an appSettings entry', async () => {
  const config = (size?: string) =>
    `<configuration><appSettings>${size ? `<add key="PageSize" value="${size}"/>` : ''}</appSettings></configuration>`;
  const local = file('Web.config', config('300'));
  const server = example('page-size.mjs', file('Base.config', config('200')), local);
  await expect.poll(() => server.output).toContain('/\n');
  const size = async () => ((await (await fetch(server.output.trim())).json()) as { items: number[] }).items.length;
  expect(await size()).toBe(300);
  writeFileSync(local, config('Eoo'));
  await expect.poll(() => server.errors).toContain('"Eoo"');
  expect(await size()).toBe(300);
  writeFileSync(local, config());
  await expect.poll(size).toBe(200);
});
