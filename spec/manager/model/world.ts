// Real files and two real managers, each beside its model.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileProfile, ProfileManager } from 'varistore';
import { read } from '../../support/files.js';
import { openSealed, testCodec } from '../../support/sealing.js';
import { ModelFile, ModelManager } from './model.js';
import { beforeMigrations, contents, migrations, MOUNT, schema, schemaWithSecrets } from './variables.js';

export class World {
  /** What has been done, for the report of a failure. */
  log = [];
  #pending = [];
  #count = 0;

  constructor(format, folder, { spoilt, migrating, sealing }) {
    Object.assign(this, { format, folder, migrating, sealing });
    const create = (name, App, written = App) => {
      const path = join(folder, `${name}.${format.extension}`);
      writeFileSync(path, format.write({ App: written }));
      return new ModelFile(path, App);
    };
    const createOwn = (name, { own }) => create(name, own, migrating ? beforeMigrations(own) : own);
    this.users = [createOwn('first', contents(1000, spoilt)), createOwn('second', contents(2000, spoilt))];
    this.backups = [createOwn('older', contents(3000, false)), createOwn('newer', contents(4000, false))];
    this.mounted = create('mounted', contents(5000, spoilt).mounted);
    this.policy = create('policy', {});
    this.opened = new Set([this.mounted]);
    this.programs = [0, 1].map(() => {
      const manager = this.open(this.users[0]);
      return { manager, config: manager.configuration, model: new ModelManager(this.users[0], this.mounted) };
    });
  }

  profiles(own) {
    this.opened.add(own);
    const options = this.sealing ? { ...this.format.options, secretCodec: testCodec() } : this.format.options;
    const policy = fileProfile(this.policy.path, { ...options, locked: true });
    const first = options ? fileProfile(own.path, options) : own.path;
    return [first, fileProfile(this.mounted.path, { ...options, mount: MOUNT }), policy];
  }

  open(own) {
    return new ProfileManager({
      schema: this.sealing ? schemaWithSecrets : schema,
      profiles: this.profiles(own),
      migrations: this.migrating ? migrations : undefined,
      // Only a step may read a file, so the watcher is slower than the test.
      watch: { settle: 1e6, patience: 0, poll: 1e6 },
      onProblem() {},
    });
  }

  fresh() {
    return ++this.#count;
  }

  read({ path }) {
    return JSON.parse(JSON.stringify(this.format.read(read(path))), (_name, node) => openSealed(node));
  }

  write({ path }, tree) {
    writeFileSync(path, this.format.write(tree));
  }

  /** Lets an operation run on. If it fails, `settle` throws. */
  start(promise) {
    promise.catch(() => {});
    this.#pending.push(promise);
  }

  async settle() {
    await Promise.all(this.#pending.splice(0));
  }

  async close() {
    await Promise.allSettled(this.programs.map(({ manager }) => manager.close()));
  }
}
