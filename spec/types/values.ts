// Compiled, never run. Groups, `v.from`, the composite types and members. Each expected error must not compile.
import { Configuration, v, type Variable } from 'varistore';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Found>(
  value: Found,
  ...wrong: Same<Expected, Found> extends true ? [] : [never]
) => void;
export const anyJson = new Configuration({ json: v.json({ default: null }) }).get('json');
type Json = typeof anyJson;

const groups = new Configuration({
  Window: {
    width: v.integer({ default: 1 }),
    'width.unit': v.enum(['px', 'em']),
    Place: v.group({ x: v.integer({ default: 0 }) }),
    font: v.object({ name: v.string({ required: true }), size: v.integer({ required: true }) }),
  },
  'A.b': v.string({ default: '' }),
  A: { b: { c: v.integer() } },
});
is<{ readonly x: number }>()(groups.get('Window.Place'));
is<number>()(groups.get('').Window.Place.x);
is<string>()(groups.get('A.b'));
groups.set('Window', { 'width.unit': 'px', Place: { x: 1 } }, { persist: false });
groups.set('', groups.get(''));
groups.reset('Window.Place');
groups.reset('');
new Configuration().set('A', { b: { c: 'text' } });
// @ts-expect-error an unknown key
groups.set('Window', { widht: 1 });
// @ts-expect-error a wrong value
groups.set('Window', { Place: { x: '1' } });
// @ts-expect-error a variable is given whole
groups.set('Window', { font: { size: 1 } });
// @ts-expect-error a group takes an object
groups.set('Window', 1);
// @ts-expect-error the variable wins
groups.set('A.b', { c: 1 });

const from = new Configuration(
  v.from({
    App: { size: 6, on: true, name: 'a', theme: v.enum(['light', 'dark'], { default: 'light' }), proxy: v.string() },
    Fixed: { size: 6, tags: ['a', 'b'], on: false } as const,
    Range: v.group({ low: v.integer({ default: 1 }) }),
    flags: [true, false],
    mixed: [1, 'a'],
    none: [],
    grid: [[1], [2]],
    servers: [{ host: 'a', port: 1 }],
    nothing: null,
    free: {},
  }),
);
is<number>()(from.get('App.size'));
is<boolean>()(from.get('App.on'));
is<string>()(from.get('App.name'));
is<'light' | 'dark'>()(from.get('App.theme'));
is<string | undefined>()(from.get('App.proxy'));
is<{ readonly size: number; readonly tags: readonly string[]; readonly on: boolean }>()(from.get('Fixed'));
is<number>()(from.get('Range.low'));
is<readonly boolean[]>()(from.get('flags'));
is<readonly Json[]>()(from.get('mixed'));
is<readonly Json[]>()(from.get('none'));
is<readonly (readonly number[])[]>()(from.get('grid'));
is<readonly { readonly host: string; readonly port: number }[]>()(from.get('servers'));
is<Json>()(from.get('nothing'));
is<Json>()(from.get('free'));
// @ts-expect-error a date is no JSON value
v.from({ App: { at: new Date() } });
// @ts-expect-error undefined implies no type
v.from({ name: undefined });

const size = { width: v.integer({ default: 1 }), unit: v.string() };
const config = new Configuration({
  size: v.object(size, { default: {}, merge: true, check: ({ width }) => (width.toFixed() ? undefined : 'no') }),
  device: v.nullable(v.string(), { default: null }),
  maybe: v.nullable(v.string()),
  inherited: v.nullable(v.integer({ default: 1 })),
  sound: v.union([v.enum(['SOUND']), v.enum([false])], { default: false }),
  limit: v.union([v.integer(), v.nullable(v.string())]),
  place: v.tuple([v.integer(), v.string()], { default: [0, 'a'] }),
  state: v.json<{ tabs: string[]; at?: number }>({ default: { tabs: [] } }),
  free: v.json({ default: {} }),
  zoom: v.record(v.number(), { default: {} }),
  box: v.nullable(v.object(size)),
  servers: v.list(v.object({ host: v.string({ required: true }) }), { key: 'host', default: [] }),
});
is<number>()(config.get('size').width);
is<string | null>()(config.get('device'));
is<string | null | undefined>()(config.get('maybe'));
is<number | null>()(config.get('inherited'));
is<'SOUND' | false>()(config.get('sound'));
is<number | string | null | undefined>()(config.get('limit'));
is<readonly [number, string]>()(config.get('place'));
is<Json>()(config.get('free'));
is<Variable<number>>()(config.find('size').member('width'));
is<Variable<string | undefined>>()(config.find('size').member('unit'));
is<Variable<number | undefined>>()(config.find('zoom').member('example.org'));
is<Variable<number | undefined>>()(config.find('box').member('width'));
is<Variable<string[]>>()(config.find('state').member('tabs'));
is<string | undefined>()(config.find('servers').member('a').member('host').value);
config
  .find('free')
  .member('a')
  .member('b')
  .set({ c: [null] });
config.set('device', null);
// @ts-expect-error a wrong field in a default
v.object(size, { default: { width: 'wide' } });
// @ts-expect-error no form of the union
v.union([v.integer(), v.boolean()], { default: 'a' });
// @ts-expect-error too short
config.set('place', [1]);
// @ts-expect-error only a nullable type takes null
config.set('zoom', null);
// @ts-expect-error no such field
config.find('size').member('widht');
// @ts-expect-error a wrong member
config.find('zoom').member('a').set('big');
// @ts-expect-error a text has no members
config.find('device').member('length');
// @ts-expect-error a tuple has no members
config.find('place').member(0);
