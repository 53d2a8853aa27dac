// Compiled, never run. Ways of naming a variable that programs use, beyond a literal.
import {
  Configuration,
  Dispatcher,
  type Name,
  type Observable,
  type Schema,
  type Type,
  v,
  type Values,
  type Variable,
} from 'varistore';

const schema = { App: { size: v.integer({ default: 6 }), rate: v.number({ default: 1 }), name: v.string() } };
type S = typeof schema;
const config = new Configuration(schema);

export const explicit: number = config.get<'App.size'>('App.size');
config.set<'App.size'>('App.size', 1);
config.find<'App.size'>('App.size').set(1);
config.inspect<'App.size'>('App.size');
config.section<'App'>('App');
export const all = config.names().map((name) => config.get(name));
config.names().forEach(config.reset.bind(config));
export const bound: number = config.get.bind(config)('App.size');
export const parameter: Parameters<typeof config.get>[0] = 'App.size';
export const either: number = config.get(explicit > 1 ? 'App.size' : 'App.rate');
config.set(JSON.parse('""'), JSON.parse('1'));
export const part: Configuration<S> = new Configuration({ ...schema });

export function read<N extends Name<S>>(name: N): Values<S>[N] {
  config.reset(name);
  return config.get(name);
}
export function write<N extends Name<S>>(name: N, value: Exclude<Values<S>[N], undefined>): void {
  config.set(name, value);
}
export function anySchema<T extends Schema, N extends Name<T>>(
  settings: Configuration<T>,
  name: N,
  value: Exclude<Values<T>[N], undefined>,
  values: Parameters<Configuration<T>['update']>[0],
): [Values<T>[N], Variable<Values<T>[N]>] {
  settings.set(name, value);
  settings.update(values);
  for (const each of settings.names()) settings.reset(each);
  return [settings.get(name), settings.find(name)];
}
export function inApp<K extends 'size' | 'rate'>(key: K, plain: 'size' | 'rate'): number {
  config.set(`App.${plain}`, 1);
  config.reset(`App.${key}`);
  return config.get(`App.${key}`) + config.find(`App.${key}`).value + config.get(`App.${plain}`);
}
export function loose(text: Configuration, wide: Configuration<Schema>, name: string): string | undefined {
  text.set(name, 'a');
  text.update({ [name]: 'a', other: 'b' });
  wide.set(name, wide.get(`App.${name}`));
  return text.get(`App.${name}`) ?? text.get(name);
}
export function follow<T, F extends (value: T) => void>(observable: Observable<T>, method: F): void {
  new Dispatcher({}).map(observable, method).map<T>(observable, (value) => method(value));
}
export function byName<K extends 'a' | 'b'>(key: K): void {
  const dispatcher = new Dispatcher({ a: (size: number) => size, b: (size: number) => size });
  dispatcher.map(config.find('App.size'), key).map<number, 'a'>(config.find('App.size'), 'a');
  dispatcher.map(config.find('App.size'), function (size) {
    this.a(size);
  });
}
export function several<N extends 'App.size' | 'App.rate'>(some: Partial<Values<S>>, name: N): void {
  config.update(some);
  config.update({ [name]: 1 });
  config.update({});
}
export function ofAnySchema<T extends Schema, V extends Type>(
  any: Configuration<T>,
  wider: Configuration<T & S>,
  size: Exclude<Values<T & S>['App.size'], undefined>,
  type: V,
): void {
  any.section('').onChange(() => undefined);
  wider.get('App.size');
  wider.set('App.size', size);
  wider.find('App.size').onChange(() => undefined);
  wider.reset('App.size');
  new Configuration({ given: type, other: v.string() }).get('other');
}
declare function debounce<A extends unknown[]>(run: (...values: A) => void): (...values: A) => void;
export function wrapped(plain: (size: number) => void, name: string): void {
  const size = config.find('App.size');
  new Dispatcher({})
    .map(
      size,
      debounce((value) => value.toFixed()),
    )
    .map(size, name ? plain : (value) => value.toFixed());
  new Dispatcher<Record<string, (size: number) => void>>({}).map(size, name);
}
export class Logged extends Configuration<S> {
  override get: Configuration<S>['get'] = (name) => super.get(name);
  override set: Configuration<S>['set'] = (name, value, options) => super.set(name, value, options);
}
