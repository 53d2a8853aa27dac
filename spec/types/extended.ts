// Compiled, never run. What `extend` gives. Each expected error must not compile.
import { Configuration, Dispatcher, ProfileManager, v } from 'varistore';
import { connect, type Port, serve } from 'varistore/bridge';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Found>(
  value: Found,
  ...wrong: Same<Expected, Found> extends true ? [] : [never]
) => void;
declare const port: Port;

const schema = {
  App: { port: v.integer({ default: 80 }) },
  Look: v.group({ size: v.integer({ default: 1 }) }, { title: 'Look' }),
  Plugins: {},
};
const git = { Plugins: { Git: { depth: v.integer({ default: 1 }) } }, App: v.group({ proxy: v.string() }) };
const themes = { Look: { theme: v.enum(['light', 'dark'], { default: 'light' }) }, 'Plugins.on': v.boolean() };
const config = new ProfileManager({ schema, profiles: [] }).configuration;
const both = config.extend(git).extend(themes);

is<number>()(both.get('App.port'));
is<string | undefined>()(both.get('App.proxy'));
is<number>()(both.get('Plugins.Git.depth'));
is<boolean | undefined>()(both.get('Plugins.on'));
is<'light' | 'dark'>()(both.section('Look').value.theme);
is<number>()(both.get('Look').size);
both.set('Look', { size: 2, theme: 'dark' }, { to: 'user.json' });
new Dispatcher({ take: (value: number) => value }).mapAll(both, { 'Plugins.Git.depth': 'take' });
serve(both, port, { write: ['Plugins.Git', 'App.port'] });
// @ts-expect-error not a choice
both.set('Look.theme', 'blue');
// @ts-expect-error only the result has the new names
config.get('Plugins.Git.depth');

export const hasName: boolean = both.names().includes('Plugins.Git.depth');
// @ts-expect-error another schema
export const asOther: Configuration<typeof themes> = config.extend(git);

is<number>()((await connect(port, schema)).extend(git).get('Plugins.Git.depth'));
is<number>()(new Configuration().extend(git).get('Plugins.Git.depth'));

is<'group'>()(both.inspect('Look').type);
is<string | undefined>()(both.inspect('Plugins.Git').title);
// @ts-expect-error a group has no layers
export const layers: unknown = both.inspect('Look').layers;
