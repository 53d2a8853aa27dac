import { Configuration, Dispatcher, type Observable, type Problem, v } from 'varistore/core';
import { expect, it } from 'vitest';

type Update = (dispatcher: Dispatcher<object>, observable: Observable<unknown>) => unknown;

/** Changes a mapped variable twice. */
async function run(update: Update, options?: { observer: boolean }) {
  const problems: Problem[] = [];
  const values: number[] = [];
  const config = new Configuration(v.from({ size: 1 }), { onProblem: (problem) => problems.push(problem) });
  const component = { update: (observable: Observable<unknown>) => update(dispatcher, observable) };
  const dispatcher: Dispatcher<object> = new Dispatcher(component, options);
  dispatcher.map(config.find('size'), (size) => values.push(size));
  for (const size of [2, 3]) {
    config.set('size', size);
    await new Promise((resolve) => setImmediate(resolve));
  }
  return { problems, values };
}

it.each<Update>([() => undefined, () => Promise.resolve()])(
  'warns once of an update that does not dispatch',
  async (update) => {
    const { problems } = await run(update);
    expect(problems).toMatchObject([{ severity: 'warning', name: 'size' }]);
    expect(problems[0]?.message).toContain('{ observer: false }');
  },
);

it('never calls update with observer: false', async () => {
  expect(await run(() => expect.fail(), { observer: false })).toEqual({ problems: [], values: [1, 2, 3] });
});

it.each<[string, Update, number[]]>([
  ['dispatches', (dispatcher, size) => dispatcher.dispatch(size), [1, 2, 3]],
  ['awaits first', (dispatcher, size) => Promise.resolve().then(() => dispatcher.dispatch(size)), [1, 2, 3]],
  ['unmaps', (dispatcher, size) => dispatcher.unmap(size), [1]],
])('does not warn of an update that %s', async (_, update, values) => {
  expect(await run(update)).toEqual({ problems: [], values });
});
