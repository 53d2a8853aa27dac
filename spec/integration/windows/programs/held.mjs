// Files that another process has open, and files that are hidden.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { ProfileManager } from 'varistore';
import { beside, DOCUMENT, EXCLUSIVE, file, holder, print, read, script } from './support.mjs';

const path = file('a.xml', DOCUMENT);
const open = () => new ProfileManager({ profiles: [path], onProblem() {} });

function timedSave(manager, value) {
  manager.configuration.set('A.n', value);
  const start = performance.now();
  manager.saveSync();
  return performance.now() - start;
}

const cases = {
  async shared() {
    const other = await holder(path, fs.constants.O_RDONLY);
    const manager = open();
    const times = ['1000', '2', '3', '4'].map((value) => timedSave(manager, value));
    const saved = read(path);
    const code = `new ProfileManager({ profiles: args, autosave: 1e6 }).configuration.set('A.n', '5'); process.exit();`;
    const exit = await script(code, path).ended;
    await other.release();
    return { times, saved, exit, atExit: read(path), files: beside(path) };
  },

  async exclusive() {
    const manager = open();
    const other = await holder(path, EXCLUSIVE);
    manager.configuration.set('A.n', '1');
    const { code, message } = await manager.save().catch((error) => error);
    const atStart = open().problems.map((problem) => problem.message);
    await other.release();
    const untouched = read(path);
    await manager.save();
    return { code, message, atStart, untouched, saved: read(path), files: beside(path) };
  },

  async start() {
    const other = await holder(path, EXCLUSIVE);
    const released = other.release(300);
    const { configuration, problems } = open();
    await released;
    return { value: configuration.get('A.n'), problems };
  },

  hidden() {
    const isHidden = () => /^[A-Z ]*H[A-Z ]* C:/.test(execFileSync('attrib', [path], { encoding: 'utf8' }));
    timedSave(open(), '1000');
    const plain = isHidden();
    execFileSync('attrib', ['+H', path]);
    const before = isHidden();
    timedSave(open(), '1');
    return { plain, before, after: isHidden(), saved: read(path) };
  },
};

print(await cases[process.argv[2]]());
