// Rival writers, crashes and failing disks, with real processes. What Linux cannot produce is injected.
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, scratch, valuesOf } from '../support/files.js';
import { entry, script, scriptArguments, start } from '../support/processes.js';

const DOCUMENT = '<A>\n  <n>0</n>\n</A>\n';
const beside = (path: string) => fs.readdirSync(dirname(path)).sort();
const systemError = (code: string) => Object.assign(new Error(`${code}: injected`), { code });
const failWith = (code: string) => () => {
  throw systemError(code);
};

function changed(path = file('a.xml', DOCUMENT)) {
  const opened = open({ profiles: [path] });
  opened.config.set('A.n', '1');
  return { path, ...opened };
}

/** A process that has taken the lock and stays in the middle of its save. */
async function lockHolder(path: string) {
  const holder = script(
    `import fs from 'node:fs';
    const sync = fs.fsync;
    fs.fsync = (...given) => { fs.fsync = sync; console.log('holding'); process.stdin.once('data', () => sync(...given)); };
    const manager = new ProfileManager({ profiles: args });
    manager.configuration.set('A.holder', 'x');
    await manager.save();
    process.exit();`,
    path,
  );
  await expect.poll(() => holder.output).toContain('holding');
  return holder;
}

describe('rival writers', () => {
  const saveMany = (count: number) => `const manager = new ProfileManager({ profiles: [args[0]] });
    for (let i = 0; i < ${count}; i++) {
      manager.configuration.set('A.w' + args[1] + '.k' + i, 'x');
      if (i % 2) manager.saveSync(); else await manager.save();
    }`;

  it('keeps all 400 names that 8 processes save', async () => {
    const path = file('new/a.xml');
    const ends = await Promise.all([...'01234567'].map((id) => script(saveMany(50), path, id).ended));
    expect(ends).toMatchObject(Array(8).fill({ code: 0, errors: '' }));
    expect(open({ profiles: [path] }).config.names()).toHaveLength(400);
    expect(beside(path)).toEqual(['a.xml']);
  });

  it('keeps what worker threads and two managers of one thread save', async () => {
    const path = file('a.json');
    const code = `import('${entry}').then(async ({ ProfileManager }) => { const args = require('node:worker_threads').workerData; ${saveMany(20)} })`;
    const threads = ['a', 'b'].map((id) => once(new Worker(code, { eval: true, workerData: [path, id] }), 'exit'));
    const managers = ['c', 'd'].map(async (id) => {
      const { manager, config } = open({ profiles: [path] });
      for (let i = 0; i < 20; i++) await (config.set(`A.${id}${i}`, 'x'), manager.save());
    });
    await Promise.all([...threads, ...managers]);
    expect(open({ profiles: [path] }).config.names()).toHaveLength(80);
  });

  it('keeps a set made during a save for the next, even across a reload', async () => {
    const { path, manager, config } = changed();
    const first = manager.save();
    config.set('A.n', '2');
    await expect.poll(() => (manager.reload(), read(path)), { interval: 0 }).toContain('<n>1<');
    await first;
    expect([config.get('A.n'), manager.dirty]).toEqual(['2', true]);
    await Promise.all([manager.save(), (config.set('A.n', '3'), manager.save())]);
    expect([read(path), manager.dirty]).toEqual([DOCUMENT.replace('0', '3'), false]);
  });

  it('lets a reload during a save neither drop the set that is landing, nor miss an edit just after it', async () => {
    const { path, manager, config } = changed();
    const heard = vi.fn();
    config.find('A.n').onChange((n) => heard(n));
    const { fsync } = fs;
    let edit = 5;
    vi.spyOn(fs, 'fsync').mockImplementation((fd, done) => {
      // Once while the new file is synced, and once after the rename, while its folder is.
      const isTime = edit === 5 || fs.fstatSync(fd).isDirectory();
      setImmediate(() => {
        if (isTime) fs.writeFileSync(path, DOCUMENT.replace('0', String(edit++)));
        manager.reload();
        fsync(fd, done);
      });
    });
    await manager.save();
    expect([heard.mock.calls, manager.dirty]).toEqual([[['6']], false]);
  });

  it.each(['the same', 'another'])('lets saveSync of %s manager land after a save under way', async (which) => {
    const first = changed();
    const second = which === 'another' ? changed(first.path) : first;
    const saving = first.manager.save();
    second.config.set('A.n', '2');
    second.manager.saveSync();
    await saving;
    expect([read(first.path), second.config.get('A.n'), second.manager.dirty]).toEqual([
      DOCUMENT.replace('0', '2'),
      '2',
      false,
    ]);
    expect(beside(first.path)).toEqual(['a.xml']);
  });

  it.each([
    ['empty', ''],
    ['missing', undefined],
    ['short of names', 'a=1\n'],
  ])('waits for an editor that has left the file %s', async (_state, half) => {
    const path = file('a.ini', 'a=1\nb=2\n');
    const { manager, config } = open({ profiles: [path], watch: { patience: 5000, settle: 1e6 } });
    config.set('a', '5');
    if (half === undefined) fs.rmSync(path);
    else fs.writeFileSync(path, half);
    const saving = manager.save();
    await pause(100); // The editor is slow.
    fs.writeFileSync(path, 'a=1\nb=2\n');
    await saving;
    expect(read(path)).toBe('a=5\nb=2\n');
  });

  it('starts again if an editor writes while the new text is being synced', async () => {
    const { path, manager } = changed();
    const saving = manager.save();
    fs.writeFileSync(path, '<A><n>0</n><m>9</m></A>');
    await saving;
    expect(read(path)).toBe('<A><n>1</n><m>9</m></A>');
  });
});

describe('crashes', () => {
  it('holds the last acknowledged save or the next after each of 40 kills', async () => {
    const path = file('a.xml', DOCUMENT);
    for (let round = 0; round < 40; round++) {
      const writer = script(
        `import { writeSync } from 'node:fs';
        const manager = new ProfileManager({ profiles: args });
        for (let n = Number(manager.configuration.get('A.n')) + 1; ; n++) {
          manager.configuration.set('A.n', String(n));
          await manager.save();
          writeSync(1, n + '\\n');
        }`,
        path,
      );
      await once(writer.child.stdout, 'data');
      await pause(round % 8); // Spreads the kills over the steps of a save.
      writer.child.kill('SIGKILL');
      const acknowledged = Number((await writer.ended).output.trim().split('\n').at(-1));
      expect([acknowledged, acknowledged + 1].map((n) => DOCUMENT.replace('0', String(n)))).toContain(read(path));
      expect(beside(path).length).toBeLessThanOrEqual(2);
    }
    await changed(path).manager.save();
    expect(beside(path)).toEqual(['a.xml']);
  });

  it('syncs the new file, renames it, and syncs the folder, in that order', () => {
    const { manager } = changed();
    const order: string[] = [];
    const { renameSync } = fs;
    vi.spyOn(fs, 'fsyncSync').mockImplementation(
      (fd) => void order.push(fs.fstatSync(fd).isDirectory() ? 'folder' : 'file'),
    );
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => (order.push('rename'), renameSync(from, to)));
    manager.saveSync();
    expect(order).toEqual(['file', 'rename', 'folder']);
  });

  it("gets past a dead writer's lock without waiting", async () => {
    const { path, manager } = changed();
    const holder = await lockHolder(path);
    holder.child.kill('SIGKILL');
    await holder.ended;
    const wait = vi.spyOn(Atomics, 'wait');
    manager.saveSync();
    expect(wait).not.toHaveBeenCalled();
    expect(beside(path)).toEqual(['a.xml']);
  });

  it('waits out a lock from another machine, whose process ids mean nothing here', async () => {
    const { path, manager } = changed();
    const holder = await lockHolder(path);
    holder.child.kill('SIGKILL');
    await holder.ended;
    const claim = join(dirname(path), beside(path).find((name) => name !== 'a.xml') ?? '');
    const foreign = claim.replace(/\w+(?=-\d+-\w+\.varistore-lock$)/, 'elsewhere');
    fs.renameSync(claim, foreign);
    fs.utimesSync(foreign, new Date(), new Date());
    const wait = vi.spyOn(Atomics, 'wait');
    manager.saveSync();
    expect(wait).toHaveBeenCalled();
    expect(beside(path)).toEqual(['a.xml']);
  });

  it('breaks the lock of a frozen writer, which then saves on top of the new text', async () => {
    const { path, manager } = changed();
    const holder = await lockHolder(path);
    holder.child.kill('SIGSTOP');
    await manager.save();
    holder.child.kill('SIGCONT');
    holder.child.stdin.write('go on');
    expect((await holder.ended).code).toBe(0);
    expect(valuesOf(open({ profiles: [path] }).config)).toEqual({ 'A.n': '1', 'A.holder': 'x' });
  });

  it('gives up on a live writer that never ends', async () => {
    const { path, manager } = changed();
    await lockHolder(path);
    await expect(manager.save()).rejects.toMatchObject({
      code: 'save-failed',
      message: expect.stringContaining('locked'),
    });
    expect([read(path), manager.dirty]).toEqual([DOCUMENT, true]);
  });
});

describe('failing disks', () => {
  const report = `const error = await manager.save().catch((thrown) => thrown);
    console.log(error.code, error.cause.code, manager.dirty, fs.readFileSync(args[0], 'utf8').includes('<n>0<'));`;

  it('rejects a write that comes up short, and saves later', async () => {
    const path = file('a.xml', DOCUMENT);
    const code = `import fs from 'node:fs';
      const manager = new ProfileManager({ profiles: args });
      manager.configuration.set('A.n', 'x'.repeat(9000));
      ${report}
      manager.configuration.set('A.n', '1');
      await manager.save();`;
    const { output } = await start('sh', [
      '-c',
      'ulimit -f 4; exec "$@"',
      'sh',
      process.execPath,
      ...scriptArguments(code, path),
    ]).ended;
    expect([output, read(path), beside(path)]).toEqual([
      'save-failed EFBIG true true\n',
      DOCUMENT.replace('0', '1'),
      ['a.xml'],
    ]);
  });

  it.each([
    ['folder', 0o555, 0o666],
    ['file', 0o777, 0o444],
  ])('rejects a save to a read-only %s', async (_what, folderMode, fileMode) => {
    const path = file('a.xml', DOCUMENT);
    fs.chmodSync(path, fileMode);
    fs.chmodSync(dirname(path), folderMode);
    const code = `import fs from 'node:fs';
      const manager = new ProfileManager({ profiles: args, onProblem() {} });
      manager.configuration.set('A.n', '1');
      if (process.getuid() === 0) process.setuid(65534);
      ${report}`;
    const { output } = await script(code, path).ended;
    fs.chmodSync(dirname(path), 0o700);
    expect(output).toBe('save-failed EACCES true true\n');
  });

  it.each(['writeSync', 'fsyncSync'] as const)('rejects when %s finds the disk full', (call) => {
    const { path, manager } = changed();
    vi.spyOn(fs, call).mockImplementationOnce(failWith('ENOSPC'));
    expect(() => manager.saveSync()).toThrow(
      expect.objectContaining({ code: 'save-failed', cause: systemError('ENOSPC') }),
    );
    expect([read(path), manager.dirty, beside(path)]).toEqual([DOCUMENT, true, ['a.xml']]);
    manager.saveSync();
    expect(read(path)).toContain('<n>1<');
  });

  it('waits for a scanner that holds the file, but not for ever', async () => {
    const { path, manager, config } = changed();
    const rename = vi.spyOn(fs, 'renameSync');
    for (const code of ['EPERM', 'EBUSY', 'EACCES']) rename.mockImplementationOnce(failWith(code));
    await manager.save();
    rename.mockImplementation(failWith('EPERM'));
    config.set('A.n', '2');
    await expect(manager.save()).rejects.toMatchObject({ code: 'save-failed' });
    expect([read(path), beside(path)]).toEqual([DOCUMENT.replace('0', '1'), ['a.xml']]);
  });

  it('writes in place, after keeping a copy, where a rename cannot work', async () => {
    const { path, manager, config } = changed();
    const { ino } = fs.statSync(path);
    const { ftruncateSync } = fs;
    const copies: string[] = [];
    vi.spyOn(fs, 'renameSync').mockImplementation(failWith('EBUSY'));
    const truncate = vi.spyOn(fs, 'ftruncateSync').mockImplementation((fd, length) => {
      if (fs.fstatSync(fd).ino === ino) copies.push(read(`${path}.before-save`));
      if (fs.fstatSync(fd).ino === ino && copies.length === 2) throw systemError('EIO');
      ftruncateSync(fd, length);
    });
    await manager.save();
    config.set('A.n', '22');
    await expect(manager.save()).rejects.toMatchObject({ code: 'save-failed' });
    truncate.mockRestore();
    expect([copies[0], read(path), fs.statSync(path).ino, beside(path)]).toEqual([
      DOCUMENT,
      DOCUMENT.replace('0', '1'),
      ino,
      ['a.xml'],
    ]);
  });

  it('never overwrites a file that it cannot read', async () => {
    const { path, manager } = changed();
    const reading = vi.spyOn(fs, 'readFileSync').mockImplementation(failWith('EACCES'));
    await expect(manager.save({ replaceBroken: true })).rejects.toMatchObject({ code: 'save-failed' });
    reading.mockRestore();
    expect(read(path)).toBe(DOCUMENT);
  });
});

describe('what a file is besides its text', () => {
  it.each([DOCUMENT, undefined])('writes through a symbolic link (%#)', async (content) => {
    const [target, link] = [file('real.xml', content), join(scratch(), 'link.xml')];
    fs.symlinkSync(target, link);
    await changed(link).manager.save();
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
    expect(read(target)).toContain('<n>1<');
  });

  it('keeps mode and owner, and goes on when chown is refused', async () => {
    const { path, manager, config } = changed();
    fs.chmodSync(path, 0o640);
    if (process.getuid?.() === 0) fs.chownSync(path, 1234, 1235);
    const { mode, uid, gid } = fs.statSync(path);
    await manager.save();
    expect(fs.statSync(path)).toMatchObject({ mode, uid, gid });
    vi.spyOn(fs, 'fchownSync').mockImplementation(failWith('EPERM'));
    config.set('A.n', '2');
    await manager.save();
    expect([read(path), fs.statSync(path).mode]).toEqual([DOCUMENT.replace('0', '2'), mode]);
  });
});
