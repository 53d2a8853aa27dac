// The compiler checks this file. The functions in it are never called.
import type { MessagePort as NodePort, Worker as NodeWorker } from 'node:worker_threads';
import type { MessagePortMain, ParentPort, UtilityProcess } from 'electron';
import type { Configuration } from 'varistore';
import { connect, type Port, serve } from 'varistore/bridge';
import { expectTypeOf, it } from 'vitest';
import type { schema } from '../support/wires.js';

it("takes Node's and Electron's ports as their own typings declare them", () => {
  expectTypeOf<NodePort | NodeWorker | MessagePortMain | ParentPort | UtilityProcess>().toExtend<Port>();
  expectTypeOf<{ postMessage(message: unknown): void }>().not.toExtend<Port>();
});

it('types a mirror and the lists of names by the schema', () => {
  expectTypeOf((port: Port, own: typeof schema) => connect(port, own)).returns.resolves.toEqualTypeOf<
    Configuration<typeof schema>
  >();
  expectTypeOf((host: Configuration<typeof schema>, port: Port) =>
    // @ts-expect-error -- a misspelt name
    serve(host, port, { read: ['', 'Look', 'Range.low'], write: ['Look.sise'] }),
  ).returns.toEqualTypeOf<() => void>();
});
