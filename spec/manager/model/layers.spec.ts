// Random runs against a plain model of the rules for layers and commits.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { envProfile, ProfileManager, v } from 'varistore';
import { expect, it } from 'vitest';
import { file, readJson, valuesOf } from '../../support/files.js';

const NAMES = ['a', 'b', 'c'] as const;
type Name = (typeof NAMES)[number];
type Values = Partial<Record<Name, number>>;
const schema = { a: v.integer({ default: 0 }), b: v.integer({ default: 0 }), c: v.integer({ default: 0 }) };
const SYSTEM: Values = { b: 10 };
const ENV: Values = { c: 20 };

class Model {
  disk: Values = {};
  /** The file as it was last read. */
  seen: Values = {};
  saved: Values = {};
  unsaved: Partial<Record<Name, number | 'reset'>> = {};

  get values() {
    const valueOf = (name: Name) => {
      const unsaved = this.unsaved[name];
      if (unsaved === 'reset') return ENV[name] ?? SYSTEM[name] ?? 0;
      return unsaved ?? this.saved[name] ?? ENV[name] ?? this.seen[name] ?? SYSTEM[name] ?? 0;
    };
    return Object.fromEntries(NAMES.map((name) => [name, valueOf(name)]));
  }

  reload() {
    for (const name of NAMES.filter((each) => this.disk[each] !== this.seen[each])) {
      delete this.saved[name];
      delete this.unsaved[name];
    }
    this.seen = { ...this.disk };
  }

  save() {
    const written = Object.entries(this.unsaved) as [Name, number | 'reset'][];
    if (written.length === 0) return;
    this.reload();
    for (const [name, value] of written) {
      for (const values of [this.disk, this.seen, this.saved]) values[name] = value === 'reset' ? undefined : value;
    }
    this.unsaved = {};
  }
}

const edit = fc.tuple(fc.constantFrom(...NAMES), fc.option(fc.nat(3), { nil: undefined, freq: 4 }));
const step = fc.record({
  kind: fc.constantFrom('edit', 'edit', 'batch', 'failed batch', 'outside', 'reload', 'save', 'saveSync', 'revert'),
  edits: fc.array(edit, { minLength: 1, maxLength: 3 }),
});

it('follows the model through sets, resets, batches, saves, outside edits and reloads', async () => {
  const [system, user] = [file('system.json', JSON.stringify(SYSTEM)), file('user.json')];
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 30 }), async (steps) => {
    writeFileSync(user, '{}');
    const profiles = [system, user, envProfile({ prefix: '', env: { c: String(ENV.c) } })];
    // Each step must find the file as the last left it, so the watcher is slower than the test.
    const manager = new ProfileManager({
      schema,
      profiles,
      watch: { settle: 1e6, patience: 0, poll: 1e6 },
      onProblem() {},
    });
    const config = manager.configuration;
    const model = new Model();
    let heard: unknown[] = [];
    for (const name of NAMES) config.find(name).onChange(() => heard.push([name, valuesOf(config)]));

    for (const { kind, edits } of steps) {
      const before = model.values;
      const some = kind === 'edit' ? edits.slice(0, 1) : edits;
      const apply = () =>
        some.forEach(([name, value]) => (value === undefined ? config.reset(name) : config.set(name, value)));
      heard = [];
      if (kind === 'edit' || kind === 'batch') {
        if (kind === 'edit') apply();
        else config.batch(apply);
        for (const [name, value] of some) model.unsaved[name] = value ?? 'reset';
      } else if (kind === 'failed batch') {
        expect(() => config.batch(() => (apply(), config.set('a', 0.5)))).toThrow(/integer/);
      } else if (kind === 'outside') {
        writeFileSync(user, JSON.stringify(Object.assign(model.disk, Object.fromEntries(edits))));
      } else {
        await manager[kind]();
        if (kind === 'revert') model.unsaved = {};
        else model[kind === 'reload' ? kind : 'save']();
      }
      const after = model.values;
      expect(valuesOf(config)).toEqual(after);
      expect(heard).toEqual(NAMES.filter((name) => before[name] !== after[name]).map((name) => [name, after]));
      expect(readJson(user)).toEqual(model.disk);
      expect(manager.dirty).toBe(Object.keys(model.unsaved).length > 0);
    }
    await manager.close();
  });
  await fc.assert(property, { seed: 11, numRuns: 150 });
});
