import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { failed, MIGRATING, moduleOf, project, succeeded, TYPED } from '../../support/command.js';
import { file } from '../../support/files.js';
import { entry } from '../../support/processes.js';

const printed = (schema: string, ...words: string[]) =>
  project({ 's.mjs': moduleOf(schema) }).run('schema', ...words, '--schema', 's.mjs');

describe('schema', () => {
  it('prints a Markdown reference with a table for each group', async () => {
    const schema = `{
      mode: v.enum(['a|b', 'c'], { default: 'c', description: 'One\\nline' }),
      Net: { hosts: v.list(v.string({ pattern: /^a*$/ }), { max: 3 }), key: v.string({ secret: true, default: 'hush' }) },
    }`;
    const head = '| Name | Type | Default | Description |\n| --- | --- | --- | --- |';
    const lines = [
      `# Settings\n\n${head}`,
      '| `mode` | one of "a\\|b", "c" | `"c"` | One line |',
      `\n## \`Net\`\n\n${head}`,
      '| `Net.hosts` | list of (string, matches /^a\\*$/), at most 3 items |  |  |',
      '| `Net.key` | string, secret | `[secret]` |  |\n',
    ];
    expect(await printed(schema)).toEqual(succeeded(lines.join('\n')));
  });

  it.each(['xml', 'json', 'ini', 'yaml'])(
    'prints a template in %s that sets nothing and passes the check',
    async (kind) => {
      const { run, folder } = project();
      const { output } = await run('schema', kind, ...MIGRATING);
      expect(output).toMatch(/Where to listen[^]*port\W+80/);
      expect(output).toMatch(/varistoreVersion\W+2/);
      expect(output).not.toContain('hush');
      const profile = ['-p', file(`a.${kind}`, output, folder)];
      expect(await run('check', ...profile, ...MIGRATING)).toEqual(succeeded());
      expect(await run('list', ...profile, ...MIGRATING)).toEqual(await run('list', ...TYPED));
    },
  );

  it('puts an XML template under --root, and asks for one where it must', async () => {
    const schema = '{ Window: { width: v.integer({ default: 1 }) }, mode: v.string() }';
    expect(await printed(schema, 'xml')).toMatchObject(failed('varistore: XML has one root element'));
    expect((await printed(schema, 'xml', '--root', 'app')).output).toMatch(/<app>\s*<Window>[^]*<width>1<[^]*<mode>/);
  });

  it('prints a JSON Schema that takes good profiles and refuses bad ones', async () => {
    const { output } = await project().run('schema', 'json-schema', ...TYPED);
    const validator = z.fromJSONSchema(JSON.parse(output));
    const takes = (App: object) => validator.safeParse({ App }).success;
    const good = [{}, { port: 1, hosts: ['a'], db: { host: 'h' }, Season: { to: '2020-01-01' }, other: 1 }];
    const bad = [{ port: 0 }, { port: 1.5 }, { debug: 3 }, { hosts: [1] }, { db: {} }, { token: 'short' }];
    expect([good.map(takes), bad.map(takes)]).toEqual([good.map(() => true), bad.map(() => false)]);
    expect(JSON.parse(output).properties.App.properties.port).toMatchObject({
      description: 'Where to listen',
      default: 80,
    });
    expect(output).not.toMatch(/hush|\[secret]/);
  });

  it('lets a JSON profile have comments and trailing commas', async () => {
    const { output } = await printed('{ a: v.string() }', 'json-schema');
    expect(JSON.parse(output)).toMatchObject({ allowComments: true, allowTrailingCommas: true });
  });

  it('shows the environment variable in the Markdown reference', async () => {
    const { output } = await printed("{ url: v.string({ env: 'DB_URL', description: 'Where' }) }");
    expect(output).toContain('| Where (environment: `DB_URL`) |');
  });

  it('says why it can print no XML Schema', async () => {
    const schema = '{ a: v.string(), b: v.string() }';
    expect(await printed(schema, 'xsd')).toMatchObject(failed('XML has one root element'));
    expect(await printed(schema, 'xsd', '--root', 'a b')).toMatchObject(failed('cannot be the name of the root'));
    expect(await printed(schema, 'xsd', '--root', 'r', '--keys', 'id')).toMatchObject(failed('--keys', 2));
  });

  it('keeps in the JSON Schema only what it can say truly', async () => {
    const schema = `{
      B: v.string({ pattern: /^a$/i, required: true }),
      'B.p': v.list(v.enum([1, 2]), { separator: ',', max: Infinity }),
      map: v.record(v.number({ min: 0 })),
    }`;
    expect(JSON.parse((await printed(schema, '--json', '--root', 'app')).output).properties.app).toEqual({
      type: 'object',
      properties: {
        B: { type: 'string' },
        'B.p': { type: ['array', 'string'], items: { enum: [1, 2] } },
        map: { type: 'object', additionalProperties: { type: 'number', minimum: 0 } },
      },
    });
  });
});

describe('--keys', () => {
  it('names the elements of one file or of all', async () => {
    const { run } = project({ 'a.xml': '<A><entry key="port">80</entry></A>', 'b.json': '{ "b": 1 }' });
    expect(await run('set', 'A.host', 'h', '-p', 'a.xml', '--keys', 'id,key')).toMatchObject({ code: 0 });
    const listed = await run('list', '-p', 'a.xml', '-p', 'b.json', '--keys', 'key');
    expect(listed.output.trim().split('\n').sort()).toEqual(['A.host=h', 'A.port=80', 'b=1']);
    expect(await run('list', '-p', 'a.xml', '--keys', 'a b')).toMatchObject(failed('"a b" is none', 2));
  });
});

describe('--schema', () => {
  it('takes a CommonJS module, and ends although the module left a timer running', async () => {
    const module = `
      const { v } = require(require('node:url').fileURLToPath('${entry}'));
      setInterval(() => {}, 1000);
      module.exports = { migrations: [({ rename }) => rename('old', 'a')], schema: { a: v.integer() } };`;
    const { run } = project({ 's.cjs': module, 'a.json': '{ "old": 5 }' });
    expect(await run('list', '-p', 'a.json', '--schema', 's.cjs')).toMatchObject({ code: 0, output: 'a=5\n' });
  });

  it.each([
    [undefined, 's.mjs does not exist'],
    ['throw new Error("oops")', 's.mjs cannot be loaded: oops'],
    ['export const other = 1', 'must export the schema'],
    ['export default { a: 1 }', 'a must be a type or a group'],
    ['export default {}; export const migrations = 1', 'must be a list of functions'],
  ])('names what is wrong with the module %j', async (source, cause) => {
    const { run } = project(source === undefined ? {} : { 's.mjs': source });
    expect(await run('schema', '--schema', 's.mjs')).toMatchObject(failed(cause));
  });
});
