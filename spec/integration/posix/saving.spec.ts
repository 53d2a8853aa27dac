// Saves that need POSIX to be tested: synced folders, signals, limits, modes and links.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { file, open, read, scratch, valuesOf } from '../../support/files.js';
import { script, scriptArguments, start } from '../../support/processes.js';
import { beside, changed, DOCUMENT, failWith, lockHolder } from '../../support/saving.js';

describe('rivals and crashes', () => {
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
    ['file in a read-only folder', 0o555, 0o444],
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
