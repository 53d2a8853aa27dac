// One program, compiled against conf 16 and against ours. Each line is a case of its own.
import { expect, test } from 'vitest';
import { compile, project } from '../support/compile.js';
import { file } from '../support/files.js';

const PROGRAM = `
import Conf, { type Options, type Schema } from 'PACKAGE';
type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function is<Wanted>(): <Got>(value: Got, ...proof: Same<Got, Wanted> extends true ? [] : [never]) => void;
type Settings = { on: boolean; theme?: 'dark' | 'light'; window: { width: number; at?: { x: number } }; tags: string[]; proxy?: { port: number }; last: string | null };
interface Prefs { size: number; font: { name: string } }
const store = new Conf<Settings>({ cwd: '.' });
const loose = new Conf({ cwd: '.' });
const anything = new Conf<Record<string, any>>({ cwd: '.' });
const prefs = new Conf<Prefs>({ cwd: '.', defaults: { size: 1, font: { name: 'a' } } });
const inferred = new Conf({ cwd: '.', defaults: { n: 1, deep: { s: 'a' }, list: [1] } });
const schema: Schema<{ n: number; s: string }> = { n: { type: 'number' }, s: { type: 'string', format: 'url' } };
const checked = new Conf({ cwd: '.', schema });
declare const someKey: string;

is<boolean>()(store.get('on'));
is<'dark' | 'light' | undefined>()(store.get('theme'));
is<'dark' | 'light'>()(store.get('theme', 'dark'));
is<string | null>()(store.get('last', null));
is<number>()(store.get('window.width'));
is<number | undefined>()(store.get('window.at.x'));
is<number | undefined>()(store.get('proxy.port'));
is<number>()(store.get('proxy.port', 1));
is<unknown>()(store.get('unknown'));
is<unknown>()(store.get(someKey));
is<number>()(store.get<string, number>('other'));
is<Settings>()(store.store);
is<number>()(store.size);
is<string>()(store.path);
is<unknown>()(loose.get('a.b'));
is<any>()(anything.get('a.b'));
is<any>()(anything.get('a', 1));
is<string>()(prefs.get('font.name'));
is<number>()(inferred.get('n'));
is<string>()(inferred.get('deep.s'));
is<number[]>()(inferred.get('list'));
is<number>()(checked.get('n'));
is<unknown>()(new Conf({ cwd: '.', schema: { n: { type: 'number' } } }).get('n'));
store.set('on', true); store.set('window.at.x', 1); store.set('last', null);
store.set({ on: true }); store.set({ 'window.width': 1 });
store.set(someKey, 1);
store.set('unknown', 1);
loose.set('a.b', 1); loose.set({ a: 1 }); loose.delete('a.b'); loose.appendToArray('a', 1); loose.reset('a'); loose.has('a');
anything.set('a.b', 1); anything.set({ a: 1 }); anything.appendToArray('a', 1); anything.delete(someKey);
store.appendToArray('tags', 'a'); store.delete('window.at'); store.reset('on', 'window.width'); store.has('proxy.port');
store.onDidChange('on', (now, before) => { is<boolean | undefined>()(now); is<boolean | undefined>()(before); })();
store.onDidChange('window.width', (now) => is<number | undefined>()(now));
store.onDidAnyChange((now, before) => [now.on, before?.on]);
for (const [key, value] of prefs) { is<'size' | 'font'>()(key); is<number | { name: string }>()(value); }
store.events.addEventListener('change', () => undefined);
new Conf<Settings>({ defaults: { on: true } });
new Conf<Settings>({ defaults: { 'window.width': 1 } });
new Conf<Settings>({ schema: { on: { type: 'boolean' } } });
new Conf<Prefs>({ migrations: { '1.0.0': (old) => is<number>()(old.get('size')) }, beforeEachMigration: (_old, context) => is<string[]>()(context.versions) });
new Conf({ defaults: { n: 1 }, migrations: { '1.0.0': (old) => { old.set('n', old.get('n') + 1); } } });
new Conf<Prefs>({ serialize: (value) => value.font.name, deserialize: JSON.parse, encryptionKey: new Uint8Array(1) });
new Conf({ rootSchema: { additionalProperties: false }, ajvOptions: { removeAdditional: true }, encryptionKey: Buffer.from('a') });
class Mine extends Conf<Prefs> { constructor(options?: Options<Prefs>) { super({ ...options, cwd: '.' }); } get big() { return this.get('size') > 9; } }
class Generic<T extends Record<string, any>> extends Conf<T> { read<K extends keyof T>(key: K): T[K] { return this.get(key); } }
class Keeper<T extends Record<string, any>> extends Conf<T> { write<K extends keyof T>(key: K, value: T[K]) { this.set(key, value); } }
function make<T extends Record<string, any>>(defaults: T) { return new Conf<T>({ defaults }); }
function open<T extends Record<string, any>>(options: Options<T>) { return new Conf(options); }
function merge<T extends Record<string, any>>(target: Conf<T>, some: Partial<T>) { target.set(some); }
function drop<T extends Record<string, any>>(target: Conf<T>, key: keyof T) { target.delete(key); target.has(key); target.reset(key); }
function save<K extends keyof Settings>(key: K, value: Settings[K]) { store.set(key, value); } // refused
function load<K extends keyof Prefs>(key: K, fallback: Prefs[K]): Prefs[K] { return prefs.get(key, fallback); } // refused
const bare: Conf = loose;
const widened: Conf<any> = store;

store.set('on', 1); // refused
store.set('window.width', 'a'); // refused
store.set('theme', undefined); // refused
store.set({ on: 1 }); // refused
store.set({ 'window.width': 'a' }); // refused
store.get('on', 1); // refused
store.get('window.width', 'a'); // refused
store.appendToArray('tags', 1); // refused
store.delete('unknown'); // refused
store.reset('unknown'); // refused
store.has('unknown'); // refused
store.onDidChange('unknown', () => undefined); // refused
store.onDidAnyChange((now) => { now.on = true; }); // refused
store.store = { on: true }; // refused
store.path = ''; // refused
store.size = 1; // refused
inferred.set('n', 'a'); // refused
checked.set('n', 'a'); // refused
new Conf<Settings>({ defaults: { on: 1 } }); // refused
new Conf<Settings>({ schema: { on: { minimum: 'a' } } }); // refused
new Conf({ encryptionAlgorithm: 'rot13' }); // refused
new Conf({ projectNme: 'a' }); // refused
new Conf<string>(); // refused
`;

test.each(['conf16', 'varistore/conf'])('%s refuses the marked lines, and no other', (name) => {
  const path = file('program.ts', PROGRAM.replace('PACKAGE', name), project('conf16', '@types'));
  const lines = PROGRAM.split('\n');
  const errors = compile([path], { types: ['node'], skipLibCheck: true });
  const refused = new Set(errors.map((error) => lines[Number(/program\.ts\((\d+),/.exec(error)?.[1]) - 1] ?? error));
  expect([...refused]).toEqual(lines.filter((line) => line.endsWith('// refused')));
});
