// The variables of the model. Each is seen as a Map of members, the parts that change independently of each other:
// a scalar and a list with no key have just one.
import { isDeepStrictEqual } from 'node:util';
import { v } from 'varistore';
import { annotated } from '../../support/formats/trees.js';

export const BAD = 'oops';
export const KEYS = ['a', 'b', 'c', 'd'];
const WHOLE = 'whole';

export const isBad = (member) => JSON.stringify(member).includes(BAD);

/** A value without what the schema does not declare. */
export const declared = (value) =>
  value && JSON.parse(JSON.stringify(value, (name, part) => (name === 'pw' || name === 'note' ? undefined : part)));

/** The members that differ, as `[key, member]`, with `undefined` for one that has gone. */
export const differences = (before, after) =>
  [...new Set([...before.keys(), ...after.keys()])]
    .filter((key) => !isDeepStrictEqual(before.get(key), after.get(key)))
    .map((key) => [key, after.get(key)]);

const itemsOf = (node) => (Array.isArray(node) ? node : []);
const without = (members, key) => new Map([...members].filter(([each]) => each !== key));
const toFront = (items, at) => [...items.slice(at, at + 1), ...items.toSpliced(at, 1)];

// A kind has:
//   split, join  from a value, or a node of a file, to its members, and back
//   edit         the members after an action. `fresh` is a number never used before, and `finish` completes an item
//   overwrite    what a save leaves of a member in the file
//   byMember     whether only the members that differ from those read are written
//   skipsBad     whether a bad member costs only itself, and stays in the file
const scalar = (offset = 0) => ({
  split: (value) => new Map(value === undefined ? [] : [[WHOLE, value]]),
  join: (members) => members.get(WHOLE),
  edit: (_members, { action, fresh }) => new Map(action === 'drop' ? [] : [[WHOLE, offset + fresh]]),
  overwrite: (_old, member) => member,
});

const record = {
  byMember: true,
  split: (value) => new Map(Object.entries(value ?? {})),
  join: (members) => Object.fromEntries(members),
  edit: (members, { action, at, fresh }) =>
    action === 'drop' ? without(members, KEYS[at]) : new Map(members).set(KEYS[at], fresh),
  overwrite: (_old, member) => member,
};

/** One that is changed through `member`. */
const memberwise = { ...record, usesMember: true };

const mergedRecord = {
  ...record,
  skipsBad: true,
  edit: (members, how) =>
    how.action === 'spoil' ? new Map(members).set(`bad${how.fresh}`, BAD) : record.edit(members, how),
};

const keyedList = {
  byMember: true,
  skipsBad: true,
  split(value) {
    const members = new Map(itemsOf(value).map((item) => [item.host, item]));
    if (members.size < itemsOf(value).length) throw new Error(`a key is there twice: ${JSON.stringify(value)}`);
    return members;
  },
  join: (members) => [...members.values()],
  edit(members, { action, at, fresh }, finish) {
    if (action === 'drop') return without(members, KEYS[at]);
    if (action === 'move') return new Map(toFront([...members], at));
    const [host, port] = action === 'spoil' ? [`bad${fresh}`, BAD] : [KEYS[at], fresh];
    return new Map(members).set(host, finish({ host, port }));
  },
  overwrite: (old, item) => ({ ...old, ...item }),
};

const plainList = {
  split: (value) => new Map(itemsOf(value).length > 0 ? [[WHOLE, value]] : []),
  join: (members) => members.get(WHOLE),
  edit(members, { action, at, fresh }, finish) {
    const items = members.get(WHOLE) ?? [];
    const added = finish({ name: `job${fresh}`, size: fresh });
    const edits = {
      drop: () => items.toSpliced(at, 1),
      move: () => toFront(items, at),
      replace: () => items.toSpliced(at, 1, added),
      put: () => (items[at] ? items.with(at, { ...items[at], size: fresh }) : [...items, added]),
    };
    return plainList.split((edits[action] ?? edits.put)());
  },
  overwrite: (old, items) => items.map((item) => ({ ...old?.find(({ name }) => name === item.name), ...item })),
};

const hosts = () => v.list(v.object({ host: v.string(), port: v.integer() }), { key: 'host', default: [] });
const numbers = (secret) => v.record(v.integer(), { default: {}, secret });
const ordered = ({ low, high }) => (low > high ? 'low is above high' : undefined);

export const MOUNT = 'Plugin';

const schemaWith = (secret) => ({
  App: {
    size: v.integer({ secret }),
    delayMs: v.integer(),
    Range: v.group({ low: v.integer(), high: v.integer() }, { check: ordered }),
    limits: numbers(secret),
    quotas: numbers(secret),
    zoom: v.nullable(numbers(secret)),
    colours: v.record(v.integer(), { default: {}, merge: true, secret }),
    scale: v.union([v.integer(), v.enum(['auto'])], { secret }),
    hosts: hosts(),
    jobs: v.list(v.object({ name: v.string(), size: v.integer() }), { default: [] }),
  },
  [MOUNT]: { App: { width: v.integer(), panes: numbers(secret), peers: hosts() } },
});

export const schema = schemaWith(false);
export const schemaWithSecrets = schemaWith(true);
export const SECRETS = ['size', 'limits', 'quotas', 'zoom', 'colours', 'scale', 'panes'];

/** Above every `low` that an edit gives, so that only a policy can bring the two into conflict. */
export const HIGH = 10_000;

const own = (path, kind) => ({ ...kind, name: `App.${path}`, path: path.split('.'), mounted: false });
const mounted = (path, kind) => ({ ...own(path, kind), name: `${MOUNT}.App.${path}`, mounted: true });

export const variables = [
  own('hosts', keyedList),
  own('limits', record),
  own('jobs', plainList),
  own('quotas', record),
  own('zoom', memberwise),
  own('colours', mergedRecord),
  own('scale', scalar()),
  own('size', scalar()),
  own('delayMs', scalar()),
  own('Range.low', scalar()),
  own('Range.high', scalar(HIGH)),
  mounted('width', scalar()),
  mounted('panes', record),
  mounted('peers', keyedList),
];

export const membersIn = (tree, { path, split }) => split(path.reduce((node, part) => node?.[part], tree.App));

export function putMembers(tree, { path, join }, members) {
  path.slice(0, -1).reduce((node, part) => (node[part] ??= {}), tree.App)[path.at(-1)] = join(members);
}

/** What a file holds at first. Its numbers start at `from`, so that no two files agree by chance. */
export function contents(from, spoilt) {
  const bad = (good) => (spoilt ? BAD : good);
  const servers = [from, from + 1, bad(from + 2)].map((port, at) => annotated({ host: KEYS[at], port }));
  const jobs = [from, bad(from + 1), from + 2].map((size, at) => annotated({ name: `job${from + at}`, size }));
  const limits = { a: from, b: from + 1 };
  const quotas = { first: from, second: bad(from + 1) };
  const others = { zoom: limits, colours: quotas, scale: from };
  return {
    own: { undeclared: 'kept', ...others, size: from, delayMs: from * 1000, limits, quotas, hosts: servers, jobs },
    mounted: { undeclared: 'kept', width: from, panes: limits, peers: servers },
  };
}

/** The second step would show if it ran twice. */
export const migrations = [
  ({ rename }) => rename('App.servers', 'App.hosts'),
  ({ get, set }) => void (get('App.delayMs') && set('App.delayMs', get('App.delayMs') * 1000)),
];

export const beforeMigrations = ({ hosts, delayMs, ...rest }) => ({ servers: hosts, delayMs: delayMs / 1000, ...rest });
