// What a format of the user's own is told, beyond names and values.
import { type Change, fileProfile, type Format, json, type Shape, v } from 'varistore';
import { expect, it } from 'vitest';
import { file, open, read } from '../support/files.js';

/** JSON, as a format that records the changes that it is given. */
function recording(seen: Change[]): Format {
  return {
    ...json(),
    edit(text, changes, context) {
      seen.push(...changes);
      return json().edit(text, changes, context);
    },
  };
}

it("lets a user's format write a list as its shape says", async () => {
  const textOf = (value: unknown, shape?: Shape) =>
    Array.isArray(value) ? value.join(shape?.separator) : String(value);
  const format: Format = {
    parse: (text) => Object.fromEntries(new URLSearchParams(text)),
    edit: (_text, changes) =>
      changes.map(({ name, value, hints }) => `${name}=${textOf(value, hints?.shape)}`).join('&'),
  };
  const path = file('a.txt', 'tags=a');
  const schema = { tags: v.list(v.string(), { separator: '|' }) };
  const { config, manager } = open({ schema, profiles: [fileProfile(path, { format })] });
  config.set('tags', ['a', 'b']);
  await manager.save();
  expect(read(path)).toBe('tags=a|b');
});

it('tells a format what moves where, under the names that the file has', async () => {
  const seen: Change[] = [];
  const path = file('a.json', '{ "app": { "colour": "red" } }');
  const schema = { color: v.string({ renamedFrom: 'colour' }) };
  const { config, manager } = open({ schema, profiles: [fileProfile(path, { format: recording(seen), root: 'app' })] });
  config.set('color', 'blue');
  await manager.save();
  expect(seen).toMatchObject([
    { name: 'app.color', from: 'app.colour', hints: { shape: { kind: 'scalar' }, exactCase: false } },
    { name: 'app.colour', value: undefined, hints: { movesTo: 'app.color' } },
  ]);
});

it('tells a format where the items of a list stood', async () => {
  const seen: Change[] = [];
  const profiles = [
    fileProfile(file('a.json', '{ "tags": [{ "id": "a" }, { "id": "b" }] }'), { format: recording(seen) }),
  ];
  const { config, manager } = open({ schema: { tags: v.list(v.object({ id: v.string() })) }, profiles });
  config.set('tags', [{ id: 'b' }, { id: 'c' }, { id: 'a' }]);
  await manager.save();
  expect(seen.map(({ value = null, hints }) => hints?.itemOrigins?.get(value))).toEqual([[1, undefined, 0]]);
});

it('tells a format the type that a value was set as, where there is no schema', async () => {
  const seen: Change[] = [];
  const { config, manager } = open({ profiles: [fileProfile(file('a.json', '{}'), { format: recording(seen) })] });
  config.update({ number: 5, text: '5' } as never);
  await manager.save();
  expect(seen.map(({ value, hints }) => [value, hints?.literal, hints?.shape?.isUntyped])).toEqual([
    ['5', 5, true],
    ['5', undefined, true],
  ]);
});

it('tells a format of a sealed secret, whose repeats must go', async () => {
  const seen: Change[] = [];
  const reversed = (bytes: Uint8Array) => bytes.toReversed();
  const secretCodec = { encode: reversed, decode: reversed };
  const profiles = [fileProfile(file('a.json', '{}'), { format: recording(seen), secretCodec })];
  const { config, manager } = open({ schema: { token: v.string({ secret: true }) }, profiles });
  config.set('token', 'x');
  await manager.save();
  expect(seen).toMatchObject([{ name: 'token', hints: { isSecret: true, dropsRepeats: true } }]);
});

it('lets a built-in format make a change that has no hints', () => {
  const text = '{ "a": 1 }';
  const context = { entries: [], encoding: 'utf-8', canEncode: () => true };
  expect(json().edit(text, [{ name: 'a', value: 2 }], context)).toBe('{ "a": 2 }');
});

it('hands a format the last read of the same file, and of no other', async () => {
  const seen: (string | undefined)[] = [];
  const format: Format = {
    ...json(),
    parse(text, context) {
      seen.push(context.previous?.[0]?.text);
      return json().parse(text, context);
    },
  };
  const opened = (name: string, text: string) =>
    open({ schema: { a: v.integer() }, profiles: [fileProfile(file(name, text), { format })] });
  const { config, manager } = opened('a.json', '{ "a": 1 }');
  opened('b.json', '{ "a": 9 }');
  config.set('a', 2);
  await manager.save();
  expect(seen).toEqual([undefined, undefined, '1']);
});
