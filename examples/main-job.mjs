// The main job, on a scratch copy of profiles/. With --watch it stays up, and follows your own edits.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ProfileManager } from 'varistore';
import { Logger, schema, Selector } from './components.mjs';

const folder = mkdtempSync(join(tmpdir(), 'varistore-'));
cpSync(new URL('../profiles', import.meta.url), folder, { recursive: true });
process.on('exit', () => rmSync(folder, { recursive: true }));
const user = join(folder, 'user.xml');
// A watcher never keeps a process alive, and this program has no window or server that would.
const alive = setInterval(() => {}, 1000);

console.log('1. Each component gets its values from system.xml and user.xml.');
const manager = new ProfileManager({
  schema,
  profiles: [join(folder, 'system.xml'), user],
  watch: true,
  onProblem: ({ severity, message }) => console.log(`   ${severity}: ${message}`),
});
const config = manager.configuration;
const logger = new Logger(config);
new Selector(config);

/** Edits user.xml as an editor would, and waits until the manager has read it. */
function edit(from, to) {
  writeFileSync(user, readFileSync(user, 'utf8').replace(from, to));
  return new Promise((resolve) => manager.on('reload', resolve));
}

async function stop() {
  await manager.close();
  clearInterval(alive);
}

if (process.argv.includes('--watch')) {
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
  console.log(`\nEdit ${user} and save it. Ctrl+C stops.`);
} else {
  console.log('\n2. Code sets SUGGESTIONS to 9.');
  config.set('Presage.Selector.SUGGESTIONS', 9);

  console.log('\n3. The save changes one line of user.xml.');
  const before = readFileSync(user, 'utf8').split('\n');
  await manager.save();
  for (const [at, line] of readFileSync(user, 'utf8').split('\n').entries()) {
    if (line !== before[at]) console.log(`   - ${before[at].trim()}\n   + ${line.trim()}`);
  }

  console.log('\n4. Someone edits LEVEL in user.xml.');
  logger.log('debug', 'this line is below the level');
  await edit('>info<', '>debug<');
  logger.log('debug', 'this line gets through, with no restart');

  console.log('\n5. Someone makes a bad edit.');
  await edit('>9<', '>Eoo<');
  console.log(`   SUGGESTIONS is still ${config.get('Presage.Selector.SUGGESTIONS')}`);
  await stop();
}
