// Rival writers, crashes and failing disks, with real processes. What Linux cannot produce is injected.
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read } from '../support/files.js';
import { entry, script } from '../support/processes.js';
import { beside, changed, DOCUMENT, failWith, lockHolder, systemError } from '../support/saving.js';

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
    const { openSync } = fs;
    vi.spyOn(fs, 'openSync').mockImplementation((name, flags, mode) => {
      if (name === path && flags === 'r+') throw systemError('EBUSY');
      return openSync(name, flags, mode);
    });
    config.set('A.n', '2');
    await expect(manager.save()).rejects.toMatchObject({
      code: 'save-failed',
      message: expect.stringContaining('another program holds the file'),
    });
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
