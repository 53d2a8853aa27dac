import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { read, valuesOf } from '../../support/files.js';
import { annotated, HEADING } from '../../support/formats/trees.js';
import { apply } from './model.js';
import { declared, membersIn, SECRETS, variables } from './variables.js';

const variablesOf = (world, file) => variables.filter(({ mounted }) => mounted === (file === world.mounted));

const byName = (some, membersOf) =>
  Object.fromEntries(some.map((variable) => [variable.name, Object.fromEntries(membersOf(variable))]));

/** Each member is as its latest change left it, with its own fields and comment, and all else is still there. */
export function expectFilesAsModelled(world) {
  for (const file of world.opened) {
    const [text, tree, held] = [read(file.path), world.read(file), variablesOf(world, file)];
    const modelled = byName(held, (variable) => file.members.get(variable));
    expect(
      byName(held, (variable) => membersIn(tree, variable)),
      file.path,
    ).toEqual(modelled);
    expect([text.includes(HEADING), tree.App.undeclared], file.path).toEqual([true, 'kept']);
    const items = held.flatMap((variable) => [...membersIn(tree, variable).values()].flat());
    expect(text.match(/note-/g) ?? [], 'comments with no item').toHaveLength(items.filter(({ note }) => note).length);
  }
}

export function expectMemoryAsModelled(world) {
  for (const [at, { manager, config, model }] of world.programs.entries()) {
    if (model.dirty) expect(manager.dirty, `program ${at} is dirty`).toBe(true);
    const found = byName(variables, (variable) => variable.split(config.get(variable.name)));
    expect(found, `memory of program ${at}`).toEqual(byName(variables, (variable) => model.members(variable)));
  }
}

/** A member that rivals changed at once is as one of them wanted it. The model goes on with that. */
export function acceptWinners(world) {
  for (const file of world.opened) {
    const tree = world.read(file);
    for (const variable of variablesOf(world, file)) {
      for (const [key, wanted] of file.contested(variable)) {
        const member = membersIn(tree, variable).get(key);
        expect(wanted.map(declared), `${variable.name}, member ${key}`).toContainEqual(declared(member));
        for (const item of [member].flat().filter((each) => typeof each === 'object')) {
          expect(annotated(item), "another item's field or comment").toMatchObject(item);
        }
        apply(file.members.get(variable), [[key, member]]);
      }
    }
  }
}

export async function expectMemoryAsFreshRead(world) {
  for (const [at, { manager, config, model }] of world.programs.entries()) {
    const fresh = world.open(model.own);
    const values = valuesOf(fresh.configuration);
    await fresh.close();
    expect(valuesOf(config), `program ${at} against a fresh read`).toEqual(values);
    expect(manager.dirty, `program ${at} is dirty`).toBe(false);
  }
}

export function expectSecretsSealed(world) {
  for (const file of world.programs.flatMap(({ model }) => [model.own, world.mounted])) {
    const { App } = world.format.read(read(file.path));
    const isPlain = (name) => /^\d|:/.test(JSON.stringify(App[name]) ?? '');
    expect(SECRETS.filter(isPlain), file.path).toEqual([]);
  }
}

export function expectNoLeftovers(world) {
  expect(readdirSync(world.folder).filter((name) => name.startsWith('.'))).toEqual([]);
}
