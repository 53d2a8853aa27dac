import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { file, readJson } from '../support/files.js';
import { script } from '../support/processes.js';

const entry = new URL('../../dist/conf/index.js', import.meta.url).href;

/** Runs the code in several processes on one file, and gives its data. `meet()` waits for all of them. */
async function race(count: number, content: string | undefined, code: string) {
  const path = file('config.json', content);
  const program = `
    import fs from 'node:fs';
    import Conf from '${entry}';
    const [cwd, id] = args;
    function meet() {
      fs.writeFileSync(cwd + '/ready-' + id, '');
      while (fs.readdirSync(cwd).filter((name) => name.startsWith('ready-')).length < ${count})
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
    ${code}`;
  const rivals = Array.from({ length: count }, (_, id) => script(program, dirname(path), String(id)).ended);
  for (const ending of await Promise.all(rivals)) expect(ending).toMatchObject({ code: 0, errors: '' });
  return readJson(path);
}

test('8 processes that each set 50 keys under one parent end with 400', async () => {
  const code = `const store = new Conf({ cwd }); meet(); for (let n = 0; n < 50; n++) store.set('all.k' + id + '_' + n, n);`;
  expect(Object.keys((await race(8, undefined, code)).all)).toHaveLength(400);
});

test('8 processes that each append 50 items end with 400', async () => {
  const code = `meet(); const store = new Conf({ cwd, cache: true, defaults: { list: [] } });
    for (let n = 0; n < 50; n++) store.appendToArray('list', id * 50 + n);`;
  const list: number[] = (await race(8, undefined, code)).list;
  expect(list.sort((a, b) => a - b)).toEqual([...Array(400).keys()]);
});

test('of rivals that migrate at once, only one applies each step', async () => {
  const code = `const migrations = {
      '1.0.0': (store) => { meet(); store.set('n', store.get('n') * 10); store.appendToArray('steps', 1); },
      '>=2.0.0': (store) => store.appendToArray('steps', 2),
    };
    new Conf({ cwd, projectVersion: '2.0.0', migrations }).appendToArray('starts', 0);`;
  expect(await race(4, '{"n":1}', code)).toMatchObject({ n: 10, steps: [1, 2], starts: [0, 0, 0, 0] });
});
