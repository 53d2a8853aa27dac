// What Windows, containers and archives put in the way, injected.
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, it, vi } from 'vitest';
import { lockKey } from '../../src/disk/writing/lock.js';
import { file, open, read, scratch } from '../support/files.js';
import { beside, changed, DOCUMENT, failWith, systemError } from '../support/saving.js';

const SAVED = DOCUMENT.replace('0', '1');

describe('a save', () => {
  it.each(['EPERM', 'EACCES', 'EXDEV'])('writes in place where a rename keeps giving %s', (code) => {
    const { path, manager } = changed();
    vi.spyOn(fs, 'renameSync').mockImplementation(failWith(code));
    manager.saveSync();
    expect([read(path), beside(path)]).toEqual([SAVED, ['a.xml']]);
  });

  it('makes a first file where a rename gives EXDEV', async () => {
    const { path, manager } = changed(file('new/a.xml'));
    vi.spyOn(fs, 'renameSync').mockImplementation(failWith('EXDEV'));
    await manager.save();
    expect([read(path), beside(path)]).toEqual([expect.stringContaining('<n>1<'), ['a.xml']]);
  });

  it('keeps an edit that is made while it copies the old text', () => {
    const { path, manager } = changed();
    const { fsyncSync } = fs;
    vi.spyOn(fs, 'renameSync').mockImplementation(failWith('EXDEV'));
    vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
      const isTime = fs.existsSync(`${path}.before-save`) && read(path) === DOCUMENT;
      if (isTime) fs.writeFileSync(path, '<A><n>0</n><m>9</m></A>');
      fsyncSync(descriptor);
    });
    manager.saveSync();
    expect([read(path), beside(path)]).toEqual(['<A><n>1</n><m>9</m></A>', ['a.xml']]);
  });

  it.each(['openSync', 'readdirSync'] as const)('gets past one EPERM from %s while taking the lock', (call) => {
    const { path, manager } = changed();
    const rename = vi.spyOn(fs, 'renameSync');
    vi.spyOn(fs, call).mockImplementationOnce(failWith('EPERM'));
    manager.saveSync();
    expect(rename).toHaveBeenCalled();
    expect([read(path), beside(path)]).toEqual([SAVED, ['a.xml']]);
  });

  it('names a read-only file system', async () => {
    const { manager } = changed(file('new/a.xml'));
    // As Node does: making a folder with its parents hides the cause.
    vi.spyOn(fs, 'mkdirSync').mockImplementation((_path, options) => {
      throw systemError(options ? 'ENOENT' : 'EROFS');
    });
    await expect(manager.save()).rejects.toMatchObject({ code: 'save-failed', cause: { code: 'EROFS' } });
  });
});

describe('a start', () => {
  it('waits for a file that is held', () => {
    const path = file('a.xml', DOCUMENT);
    vi.spyOn(fs, 'readFileSync').mockImplementationOnce(failWith('EBUSY')).mockImplementationOnce(failWith('EBUSY'));
    const { config, reported } = open({ profiles: [path] });
    expect([config.get('A.n'), reported]).toEqual(['0', []]);
  });

  it('does not believe a file that is half way through a write in place', () => {
    const path = file('a.ini', 'a=1\n000\n');
    fs.writeFileSync(`${path}.before-save`, 'a=10000\n');
    fs.writeFileSync(`${lockKey(path)}elsewhere-1-x.varistore-lock`, 'a=1\n');
    vi.spyOn(Atomics, 'wait').mockImplementation(() => (fs.truncateSync(path, 4), 'timed-out'));
    const { config, reported } = open({ profiles: [path] });
    expect([config.names(), reported]).toEqual([['a'], []]);
  });

  it('names the copy that a crash has left, which the next save keeps under another name', async () => {
    const path = file('a.xml', DOCUMENT);
    fs.writeFileSync(`${path}.before-save`, '<A/>');
    const { manager, reported } = changed(path);
    expect(reported).toMatchObject([{ severity: 'warning', message: expect.stringContaining(`${path}.before-save`) }]);
    await manager.save();
    expect([beside(path), read(`${path}.before-crash`)]).toEqual([['a.xml', 'a.xml.before-crash'], '<A/>']);
  });

  it('does not wait because of a copy that a crash has left', () => {
    const path = file('a.ini', 'a=1\n');
    fs.writeFileSync(`${path}.before-save`, 'a=0\n');
    const wait = vi.spyOn(Atomics, 'wait');
    expect(open({ profiles: [path] }).config.get('a')).toBe('1');
    expect(wait).not.toHaveBeenCalled();
  });
});

it('does not keep reading a watched file in an asar, where each stat invents an inode', async () => {
  const path = file(join('app.asar', 'a.xml'), DOCUMENT, scratch());
  const { statSync } = fs;
  let inode = 0;
  const stat = vi.spyOn(fs, 'statSync').mockImplementation((name, options) => {
    const stats = statSync(name, options);
    return name === path && stats ? Object.assign(stats, { ino: ++inode }) : stats;
  });
  const { reported } = open({ profiles: [path], watch: true });
  await pause(700); // Past the looks with which watching begins.
  const reading = vi.spyOn(fs, 'readFileSync');
  stat.mockClear();
  await expect.poll(() => stat.mock.calls.length).toBeGreaterThanOrEqual(3);
  expect([reading.mock.calls, reported]).toEqual([[], []]);
});
