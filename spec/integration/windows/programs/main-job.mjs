// Reads a file, saves a change, and hears the edits of two kinds of editor.
import fs from 'node:fs';
import { ProfileManager, v } from 'varistore';
import { beside, file, print, read, until } from './support.mjs';

const [name, text] = process.argv.slice(2);
const path = file(name, JSON.parse(text));
const schema = { A: { n: v.integer({ default: -1 }), added: v.string() } };
const problems = [];
const manager = new ProfileManager({
  schema,
  profiles: [path],
  watch: true,
  onProblem: (p) => problems.push(p.message),
});
const heard = [];
manager.configuration.find('A.n').subscribe((n) => heard.push(n));

manager.configuration.set('A.n', 2);
await manager.save();
const saved = read(path);

fs.writeFileSync(path, saved.replace('2', '3'));
await until(() => heard.includes(3));
fs.writeFileSync(`${path}.new`, saved.replace('2', '4'));
// A rename fails while the watcher looks at the file, so an editor on Windows tries again.
await until(() => {
  try {
    fs.renameSync(`${path}.new`, path);
    return true;
  } catch (error) {
    if (error.code !== 'EPERM') throw error;
    return false;
  }
});
await until(() => heard.includes(4));

manager.configuration.set('A.added', 'é');
manager.saveSync();
const added = new ProfileManager({ schema, profiles: [path] }).configuration.get('A.added');
print({ platform: process.platform, saved, heard, added, problems, files: beside(path) });
