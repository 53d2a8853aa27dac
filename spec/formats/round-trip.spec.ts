// Any value of any type reads back as it was set, or is refused by name.
import fs from 'node:fs';
import { Configuration, fileProfile, type Format, ini, ProfileManager, v, xml } from 'varistore';
import { expect, it, vi } from 'vitest';
import { cases, keptOf } from '../support/arbitrary/schemas.js';
import { file, read, scratch } from '../support/files.js';
import { KEYED_STARTS, KEYS } from '../support/formats/keyed-xml.js';
import { mirrorOf } from '../support/wires.js';

const own: Format = {
  parse: (text) => JSON.parse(text),
  edit: (text, changes) =>
    JSON.stringify({
      ...JSON.parse(text || '{}'),
      ...Object.fromEntries(changes.map(({ name, value }) => [name, value])),
    }),
};

const stores = [
  { name: 'JSON', extension: 'json' },
  { name: 'XML', extension: 'xml' },
  { name: 'XML attributes', extension: 'xml', start: '<App><S other="1"/></App>' },
  { name: 'XML adds', extension: 'xml', start: '<App><S><add key="other" value="1"/></S></App>' },
  ...KEYED_STARTS.map((start) => ({ name: start, extension: 'xml', start, format: xml({ keys: KEYS }) })),
  { name: 'INI', extension: 'ini', mayRefuse: /cannot hold a line end/ },
  { name: 'ezc', extension: 'ini', format: ini({ dialect: 'ezc' }) },
  { name: 'TOML', extension: 'toml', hasNoNull: true },
  { name: 'TOML inline', extension: 'toml', start: 'App = { S.other = "1" }', hasNoNull: true },
  { name: '.env', extension: 'env', mayRefuse: /a \.env file cannot hold a (?:carriage|text)/ },
  { name: 'YAML', extension: 'yaml' },
  { name: 'YAML in flow style', extension: 'yaml', start: 'App: { S: { other: a } }' },
  { name: "a user's format", extension: 'own', format: own },
];
const all = cases(Number(process.env.CASES ?? 150));

it.each(stores)(
  'reads back in $name, also after a second save',
  ({ extension, start, format, mayRefuse, hasNoNull }) => {
    // Waiting for the disk would take most of the time.
    vi.spyOn(fs, 'fsyncSync').mockReturnValue();
    const folder = scratch();
    const faults: string[] = [];
    let refusals = 0;
    for (const [at, { type, code, values }] of all.entries()) {
      const path = file(`${at}.${extension}`, start ?? '', folder);
      const onProblem = ({ message }) => faults.push(`${code}: ${message}`);
      const load = () =>
        new ProfileManager({
          schema: { App: { S: { x: type, other: v.string() } } },
          profiles: [fileProfile(path, { format })],
          onProblem,
        });
      for (const value of values) {
        const manager = load();
        const kept = keptOf(manager.configuration, 'App.S.x', value);
        if (kept === undefined) continue;
        const before = read(path);
        try {
          manager.saveSync();
          expect(load().configuration.get('App.S.x')).toEqual(kept);
        } catch (error) {
          if (hasNoNull && /App.S.x.*has no null/.test(String(error)) && JSON.stringify(kept).includes('null'))
            continue;
          const isFair = mayRefuse?.test(String(error)) && String(error).includes('App.S.x');
          if (isFair) refusals++;
          else faults.push(`${code} = ${JSON.stringify(kept)} over ${before}: ${String(error)}`);
        }
      }
    }
    expect(faults.sort((a, b) => a.length - b.length).slice(0, 5)).toEqual([]);
    expect(refusals).toBeLessThan(all.length / 10);
  },
);

it('reads back through a mirror, in both directions', async () => {
  for (const { type, code, values } of all) {
    const schema = { x: type };
    const { host, mirror, settle, reported } = await mirrorOf(new Configuration(schema), schema, { write: [''] });
    for (const [at, side] of [host, mirror].entries()) {
      const kept = keptOf(side, 'x', values[at]);
      settle();
      if (kept !== undefined) expect([host.get('x'), mirror.get('x'), reported], code).toEqual([kept, kept, []]);
    }
  }
});
