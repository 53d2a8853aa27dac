// Rival writers, busy readers and kills.
import { setTimeout as pause } from 'node:timers/promises';
import { ProfileManager } from 'varistore';
import { beside, DOCUMENT, file, print, read, script, until } from './support.mjs';

const cases = {
  async rivals() {
    const path = file('a.xml');
    // The first new element loads the XML builder, which under Wine can outlast a lock. So each begins on its own file.
    const code = `const manager = new ProfileManager({ profiles: [args[2]] });
      manager.configuration.set('A.n', 'x');
      await manager.save();
      manager.use([args[0]]);
      for (let i = 0; i < 25; i++) {
        manager.configuration.set('A.w' + args[1] + '.k' + i, 'x');
        if (i % 2) manager.saveSync(); else await manager.save();
      }`;
    // Two of them spell the path in capitals.
    const spellings = [path, path.replace('a.xml', 'A.XML')];
    const ends = await Promise.all(
      [0, 1, 2, 3].map((id) => script(code, spellings[id % 2], String(id), file('own.xml')).ended),
    );
    const names = new ProfileManager({ profiles: [path] }).configuration.names().length;
    return { ends, names, files: beside(path).length };
  },

  async readers() {
    const values = ['x'.repeat(3000), 'y'];
    const path = file('a.json', '{ "a": "y" }');
    const code = `const manager = new ProfileManager({ profiles: args });
      console.log('reading');
      while (manager.configuration.get('a') !== 'end') manager.reload();`;
    const readers = [script(code, path), script(code, path)];
    await until(() => readers.every(({ output }) => output.includes('reading')));
    const manager = new ProfileManager({ profiles: [path] });
    for (let n = 0; n <= 60; n++) {
      manager.configuration.set('a', n === 60 ? 'end' : values[n % 2]);
      await manager.save();
    }
    return { ends: await Promise.all(readers.map(({ ended }) => ended)), files: beside(path) };
  },

  async kills() {
    const path = file('a.xml', DOCUMENT);
    const code = `const manager = new ProfileManager({ profiles: args });
      for (let n = Number(manager.configuration.get('A.n')) + 1; ; n++) {
        manager.configuration.set('A.n', String(n));
        await manager.save();
        fs.writeSync(1, n + '\\n');
      }`;
    const rounds = [];
    for (let round = 0; round < 8; round++) {
      const writer = script(code, path);
      await until(() => writer.output !== '');
      await pause(round * 3);
      writer.child.kill();
      const { output } = await writer.ended;
      rounds.push({ acknowledged: Number(output.trim().split('\n').at(-1)), text: read(path) });
    }
    const manager = new ProfileManager({ profiles: [path] });
    manager.configuration.set('A.n', 'last');
    await manager.save();
    return { rounds, files: beside(path) };
  },
};

print(await cases[process.argv[2]]());
