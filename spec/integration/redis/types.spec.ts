import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { file, scratch } from '../../support/files.js';
import { root, start } from '../../support/processes.js';

/** Compiles a module in a project that has the built package and the real client. */
function compile(code: string, options: object) {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/varistore'));
  for (const name of ['redis', 'redis4', 'redis5', 'ioredis', '@types'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  file('main.mts', code, folder);
  const compilerOptions = { strict: true, noEmit: true, module: 'NodeNext', lib: ['ES2022'], ...options };
  file('tsconfig.json', JSON.stringify({ compilerOptions, files: ['main.mts'] }), folder);
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  return start(process.execPath, [tsc, '--project', folder]).ended;
}

describe('the declarations of varistore/redis', () => {
  it('take the real client in each protocol, and refuse what is no single client', async () => {
    const code = `
      import { createClient, createClientPool, createCluster, RESP_TYPES, type RedisClientType } from 'redis';
      import { ProfileManager } from 'varistore';
      import { redisProfile } from 'varistore/redis';
      declare const annotated: RedisClientType;
      new ProfileManager({ profiles: [await redisProfile(await createClient().connect(), 'key', { timeout: 1 })] });
      await redisProfile(annotated, 'key');
      await redisProfile(createClient({ RESP: 2 }), 'key');
      await redisProfile(createClient({ RESP: 3 }).withTypeMapping({ [RESP_TYPES.BLOB_STRING]: Buffer }), 'key');
      // @ts-expect-error
      await redisProfile(createCluster({ rootNodes: [] }), 'key');
      // @ts-expect-error
      await redisProfile(createClientPool(), 'key');
      // @ts-expect-error
      await redisProfile(createClient().connect(), 'key');
      // @ts-expect-error
      new ProfileManager({ profiles: [redisProfile(annotated, 'key')] });`;
    expect(await compile(code, { types: ['node'], skipLibCheck: true })).toMatchObject({ output: '', code: 0 });
  });

  it('take ioredis and the older versions of redis, but no cluster', async () => {
    const code = `
      import { Cluster, Redis } from 'ioredis';
      import * as four from 'redis4';
      import * as five from 'redis5';
      import { redisProfile } from 'varistore/redis';
      declare const annotated: [four.RedisClientType, five.RedisClientType];
      for (const client of annotated) await redisProfile(client, 'key');
      await redisProfile(await four.createClient().connect(), 'key');
      await redisProfile(await five.createClient({ RESP: 3 }).connect(), 'key');
      await redisProfile(new Redis(), 'key');
      await redisProfile(new Redis({ replyMapping: 'resp3' }), 'key');
      // @ts-expect-error
      await redisProfile(new Cluster([]), 'key');
      // @ts-expect-error
      await redisProfile(four.createCluster({ rootNodes: [] }), 'key');
      // @ts-expect-error
      await redisProfile(five.createClientPool(), 'key');`;
    expect(await compile(code, { types: ['node'], skipLibCheck: true })).toMatchObject({ output: '', code: 0 });
  });

  it('need neither the types of Node nor those of the client', async () => {
    const code = `
      import { type RedisClient, redisProfile } from 'varistore/redis';
      export const open = (client: RedisClient) => redisProfile(client, 'key');`;
    const { output, code: exit } = await compile(code, { types: [], listFiles: true });
    expect(output).not.toMatch(/error TS|node_modules\/(@?redis|@types)\//);
    expect(exit).toBe(0);
  });
});
