import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { v } from 'varistore';
import { beforeAll, expect, it } from 'vitest';
import { file, open, scratch } from '../support/files.js';
import { root } from '../support/processes.js';

let driver: string;

beforeAll(() => {
  const folder = mkdtempSync(join(tmpdir(), 'varistore-'));
  driver = join(folder, 'presage');
  const { status, stderr } = spawnSync('g++', ['-o', driver, join(root, 'spec/integration/presage.cpp'), '-lpresage'], {
    encoding: 'utf8',
  });
  if (status !== 0)
    throw new Error(`These tests need Debian's packages g++, libpresage-dev and libpresage-data.\n${stderr ?? ''}`);
  return () => rmSync(folder, { recursive: true });
});

function presage(profile: string, ...commands: string[]) {
  // presage also writes under HOME.
  const options = {
    input: `${commands.join('\n')}\n`,
    env: { HOME: scratch() },
    encoding: 'utf8',
    stdio: 'pipe',
  } as const;
  return execFileSync(driver, [profile], options).trimEnd().split('\n');
}

const schema = { Presage: { Selector: { SUGGESTIONS: v.integer({ default: 6 }), REPEAT_SUGGESTIONS: v.boolean() } } };

it('offers as many words as we save, in a new file and in one that exists', async () => {
  const path = file('presage.xml');
  const { manager, config } = open({ schema, profiles: [path] });
  for (const count of [2, 3]) {
    config.set('Presage.Selector.SUGGESTIONS', count);
    await manager.save();
    expect(presage(path, 'count')).toEqual([String(count)]);
  }
});

it('saves what we read, and reads it again after our save', async () => {
  const path = file('presage.xml', '<Presage/>');
  presage(path, 'set Presage.Selector.SUGGESTIONS 4', 'set Presage.Selector.REPEAT_SUGGESTIONS yes', 'save');
  const { manager, config } = open({ schema, profiles: [path], strict: true });
  expect(config.section('Presage.Selector').value).toEqual({ SUGGESTIONS: 4, REPEAT_SUGGESTIONS: true });
  config.set('Presage.Selector.REPEAT_SUGGESTIONS', false);
  await manager.save();
  expect(presage(path, 'get Presage.Selector.REPEAT_SUGGESTIONS')).toEqual(['no']);
});

it('reads the same values as we do from comments, tabs, entities and nested groups', () => {
  const text = `<!-- first -->\n<?xml version="1.0"?>\n<Presage>\n\t<!-- <A>no</A> -->\n\t<A>\t&lt;a&gt; &amp; &quot;b&#33;\t</A>
    \t<G><H>\n\t\t<I>007</I> <!-- c -->\n\t\t<J>C:\\dir/é</J>\n\t</H></G>\n</Presage>\n`;
  const path = file('presage.xml', text);
  const { config } = open({ profiles: [path] });
  expect(config.names()).toEqual(['Presage.A', 'Presage.G.H.I', 'Presage.G.H.J']);
  expect(presage(path, ...config.names().map((name) => `get ${name}`))).toEqual(
    config.names().map((name) => config.get(name)),
  );
});
