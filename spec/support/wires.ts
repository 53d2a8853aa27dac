import { EventEmitter } from 'node:events';
import { Configuration, type Problem, type Schema, v } from 'varistore';
import { connect, type ConnectOptions, serve, type ServeOptions } from 'varistore/bridge';

export const schema = {
  Look: {
    theme: v.enum(['light', 'dark'], { default: 'light' }),
    size: v.integer({ default: 1, min: 1, max: 50, description: 'Height of letters' }),
    title: v.string(),
  },
  Range: v.group(
    { low: v.integer({ default: 0 }), high: v.integer({ default: 10 }) },
    { check: ({ low, high }) => (low > high ? 'low is above high' : undefined) },
  ),
  Account: { user: v.string({ default: 'guest' }), token: v.string({ secret: true, default: 'none yet' }) },
};

/** One end of a channel whose messages arrive only when the test says so. Unheard ones are lost, as a Worker's are. */
export class End extends EventEmitter {
  other!: End;
  readonly inbox: unknown[] = [];
  readonly sent: unknown[] = [];

  postMessage(message: unknown) {
    this.sent.push(message);
    this.other.inbox.push(structuredClone(message));
  }

  deliver() {
    if (this.inbox.length > 0) this.emit('message', this.inbox.shift());
  }
}

export function wire() {
  const [near, far] = [new End(), new End()];
  near.other = far;
  far.other = near;
  return { near, far, settle: () => settle(near, far) };
}

/** Delivers messages until there are none. */
export function settle(...ends: End[]) {
  while (ends.some(({ inbox }) => inbox.length > 0)) for (const end of ends) end.deliver();
}

/** Serves `host` at `near`, and mirrors it at `far`. */
export async function mirrorOf<S extends Schema | undefined>(
  host: Configuration<S>,
  ownSchema: NoInfer<S>,
  access?: NoInfer<ServeOptions<S>>,
  options?: ConnectOptions,
) {
  const ends = wire();
  const reported: Problem[] = [];
  const stop = serve(host, ends.near, access);
  const connecting = connect(ends.far, ownSchema, { onProblem: (problem) => reported.push(problem), ...options });
  ends.settle();
  return { ...ends, host, mirror: await connecting, reported, stop };
}

export const mirrored = (access: ServeOptions<typeof schema> = { write: [''] }) =>
  mirrorOf(new Configuration(schema), schema, access);

/** The values that an observable changes to from now on. */
export function heardBy<T>(observable: { onChange(handler: (value: T) => unknown): unknown }) {
  const heard: T[] = [];
  observable.onChange((value) => heard.push(value));
  return heard;
}
