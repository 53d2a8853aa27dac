// Does a scenario's calls to one implementation, and notes all that a program could observe.
import { createDecipheriv, pbkdf2Sync } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import type Conf from 'varistore/conf';
import { type Call, ODD_VALUES, type Scenario } from './scenarios.js';

export const VIOLATION = 'throws a schema violation';
const KEY = 'open sesame';
const PREFIX = 'v1 ';

/** Shows prototypes, `-0` and gaps too. */
const shown = (value: unknown) => inspect(value, { depth: null, sorted: true, breakLength: Infinity, compact: true });

function revived(value: unknown): unknown {
  if (typeof value === 'string' && Object.hasOwn(ODD_VALUES, value)) return ODD_VALUES[value]?.();
  if (Array.isArray(value)) return value.map(revived);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, revived(part)]));
}

function outcomeOf(run: () => unknown): string {
  try {
    const result = run();
    return shown(result) + (typeof result === 'object' && result && Object.isFrozen(result) ? ' frozen' : '');
  } catch (thrown) {
    const { name, message } = thrown as Error;
    return message.startsWith('Config schema violation: ') ? VIOLATION : `throws ${name}`;
  }
}

function decrypted(bytes: Buffer, algorithm: string): Buffer {
  const iv = bytes.subarray(0, 16);
  const decipher = createDecipheriv(algorithm as 'aes-256-gcm', pbkdf2Sync(KEY, iv, 10_000, 32, 'sha512'), iv);
  const hasTag = algorithm.endsWith('gcm');
  if (hasTag) decipher.setAuthTag(bytes.subarray(-16));
  return Buffer.concat([decipher.update(bytes.subarray(17, hasTag ? -16 : undefined)), decipher.final()]);
}

export class Player {
  readonly path: string;
  store: Conf | undefined;
  #version: string;
  #overwritten = '';
  #heard: string[] = [];
  #stops: (() => void)[] = [];

  constructor(
    private readonly Store: typeof Conf,
    private readonly cwd: string,
    private readonly scenario: Scenario,
  ) {
    this.path = join(cwd, 'config.json');
    this.#version = scenario.version;
    fs.mkdirSync(cwd);
    if (scenario.file !== null) this.#do(['overwrite', scenario.file]);
  }

  play(call: Call) {
    const result = outcomeOf(() => this.#do(call));
    return { result, heard: this.#heard.splice(0), file: this.#file() };
  }

  breaksSchema(): boolean {
    return outcomeOf(() => this.#open({ clearInvalidConfig: false })) === VIOLATION;
  }

  #file(): string {
    if (!fs.existsSync(this.path)) return 'missing';
    const { encryptionAlgorithm } = this.scenario.options;
    const bytes = fs.readFileSync(this.path);
    const data = outcomeOf(() => {
      const isEncrypted = encryptionAlgorithm && bytes.toString() !== this.#overwritten;
      const text = (isEncrypted ? decrypted(bytes, encryptionAlgorithm) : bytes).toString();
      return JSON.parse(text.replace(PREFIX, '').replace('\uFEFF', ''));
    });
    return `${data} ${fs.statSync(this.path).mode.toString(8)}`;
  }

  #open(overrides: object = {}): void {
    const { format, migrations, ...given } = this.scenario.options;
    const options = revived(Object.fromEntries(Object.entries(given).filter(([, value]) => value))) as object;
    const step = (key: string, calls: Call[]) => (store: Conf) => {
      for (const call of calls) {
        if (call[0] === 'throw') throw new RangeError('no');
        this.#heard.push(`${key}: ${outcomeOf(() => this.#call(store, call))}`);
      }
    };
    this.store = undefined;
    this.store = new this.Store({
      ...options,
      ...overrides,
      cwd: this.cwd,
      ...(given.encryptionAlgorithm && { encryptionKey: KEY }),
      ...(format && {
        serialize: (items) => {
          const text = PREFIX + JSON.stringify(items);
          return format === 'text' ? text : Buffer.from(text);
        },
        deserialize: (text) => JSON.parse(text.replace(PREFIX, '')),
      }),
      ...(migrations && {
        projectVersion: this.#version,
        migrations: Object.fromEntries(Object.entries(migrations).map(([key, calls]) => [key, step(key, calls)])),
        beforeEachMigration: (_store, context) => this.#heard.push(shown(context)),
      }),
    });
    this.store.events.addEventListener('change', () => this.#heard.push('change'));
  }

  #do(call: Call): unknown {
    const [method, argument] = call as [string, string | undefined];
    if (method === 'overwrite') return fs.writeFileSync(this.path, (this.#overwritten = argument ?? ''));
    if (method === 'remove') return fs.rmSync(this.path, { force: true });
    if (method !== 'restart') return this.store && this.#call(this.store, call);
    this.#version = argument ?? this.#version;
    return this.#open();
  }

  #call(store: Conf, call: Call): unknown {
    const [method, ...args] = revived(call) as [string, ...never[]];
    const listener = (...values: unknown[]) => this.#heard.push(`${shown(call)} ${shown(values)}`);
    if (method === 'store' || method === 'size') return store[method];
    if (method === 'store=') return void (store.store = args[0]!);
    if (method === 'iterate') return [...store].sort(([a], [b]) => (a < b ? -1 : 1));
    if (method === 'unsubscribe') return this.#stops.pop()?.();
    if (method === 'onDidChange') return void this.#stops.push(store.onDidChange(args[0]!, listener));
    if (method === 'onDidAnyChange') return void this.#stops.push(store.onDidAnyChange(listener));
    return Reflect.apply(store[method as 'get'], store, args);
  }
}
