// varistore/conf beside conf 16, on one JSON file of 200 values, with no listeners and no schema.
import Theirs from 'conf16';
import Ours from 'varistore/conf';
import { folder, interleaved, newProcess, timed, workload } from './work.mjs';

const { groups, file } = workload();
const NAMES = groups.map((group) => `App.${group}.value0`);

function open(Store, configName, options) {
  file('json', configName);
  return new Store({ cwd: folder, configName, ...options });
}

async function get(options, times) {
  const reading = (store) =>
    timed(() => {
      for (let at = 0; at < times; at++) if (store.get(NAMES[at % NAMES.length]) !== 42) throw new Error('misread');
    });
  const rounds = await interleaved(21, [
    reading(open(Ours, 'ours', options)),
    reading(open(Theirs, 'theirs', options)),
  ]);
  const [ours, theirs] = rounds.map((milliseconds) => (milliseconds * 1e6) / times);
  return { beside: 'conf 16', unit: 'ns', ours, theirs, most: 0.2 };
}

async function set() {
  let count = 0;
  const setting = (store) => timed(() => store.set(NAMES[0], ++count));
  const [ours, theirs] = await interleaved(500, [setting(open(Ours, 'ours')), setting(open(Theirs, 'theirs'))]);
  return { beside: 'conf 16', unit: 'ms', ours, theirs };
}

async function start() {
  file('json', 'start');
  const starting = (name) =>
    newProcess(`const { default: Conf } = await import('${import.meta.resolve(name)}');
      const value = new Conf(${JSON.stringify({ cwd: folder, configName: 'start' })}).get('${NAMES[0]}')`);
  const [ours, theirs] = await interleaved(21, [starting('varistore/conf'), starting('conf16')]);
  return { beside: 'conf 16', unit: 'ms', ours, theirs, most: 0.5 };
}

export async function store() {
  return [
    { work: '`varistore/conf`: `get`', ...(await get({}, 2000)) },
    { work: '`varistore/conf`: `get` with `cache`', ...(await get({ cache: true }, 100_000)) },
    { work: '`varistore/conf`: `set`', ...(await set()) },
    { work: '`varistore/conf`: a new process, to its first `get`', ...(await start()) },
  ];
}
