// The XML Schema that the command prints, as libxml2 reads it.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { Configuration, ProfileManager, v } from 'varistore';
import { expect, it } from 'vitest';
import { xsdOf } from '../../src/cli/reference/xsd.js';
import { cases, keptOf } from '../support/arbitrary/schemas.js';
import { moduleOf, project } from '../support/command.js';
import { file, read, scratch } from '../support/files.js';

/** Those of the documents that xmllint finds valid. */
function valid(xsd: string, documents: readonly string[]): string[] {
  const folder = scratch();
  const paths = documents.map((text, at) => file(`${at}.xml`, text, folder));
  const words = ['--noout', '--nonet', '--schema', file('s.xsd', xsd, folder), ...paths];
  const { stderr, error } = spawnSync('xmllint', words, { encoding: 'utf8' });
  if (error) throw error;
  expect(stderr).not.toContain('failed to compile');
  return documents.filter((_text, at) => stderr.includes(`${paths[at]} validates`));
}

function xsdFor(schema): string {
  const config = new Configuration(schema);
  return xsdOf(
    config.names().map((name) => config.inspect(name)),
    undefined,
  );
}

it('takes what the library takes, and flags bad values', async () => {
  const schema = `{
    port: v.integer({ min: 1, max: 65535, default: 80, description: 'Where <to> listen' }),
    ratio: v.number({ max: 1 }), on: v.boolean(), mode: v.enum(['fast', 'a.b']), limit: v.nullable(v.integer()),
    token: v.string({ secret: true, default: 'hush', min: 2, max: 4 }), W: { x: v.integer() }, map: v.record(v.string()),
    ports: v.list(v.integer()), hosts: v.list(v.string()), L: v.list(v.object({ n: v.integer() }), { element: 'one' }),
  }`;
  const { output } = await project({ 's.mjs': moduleOf(schema) }).run(
    'schema',
    'xsd',
    '--schema',
    's.mjs',
    '--root',
    'app',
  );
  expect(output).toContain('Where &#60;to&#62; listen (integer, 1 to 65535, default 80)');
  expect(output).not.toContain('hush');
  const inRoot = (body: string) =>
    `<app xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="s.xsd">${body}</app>`;
  const good = [
    '<on>YES</on><port>0x1F</port><ratio>0,5</ratio><mode> Fast </mode><varistoreVersion>2</varistoreVersion>',
    '<port/><on></on><limit xsi:nil="true"/><token>\n abcd\n</token>',
    '<W x="1" other="y"/><W.x>1</W.x><add key="port" value="1"/><map a="1"><b>2</b></map><o:x xmlns:o="u"/>',
    '<ports><item>1</item></ports><hosts><any>a</any></hosts><L><one n="1"/><one><n>2</n></one></L>',
    '<ports>1</ports><ports>2</ports><L n="1"/><L><n>2</n></L>',
    '<ports><port>1</port></ports>',
  ].map(inRoot);
  const bad = [
    '<port>0</port>',
    '<port>65536</port>',
    '<port>1.5</port>',
    '<port>x</port>',
    '<ratio>1.1</ratio>',
    '<on>maybe</on>',
    '<mode>axb</mode>',
    '<token>a</token>',
    '<token>abcde</token>',
    '<W x="y"/>',
    '<ports><item>x</item></ports>',
    '<L><one n="x"/></L>',
  ].map(inRoot);
  expect(valid(output, [...good, ...bad])).toEqual(good);
});

it('finds valid whatever the library saves', () => {
  const starts = ['', '<App><S other="1"/></App>', '<App><S><add key="other" value="1"/></S></App>'];
  for (const { type, code, values } of cases(Number(process.env.CASES ?? 40))) {
    const schema = { App: { S: { x: type, other: v.string() } } };
    const documents = starts.flatMap((start) => {
      const path = file('a.xml', start);
      return values.flatMap((value) => {
        const manager = new ProfileManager({ schema, profiles: [path] });
        if (keptOf(manager.configuration, 'App.S.x', value) === undefined) return [];
        manager.saveSync();
        return read(path) || [];
      });
    });
    if (documents.length > 0) expect(valid(xsdFor(schema), documents), code).toEqual(documents);
  }
});

it('finds valid whatever text the library reads with no error', () => {
  const types = {
    i: v.integer({ min: -5, max: 500 }),
    n: v.number({ min: -1 }),
    b: v.boolean(),
    e: v.enum(['On', 5, false]),
    s: v.string({ min: 1, max: 3 }),
    z: v.nullable(v.integer()),
    u: v.union([v.integer(), v.enum(['x', '5'])]),
  };
  const piece = fc.constantFrom(...'0 1 5 00 - + − . , e E 0x F x on OFF yEs null "'.split(' '), ' ', '\n');
  const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
  const samples = fc.sample(fc.tuple(fc.constantFrom(...Object.keys(types)), text, fc.boolean()), {
    seed: 17,
    numRuns: 2500,
  });
  const folder = scratch();
  const documents = [
    ...new Set(
      samples.map(([key, value, asElement]) =>
        asElement ? `<A><${key}>${value}</${key}></A>` : `<A ${key}='${value}'/>`,
      ),
    ),
  ].filter((document) => {
    const profiles = [file('a.xml', document, folder)];
    return new ProfileManager({ schema: { A: types }, profiles, onProblem() {} }).problems.length === 0;
  });
  expect(documents.length).toBeGreaterThan(200);
  const taken = new Set(valid(xsdFor({ A: types }), documents));
  expect(documents.filter((document) => !taken.has(document))).toEqual([]);
});
