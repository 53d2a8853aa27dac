import { Configuration, Dispatcher, type Observable, type Problem, v } from 'varistore/core';
import { expect, it } from 'vitest';

const schema = { App: { size: v.integer({ default: 1 }), name: v.string({ default: 'a' }) } };

class Plain {
  readonly calls: unknown[] = [];
  readonly dispatcher = new Dispatcher(this);
  take(...values: unknown[]) {
    this.calls.push(...values);
  }
}

it('calls a method, given as a function or by name, now and after each change', () => {
  const config = new Configuration(schema);
  const component = new Plain();
  component.dispatcher.map(config.find('App.size'), component.take).map(config.find('App.name'), 'take');
  config.update({ 'App.size': 2, 'App.name': 'b' });
  expect(component.calls).toEqual([1, 'a', 2, 'b']);
});

it('goes through the update method of a component that has one, as in presage', () => {
  class Observing extends Plain {
    update(observable: Observable<unknown>) {
      this.calls.push(observable.name);
      this.dispatcher.dispatch(observable);
    }
  }
  const config = new Configuration(schema);
  const component = new Observing();
  component.dispatcher.map(config.find('App.size'), 'take');
  config.set('App.size', 2);
  component.dispatcher.dispose();
  config.set('App.size', 3);
  expect(component.calls).toEqual([1, 'App.size', 2]);
});

it('leaves alone an update method that takes nothing', () => {
  const config = new Configuration(schema);
  const component = Object.assign(new Plain(), { update: () => component.calls.push('frame') });
  component.dispatcher.map(config.find('App.size'), 'take');
  config.set('App.size', 2);
  expect(component.calls).toEqual([1, 2]);
});

it('maps many names or none, replaces a mapping, and stops on unmap and dispose', () => {
  const config = new Configuration(schema);
  const { dispatcher, calls } = new Plain();
  expect(() => dispatcher.mapAll(config, { 'App.size': 'take', 'App.name': 'tkae' } as never)).toThrow(
    /tkae, which is not a method/,
  );
  dispatcher.mapAll(config, { 'App.size': 'take', 'App.name': 'take' }).map(config.find('App.size'), 'take');
  dispatcher.unmap(config.find('App.name'));
  config.update({ 'App.size': 2, 'App.name': 'b' });
  dispatcher[Symbol.dispose]();
  config.set('App.size', 3);
  expect(calls).toEqual([1, 'a', 1, 2]);
});

it('maps a section, and calls once for a commit', () => {
  const config = new Configuration(schema);
  const { dispatcher, calls } = new Plain();
  dispatcher.map(config.section('App'), 'take');
  config.update({ 'App.size': 2, 'App.name': 'b' });
  expect(calls).toEqual([
    { size: 1, name: 'a' },
    { size: 2, name: 'b' },
  ]);
});

it('lets a method correct its variable in its first call, and reports one that throws', () => {
  const problems: Problem[] = [];
  const config = new Configuration(schema, { onProblem: (problem) => problems.push(problem) });
  const calls: number[] = [];
  new Dispatcher({}).map(config.find('App.size'), (size) => {
    config.set('App.size', 5);
    calls.push(size);
    if (size === 5) throw new Error('five');
  });
  expect(calls).toEqual([1, 5]);
  expect(problems).toMatchObject([{ code: 'handler-failed', name: 'App.size' }]);
});

it('says what is wrong when it is given a value in place of a variable', () => {
  expect(() => new Plain().dispatcher.map(1 as never, 'take')).toThrow(/use find/);
});
