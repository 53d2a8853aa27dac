// A save of a record or a keyed list writes what changed, not what was merely held.
import { existsSync } from 'node:fs';
import { Configuration, v } from 'varistore';
import { describe, expect, it } from 'vitest';
import { read, thrownBy } from '../support/files.js';
import { script } from '../support/processes.js';
import { stored } from '../support/formats/stores.js';
import { annotated, formats } from '../support/formats/trees.js';

const server = v.object({ host: v.string(), port: v.integer() });
const schema = {
  App: {
    R: v.record(v.integer(), { default: {}, max: 4 }),
    K: v.list(server, { key: 'host', default: [] }),
    L: v.list(server, { default: [] }),
    O: v.object({ x: v.integer(), y: v.integer() }),
  },
};
const at = (host, port = 1) => ({ host, port });
const [a, b, c] = [...'abc'].map((host) => annotated(at(host)));
const bad = annotated(at('bad', 'oops'));
const change = ({ config }, name, make) => config.set(name, make(config.get(name)));

describe.for(formats)('$name', (format) => {
  function shared(App) {
    const user = stored(format, App);
    const [one, two] = [user.open({ schema }), user.open({ schema })];
    const saveBoth = async () => {
      await one.manager.save();
      await two.manager.save();
    };
    return { ...user, one, two, saveBoth };
  }

  describe('a record', () => {
    it('keeps the key that each of two programs adds', async () => {
      const { one, two, saveBoth, held } = shared({ R: { old: 1 } });
      change(one, 'App.R', (R) => ({ ...R, a: 2 }));
      change(two, 'App.R', (R) => ({ ...R, b: 3 }));
      await saveBoth();
      expect([held().R, two.config.get('App.R')]).toEqual(Array(2).fill({ old: 1, a: 2, b: 3 }));
    });

    it("keeps another's change and removal, and lets the later change of a member win", async () => {
      const { one, two, saveBoth, held } = shared({ R: { gone: 1, changed: 1, both: 1, mine: 1 } });
      one.config.set('App.R', { changed: 2, both: 2, mine: 1 });
      two.config.set('App.R', { gone: 1, changed: 1, both: 3 });
      await saveBoth();
      expect([held().R, two.config.get('App.R')]).toEqual(Array(2).fill({ changed: 2, both: 3 }));
    });

    it('keeps unsaved members through a reload, but for those that were edited', async () => {
      const { one, edit, held } = shared({ R: { both: 1, dropped: 1 } });
      one.config.set('App.R', { both: 2, mine: 2 });
      edit({ R: { both: 3, dropped: 1, theirs: 3 } });
      one.manager.reload();
      expect([one.config.get('App.R'), one.manager.dirty]).toEqual([{ both: 3, mine: 2, theirs: 3 }, true]);
      await one.manager.save();
      expect(held().R).toEqual({ both: 3, mine: 2, theirs: 3 });
    });

    it('does not write a saved member again', async () => {
      const { one, edit, held } = shared({ R: { old: 1 } });
      change(one, 'App.R', (R) => ({ ...R, a: 2 }));
      await one.manager.save();
      edit({ R: { old: 1 } });
      change(one, 'App.R', (R) => ({ ...R, b: 3 }));
      await one.manager.save();
      expect([held().R, one.config.get('App.R')]).toEqual(Array(2).fill({ old: 1, b: 3 }));
    });

    it('is written whole where the members together would break its type', async () => {
      const { one, two, saveBoth, held } = shared({ R: { old: 1 } });
      change(one, 'App.R', (R) => ({ ...R, a: 2, b: 2 }));
      change(two, 'App.R', (R) => ({ ...R, c: 3, d: 3 }));
      await saveBoth();
      expect([held().R, two.config.get('App.R')]).toEqual(Array(2).fill({ old: 1, c: 3, d: 3 }));
    });

    it('keeps its good entries beside a bad one, which a save leaves only in a copy', async () => {
      const { one, path, held } = shared({ R: { a: 1, b: 'oops', c: 3 } });
      const before = read(path);
      change(one, 'App.R', (R) => ({ ...R, d: 4 }));
      await one.manager.save();
      expect([held().R, one.config.get('App.R')]).toEqual(Array(2).fill({ a: 1, c: 3, d: 4 }));
      expect([read(`${path}.broken`), one.manager.problems]).toEqual([before, []]);
      expect(one.reported.at(-1)).toMatchObject({
        code: 'invalid-value',
        severity: 'warning',
        message: expect.stringContaining('.broken'),
      });
    });
  });

  describe('a keyed list', () => {
    it('keeps what each of two programs adds, changes and removes', async () => {
      const { one, two, saveBoth, held } = shared({ K: [a, b, c] });
      one.config.set('App.K', [at('b', 2), at('c'), at('one')]);
      two.config.set('App.K', [at('a'), at('b'), at('c', 3), at('two')]);
      await saveBoth();
      const sorted = held().K.toSorted((x, y) => x.host.localeCompare(y.host));
      expect(sorted).toEqual([{ ...b, port: 2 }, { ...c, port: 3 }, at('one'), at('two')]);
      expect(two.config.get('App.K')).toEqual(held().K.map(({ host, port }) => at(host, port)));
    });

    it('keeps the order that another gave it', async () => {
      const { one, edit, held } = shared({ K: [a, b, c] });
      change(one, 'App.K', (K) => K.with(0, at('a', 2)));
      edit({ K: [c, b, a] });
      await one.manager.save();
      expect(held().K).toEqual([c, b, { ...a, port: 2 }]);
    });

    it('keeps an unsaved item through a reload', () => {
      const { one, edit } = shared({ K: [a, b] });
      change(one, 'App.K', (K) => [...K, at('mine')]);
      edit({ K: [{ ...b, port: 2 }] });
      one.manager.reload();
      expect([one.config.get('App.K'), one.manager.dirty]).toEqual([[at('b', 2), at('mine')], true]);
    });

    it('skips and reports a bad item, and leaves it in the file', async () => {
      const { one, path, held } = shared({ K: [a, bad, c] });
      expect(one.config.get('App.K')).toEqual([at('a'), at('c')]);
      change(one, 'App.K', ([, last]) => [last, at('new')]);
      await one.manager.save();
      expect(held().K).toEqual([bad, c, at('new')]);
      expect(one.manager.problems).toMatchObject([{ code: 'invalid-value', message: expect.stringContaining('oops') }]);
      expect(existsSync(`${path}.broken`)).toBe(false);
    });

    it('mends a bad item when its key is set', async () => {
      const { one, held } = shared({ K: [a, bad] });
      change(one, 'App.K', (K) => [...K, at('bad', 2)]);
      await one.manager.save();
      expect([held().K, one.manager.problems]).toEqual([[a, { ...bad, port: 2 }], []]);
    });
  });

  it('takes a collection that is reset out of the file whole', async () => {
    const { one, edit, held } = shared({ R: { old: 1 }, K: [a], other: 1 });
    for (const name of ['App.R', 'App.K']) one.config.reset(name);
    edit({ R: { old: 1, theirs: 2 }, K: [a, b] });
    await one.manager.save();
    expect([held(), one.config.get('App.R'), one.config.get('App.K')]).toEqual([{ other: 1 }, {}, []]);
  });

  it('writes a list with no key and an object whole, and fields stay with their items', async () => {
    const { one, edit, held } = shared({ L: [a, b], O: { x: 1, y: 1 } });
    change(one, 'App.L', (L) => [...L, at('mine')]);
    one.config.set('App.O', { x: 2, y: 1 });
    edit({ L: [c, b, a], O: { x: 1, y: 3, undeclared: 4 } });
    await one.manager.save();
    expect(held()).toEqual({ L: [a, b, at('mine')], O: { x: 2, y: 1, undeclared: 4 } });
  });

  it('keeps a copy of a list with no key that it could not read', async () => {
    const { one, path, held } = shared({ L: [a, bad] });
    const before = read(path);
    change(one, 'App.L', (L) => [...L, at('new')]);
    await one.manager.save();
    expect([held().L, read(`${path}.broken`)]).toEqual([[at('new')], before]);
    expect(one.reported.at(-1)).toMatchObject({ code: 'invalid-value', severity: 'warning' });
  });
});

it('refuses two items with one key', () => {
  expect(thrownBy(() => new Configuration(schema).set('App.K', [at('a'), at('a', 2)])).code).toBe('invalid-value');
});

it('ends with 400 keys when 8 processes each add 50 to one record', async () => {
  const { path, held } = stored(formats[0], {});
  const code = `
    const schema = { App: { R: v.record(v.integer(), { default: {} }) } };
    const manager = new ProfileManager({ schema, profiles: [args[0]] });
    const config = manager.configuration;
    for (let n = 0; n < 50; n++) {
      config.set('App.R', { ...config.get('App.R'), [args[1] + n]: n });
      await manager.save();
    }`;
  const endings = await Promise.all([...'abcdefgh'].map((prefix) => script(code, path, prefix).ended));
  expect(endings).toMatchObject(Array(8).fill({ code: 0, errors: '' }));
  expect(Object.keys(held().R)).toHaveLength(400);
});
