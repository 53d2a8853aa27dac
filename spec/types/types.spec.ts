import { join } from 'node:path';
import { expect, it } from 'vitest';
import { compile, project } from '../support/compile.js';
import { file } from '../support/files.js';
import { root } from '../support/processes.js';

it('infers names and values, and refuses each wrong one', () => {
  expect(compile([join(root, 'spec/types/inference.ts')], { skipLibCheck: true })).toEqual([]);
});

it('takes a schema of 1,000 variables', () => {
  const group = (members: (at: number) => string) =>
    `{ ${Array.from({ length: 10 }, (_, at) => members(at)).join(', ')} }`;
  const schema = group((a) => `a${a}: ${group((b) => `b${b}: ${group((c) => `c${c}: v.integer({ default: 1 })`)}`)}`);
  const source = `import { Dispatcher, ProfileManager, v } from 'varistore';
    const config = new ProfileManager({ schema: { App: ${schema} }, profiles: [] }).configuration;
    export const sum: number = config.get('App.a9.b9.c9') + config.section('App.a1').value.b2.c3;
    config.on('change', ([change]) => change?.value.toFixed());
    new Dispatcher({ take: (value: number) => value }).mapAll(config, { 'App.a0.b0.c0': 'take' });
    // @ts-expect-error a misspelt name
    config.get('App.a9.b9.c10');`;
  expect(compile([file('large.mts', source, project())])).toEqual([]);
});
