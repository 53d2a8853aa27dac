// With no schema, an item is named by its place in the list as it was read.
import { describe, expect, it } from 'vitest';
import { file, open, read, valuesOf } from '../../support/files.js';
import { script } from '../../support/processes.js';

describe.for([
  ['json', (items) => JSON.stringify({ App: { L: items } })],
  ['xml', (items) => `<App>${items.map((item) => `<L>${item}</L>`).join('')}</App>`],
  ['ini', (items) => `[App]\n${items.map((item) => `L[] = ${item}\n`).join('')}`],
])('%s', ([extension, textOf]) => {
  const create = () => file(`a.${extension}`, textOf([...'abcd']));

  it.for([
    ['a reset, then a set', { 0: undefined, 1: 'NEW' }, ['NEW', 'c', 'd']],
    ['a set, then a reset', { 1: 'NEW', 2: undefined }, ['a', 'NEW', 'd']],
    ['two resets', { 0: undefined, 2: undefined }, ['b', 'd']],
  ])('hits the items that were named in one save of %s', async ([, changes, left]) => {
    const path = create();
    const { manager, config } = open({ profiles: [path] });
    for (const [at, value] of Object.entries(changes)) {
      if (value === undefined) config.reset(`App.L.${at}`);
      else config.set(`App.L.${at}`, value);
    }
    await manager.save();
    expect(read(path)).toBe(textOf(left));
    expect(valuesOf(config)).toEqual(valuesOf(open({ profiles: [path] }).config));
  });

  it.for(['save', 'saveSync'])('removes one item when %s follows a save under way', async (second) => {
    const path = create();
    const { manager, config } = open({ profiles: [path] });
    config.reset('App.L.0');
    await Promise.all([manager.save(), manager[second]()]);
    expect(read(path)).toBe(textOf([...'bcd']));
  });

  it('removes one item when the program exits during its save', async () => {
    const path = create();
    const code = `const manager = new ProfileManager({ profiles: args, autosave: true });
      manager.configuration.reset('App.L.0'); void manager.save(); process.exit();`;
    expect((await script(code, path).ended).errors).toBe('');
    expect(read(path)).toBe(textOf([...'bcd']));
  });
});
