import fs from 'node:fs';
import { expect, it, vi } from 'vitest';
import { read } from '../../support/files.js';
import { changed, DOCUMENT, failWith } from '../../support/saving.js';

it('writes in place to the file that has replaced the one it opened', () => {
  const { path, manager } = changed();
  const { fsyncSync, renameSync } = fs;
  let isReplaced = false;
  vi.spyOn(fs, 'renameSync').mockImplementation(failWith('EXDEV'));
  vi.spyOn(fs, 'fsyncSync').mockImplementation((descriptor) => {
    if (!isReplaced && fs.existsSync(`${path}.before-save`)) {
      isReplaced = true;
      fs.writeFileSync(`${path}.new`, DOCUMENT);
      renameSync(`${path}.new`, path);
    }
    fsyncSync(descriptor);
  });
  manager.saveSync();
  expect([isReplaced, read(path)]).toEqual([true, DOCUMENT.replace('0', '1')]);
});
