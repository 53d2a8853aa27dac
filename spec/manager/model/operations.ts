// Each operation does one thing to the real world, and the same to the model. None of them waits.
import fc from 'fast-check';
import { expect } from 'vitest';
import { thrownBy } from '../../support/files.js';
import { annotated } from '../../support/formats/trees.js';
import { apply } from './model.js';
import { differences, HIGH, KEYS, membersIn, putMembers, variables } from './variables.js';

function edit(world, { config, model }, { variable: index, action, at }) {
  const variable = variables[index];
  const before = variable.split(config.get(variable.name));
  const how = { action: action === 'spoil' ? 'put' : action, at, fresh: world.fresh() };
  const after = variable.edit(before, how, (item) => item);
  if (JSON.stringify([...before]) === JSON.stringify([...after])) return undefined;
  const value = variable.join(after);
  const setWhole = () => (value === undefined ? config.reset(variable.name) : config.set(variable.name, value));
  const setMember = () => {
    const member = config.find(variable.name).member(KEYS[at]);
    return after.has(KEYS[at]) ? member.set(after.get(KEYS[at])) : member.reset();
  };
  const run = variable.usesMember ? setMember : setWhole;
  const refusal = variable.name in model.locks ? 'locked' : model.yields(variable) && 'invalid-value';
  if (refusal) return void (value === undefined || expect(thrownBy(run).code).toBe(refusal));
  run();
  if (value !== undefined) expect(config.get(variable.name), 'a set takes effect at once').toEqual(value);
  model.set(variable, differences(before, after));
  return `${variable.name} = ${JSON.stringify(value)}`;
}

function editOutside(world, { model }, { variable: index, action, at }) {
  const variable = variables[index];
  const file = model.fileOf(variable);
  const tree = world.read(file);
  const before = membersIn(tree, variable);
  const after = variable.edit(before, { action, at, fresh: world.fresh() }, annotated);
  putMembers(tree, variable, after);
  world.write(file, tree);
  const changes = differences(before, after);
  file.claim('editor', variable, changes);
  apply(file.members.get(variable), changes);
  return `${variable.name} = ${JSON.stringify(variable.join(after))}`;
}

function breakCheck(_world, { config, model }) {
  const run = () => config.update({ 'App.Range.low': 2 * HIGH, 'App.Range.high': HIGH, 'App.limits': {} });
  expect(thrownBy(run).code).toBe('App.Range.high' in model.locks ? 'locked' : 'invalid-value');
}

const POLICIES = [
  { App: {}, locks: {} },
  { App: { size: 7 }, locks: { 'App.size': 7 } },
  { App: { Range: { high: 0 } }, locks: { 'App.Range.high': 0 } },
];

function changePolicy(world, _program, { at }) {
  const { App, locks } = POLICIES[at % POLICIES.length];
  world.write(world.policy, { App });
  for (const program of world.programs) {
    program.model.locks = locks;
    reload(world, program);
  }
  return JSON.stringify(locks);
}

export function reload(_world, { manager, model }) {
  manager.reload();
  model.reload();
}

export function save(world, { manager, model }) {
  world.start(manager.save());
  model.save();
}

function saveSync(_world, { manager, model }) {
  manager.saveSync();
  model.save();
}

function revert(_world, { manager, model }) {
  manager.revert();
  model.revert();
}

function restore(world, { manager, model }, { at }) {
  const backup = world.backups[at % world.backups.length];
  world.start(manager.restore(backup.path));
  model.restore(backup);
}

function use(world, { manager, model }, { at }) {
  const own = world.users[at % world.users.length];
  if (manager.dirty) {
    expect(thrownBy(() => manager.use([own.path])).code).toBe('unsaved-changes');
    return 'is refused';
  }
  manager.use(world.profiles(own));
  // A manager that is not dirty says that its sets are in the file, unless a rival's change has replaced them.
  model.save();
  model.use(own);
  return own.path;
}

/** `mayRead` marks those after which the rules leave open whether a file that was not written has been read again. */
export const operations = {
  edit: { run: edit, weight: 16 },
  editOutside: { run: editOutside, weight: 5 },
  save: { run: save, weight: 7, mayRead: true },
  saveSync: { run: saveSync, weight: 2, mayRead: true },
  reload: { run: reload, weight: 3 },
  revert: { run: revert, weight: 1 },
  restore: { run: restore, weight: 2, mayRead: true },
  use: { run: use, weight: 2 },
  changePolicy: { run: changePolicy, weight: 1 },
  breakCheck: { run: breakCheck, weight: 1 },
};

const weighted = Object.entries(operations).flatMap(([name, { weight }]) => Array(weight).fill(name));

/** A step edits one of its round's few variables, so that changes meet. */
const step = fc.record({
  operation: fc.constantFrom(...weighted),
  program: fc.nat(1),
  choice: fc.nat(2),
  action: fc.constantFrom('put', 'put', 'drop', 'move', 'replace', 'spoil'),
  at: fc.nat(KEYS.length - 1),
  turns: fc.constantFrom(0, 0, 0, 1, 3, 10),
});

/**
 * `in turn`: each operation ends before the next starts. `overlapping`: the next starts after some `turns` of the event
 * loop. `overlapping alone`: likewise, with one program and no editor, which leaves only one right result.
 */
export const round = fc
  .record({
    pace: fc.constantFrom('in turn', 'overlapping', 'overlapping alone'),
    focus: fc.array(fc.nat(variables.length - 1), { minLength: 1, maxLength: 3 }),
    steps: fc.array(step, { maxLength: 24, size: 'max' }),
  })
  .map(({ pace, focus, steps }) => {
    const all = steps.map(({ choice, ...rest }) => ({ ...rest, variable: focus[choice % focus.length] }));
    const alone = all.filter(({ operation }) => operation !== 'editOutside').map((each) => ({ ...each, program: 0 }));
    return { inTurn: pace === 'in turn', steps: pace === 'overlapping alone' ? alone : all };
  });
