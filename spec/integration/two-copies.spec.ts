// Where Node cannot require an ES module, a program that both imports and requires the package has two copies of it.
import { beforeAll, expect, it } from 'vitest';
import { file, scratch } from '../support/files.js';
import { install, outcome, packed } from '../support/packed.js';

let project: string;
beforeAll(async () => void (project = install('two-copies', (await packed()).tarball)));

/** What `code` prints, with the copies `one` and `two`, and `path` in a scratch folder. It must give no warning. */
function printedBy(code: string) {
  const preamble = `import fs from 'node:fs';
    import { createRequire } from 'node:module';
    import * as one from 'varistore';
    const require = createRequire(import.meta.url);
    const two = require('varistore');
    if (one.Configuration === two.Configuration) throw new Error('there is only one copy');
    const path = 'a.json';
    const print = (...values) => console.log(JSON.stringify(values));
    const stored = () => JSON.parse(fs.readFileSync(path, 'utf8'));
    const thrownBy = (run) => { try { run(); } catch (error) { return error; } };`;
  const program = file('program.mjs', `${preamble}\n${code}`, project);
  const ended = outcome(scratch(), process.execPath, '--no-experimental-require-module', program);
  expect(ended).toEqual({ status: 0, text: expect.stringMatching(/^\[.*\]\n$/) });
  return JSON.parse(ended.text);
}

it("knows the other's ConfigError, and still tells a subclass apart", () => {
  const code = `const error = thrownBy(() => new two.Configuration({}).get('a'));
    class Mine extends one.ConfigError {}
    print(error.constructor.name, error instanceof one.ConfigError, new Mine(error.problems) instanceof Mine, new Mine([]) instanceof two.ConfigError,
      error instanceof Mine, new Error() instanceof one.ConfigError, null instanceof one.ConfigError);`;
  expect(printedBy(code)).toEqual(['ConfigError', true, true, true, false, false, false]);
});

it("takes the other's schemas, profiles, formats and variables", () => {
  const code = `const schema = { port: two.v.integer({ default: 1, max: 9 }) };
    const manager = new one.ProfileManager({ schema, profiles: [two.fileProfile(path, { format: one.json() })] });
    const heard = [];
    new two.Dispatcher({}).map(manager.configuration.find('port'), (port) => heard.push(port));
    manager.configuration.set('port', 2);
    await manager.save();
    print(heard, stored(), thrownBy(() => manager.configuration.set('port', 10)).code);`;
  expect(printedBy(code)).toEqual([[1, 2], { port: 2 }, 'invalid-value']);
});

it.each([
  ['serve', "require('varistore/bridge').serve(config, new MessageChannel().port1)"],
  ['Options.bind', "new two.Options({}).bind(config.section(''))"],
])('names the cause where %s cannot take what the other made', (_, call) => {
  const [message] = printedBy(`const config = new one.Configuration({}); print(thrownBy(() => ${call}).message);`);
  expect(message).toContain('comes from another copy of varistore');
});

it('saves the changes of both at exit', () => {
  const code = `for (const [name, copy] of Object.entries({ one, two }))
      new copy.ProfileManager({ profiles: [path], autosave: true }).configuration.set(name, 'x');
    process.on('exit', () => print(stored()));
    process.exit();`;
  expect(printedBy(code)).toEqual([{ one: 'x', two: 'x' }]);
});

it("finishes the other's write before a blocking one, so the later set wins", () => {
  const code = `const [first, second] = [one, two].map((copy) => new copy.ProfileManager({ profiles: [path] }));
    first.configuration.set('a', 'earlier');
    const saving = first.save();
    while (!fs.readdirSync('.').some((name) => name.endsWith('-lock'))) await null;
    second.configuration.set('a', 'later');
    second.saveSync();
    await saving;
    print(stored());`;
  expect(printedBy(code)).toEqual([{ a: 'later' }]);
});

it("knows an item that the other's schema has copied", () => {
  const code = `fs.writeFileSync(path, '{ "items": [{ "n": 1, "note": "first" }, { "n": 1, "note": "second" }] }');
    const schema = { items: two.v.list(two.v.object({ n: two.v.integer() })) };
    const manager = new one.ProfileManager({ schema, profiles: [path] });
    manager.configuration.set('items', manager.configuration.get('items').slice(1));
    await manager.save();
    print(stored().items);`;
  expect(printedBy(code)).toEqual([[{ n: 1, note: 'second' }]]);
});
