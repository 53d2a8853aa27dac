import { writeFileSync } from 'node:fs';
import { Configuration, Options, type Problem, v } from 'varistore';
import { expect, it, vi } from 'vitest';
import { file, open, thrownBy } from '../../support/files.js';

const schema = { First: { option1: v.string(), option2: v.integer() }, Second: { option2: v.integer() } };
const defaults = { option1: 'x', option2: 5 };

it('builds named options from defaults, a file and code', () => {
  const path = file('a.json', '{ "First": { "option1": "from_file", "option2": -1 } }');
  const { manager, config } = open({ schema, profiles: [path] });
  const options = new Options(defaults)
    .bind(config.section('First'), 'first')
    .configure((draft) => (draft.option1 = 'second'), 'second');
  expect(options.get('first').value).toEqual({ option1: 'from_file', option2: -1 });
  expect(options.get('second').value).toEqual({ option1: 'second', option2: 5 });
  options.configureAll((draft) => (draft.option1 = 'all'));
  expect([options.get('first').value, options.get('second').value]).toEqual([
    { option1: 'all', option2: -1 },
    { option1: 'all', option2: 5 },
  ]);
  writeFileSync(path, '{}');
  manager.reload();
  expect(options.get('first').live.option2).toBe(5);
  expect(defaults).toEqual({ option1: 'x', option2: 5 });
});

it('runs the post steps last, whatever their place', () => {
  const step = (letter: string) => (draft: { order: string[] }) => draft.order.push(letter);
  const options = new Options({ order: [] as string[] })
    .postConfigureAll(step('c'))
    .configure(step('a'))
    .postConfigure(step('d'))
    .configureAll(step('b'))
    .configure(step('x'), 'other');
  expect(options.get().value.order.join('')).toBe('abcd');
});

it('computes once for a commit, and is current inside any handler', () => {
  const config = new Configuration(schema);
  const [computed, heard, early] = [vi.fn(), vi.fn(), vi.fn()];
  config.find('First.option1').onChange(() => early(result.value.option2));
  const result = new Options(defaults)
    .bind(config.section('First'))
    .bind(config.section('Second'))
    .configure(computed)
    .get();
  result.onChange(heard);
  expect(result.value).toBe(result.value);
  config.update({ 'First.option1': 'y', 'Second.option2': 7 });
  expect(computed).toHaveBeenCalledTimes(2);
  expect(early.mock.calls).toEqual([[7]]);
  expect(heard.mock.calls).toEqual([[{ option1: 'y', option2: 7 }, defaults]]);
});

it('throws all failures together the first time, and later keeps the last good result', () => {
  const problems: Problem[] = [];
  const config = new Configuration(schema, { onProblem: (problem) => problems.push(problem) });
  const options = new Options(defaults)
    .bind(config.section('First'), 'a')
    .validate(({ option2 }) => (option2 < 0 ? 'negative' : undefined))
    .validate(({ option2 }) => (option2 % 2 === 0 ? 'even' : undefined), 'a')
    .validate(() => 'never right', 'b');
  config.set('First.option2', -2);
  expect(thrownBy(() => options.get('a')).problems.map(({ message }) => message.split(': ')[1])).toEqual([
    'negative',
    'even',
  ]);
  config.set('First.option2', 3);
  const result = options.get('a');
  config.set('First.option2', 4);
  expect(result.value.option2).toBe(3);
  expect(problems).toMatchObject([{ code: 'invalid-value', message: 'the options "a" are invalid: even' }]);
});

it('lays a group over the defaults field by field, but replaces a record whole', () => {
  const config = new Configuration({
    S: {
      Net: { port: v.integer({ default: 2 }), host: v.string() },
      map: v.record(v.integer(), { default: { b: 2 } }),
    },
  });
  const options = new Options({ Net: { port: 1, host: 'h' }, map: { a: 1 } as Record<string, number> }).bind(
    config.section('S'),
  );
  expect(options.get().value).toEqual({ Net: { port: 2, host: 'h' }, map: { b: 2 } });
});
