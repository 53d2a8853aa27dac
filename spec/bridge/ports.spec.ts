import { EventEmitter, once } from 'node:events';
import { MessageChannel, type MessagePort, Worker } from 'node:worker_threads';
import { Configuration, type Problem } from 'varistore';
import { connect, type Port, serve } from 'varistore/bridge';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { thrownBy } from '../support/files.js';
import { entry } from '../support/processes.js';
import { mirrored, schema, wire } from '../support/wires.js';

function channel() {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  return [port1, port2] as const;
}

const asWebPort = (port: MessagePort): Port => ({
  postMessage: (message) => port.postMessage(message),
  addEventListener: (event, listener) => port.addEventListener(event, listener),
  removeEventListener: (event, listener) => port.removeEventListener(event, listener),
});

/** As Electron's: silent until it is started, and each message is inside an event. */
function asMessagePortMain(port: MessagePort): Port {
  const events = new EventEmitter();
  return Object.assign(events, {
    postMessage: (message: unknown) => port.postMessage(message),
    start: () => port.on('message', (data) => events.emit('message', { data, ports: [] })),
  });
}

describe('the bridge', () => {
  it.each([
    ["Node's", (port: MessagePort): Port => port],
    ["the web's", asWebPort],
    ["Electron's", asMessagePortMain],
  ])('works over a port like %s', async (_, adapt) => {
    const [near, far] = channel();
    const host = new Configuration(schema);
    serve(host, adapt(near), { write: ['Look'] });
    const mirror = await connect(adapt(far), schema, { onProblem() {} });
    mirror.set('Look.size', 2);
    host.set('Look.theme', 'dark');
    await expect.poll(() => [host.get('Look.size'), mirror.get('Look.theme')]).toEqual([2, 'dark']);
  });

  it("serves a worker thread, beside the worker's own messages, and lets go when it ends", async () => {
    const code = `
      const { parentPort } = require('node:worker_threads');
      const { v } = await import('${entry}');
      const { connect } = await import('${new URL('bridge/index.js', entry)}');
      const config = await connect(parentPort, { Look: { size: v.integer(), title: v.string() } });
      config.find('Look.size').subscribe((size) => config.set('Look.title', 'size ' + size));
      parentPort.on('message', (message) => message === 'end' && process.exit());`;
    const worker = new Worker(`(async () => {${code}})()`, { eval: true });
    onTestFinished(async () => void (await worker.terminate()));
    const host = new Configuration(schema);
    serve(host, worker, { write: ['Look.title'] });
    await expect.poll(() => host.get('Look.title')).toBe('size 1');
    host.set('Look.size', 2);
    await expect.poll(() => host.get('Look.title')).toBe('size 2');
    worker.postMessage('end');
    await once(worker, 'exit');
    expect(worker.listenerCount('message')).toBe(0);
  });

  it.each(['host', 'mirror'])('connects when the %s starts first and is not heard', async (first) => {
    const { near, far, settle } = wire();
    const start = {
      host: () => serve(new Configuration(schema), near),
      mirror: () => connect(far, schema),
    };
    const early = first === 'host' ? void start.host() : start.mirror();
    settle();
    const late = first === 'host' ? start.mirror() : void start.host();
    settle();
    expect((await (early ?? late))?.get('Look.size')).toBe(1);
  });

  it('keeps the mirrors on one port apart, and dismisses the oldest of too many', async () => {
    const { mirror, far, settle, reported } = await mirrored();
    far.setMaxListeners(40);
    const another = () => {
      const connecting = connect(far, schema);
      settle();
      return connecting;
    };
    const second = await another();
    mirror.set('Look.size', 2);
    second.set('Look.size', 3);
    settle();
    expect([mirror.get('Look.size'), second.get('Look.size')]).toEqual([3, 3]);
    for (let count = 2; count <= 32; count++) await another();
    expect(reported).toMatchObject([{ code: 'disconnected', message: expect.stringMatching(/32 newer mirrors/) }]);
  });

  it('names what is wrong with its arguments', async () => {
    expect(() => serve({} as never, wire().near)).toThrow('serve needs a Configuration');
    expect(() => serve(new Configuration(), null as never)).toThrow('expected a port');
    await expect(connect({} as never)).rejects.toThrow('expected a port');
    await expect(connect(wire().far, schema, { timeout: -1 })).rejects.toThrow('timeout must be milliseconds');
  });
});

describe('connect rejects, and leaves no listener,', () => {
  it('when the port closes first', async () => {
    const [near, far] = channel();
    const connecting = connect(far, schema);
    near.close();
    await expect(connecting).rejects.toMatchObject({
      code: 'disconnected',
      message: expect.stringMatching(/port is closed/),
    });
    expect(far.listenerCount('message')).toBe(0);
  });

  it('when no host answers in time', async () => {
    const { far } = wire();
    await expect(connect(far, schema, { timeout: 0 })).rejects.toThrow('call serve');
    expect(far.eventNames()).toEqual([]);
  });

  it('when the host has another version of the messages', async () => {
    const { near, far, settle } = wire();
    const connecting = connect(far, schema);
    near.on('message', (hello) => near.postMessage({ ...hello, varistore: 2, type: 'close' }));
    settle();
    await expect(connecting).rejects.toThrow('version 1');
    expect(far.eventNames()).toEqual([]);
  });
});

describe('the end of serving', () => {
  it('comes at once for a mirror of another version', () => {
    const { near, far } = wire();
    serve(new Configuration(schema), near);
    near.emit('message', { varistore: 2, type: 'hello', mirror: 'a' });
    expect(far.inbox.at(-1)).toMatchObject({
      varistore: 1,
      type: 'close',
      mirror: 'a',
      body: expect.stringMatching(/only version 1/),
    });
  });

  it('rolls back unanswered sets, keeps the values readable, and makes later sets throw', async () => {
    const { host, mirror, near, far, settle, stop, reported } = await mirrored();
    host.set('Look.size', 2);
    stop();
    host.set('Look.size', 3);
    mirror.set('Look.theme', 'dark');
    settle();
    expect(mirror.section('Look').value).toMatchObject({ size: 2, theme: 'light' });
    expect(reported).toMatchObject([{ code: 'disconnected', severity: 'error' }]);
    expect(thrownBy(() => mirror.set('Look.size', 4)).code).toBe('disconnected');
    expect([near.eventNames(), far.eventNames(), host.get('Look.theme')]).toEqual([[], [], 'light']);
  });

  it('follows when the port closes, on both sides', async () => {
    const [near, far] = channel();
    const host = new Configuration(schema);
    const reported: Problem[] = [];
    serve(host, near);
    await connect(far, schema, { onProblem: (problem) => reported.push(problem) });
    far.close();
    await Promise.all([once(near, 'close'), once(far, 'close')]);
    const posted = vi.spyOn(near, 'postMessage');
    host.set('Look.size', 2);
    expect(posted).not.toHaveBeenCalled();
    expect([near, far].flatMap((port) => [port.listenerCount('message'), port.listenerCount('close')])).toEqual([
      0, 0, 0, 0,
    ]);
    expect(reported).toMatchObject([{ code: 'disconnected', severity: 'warning' }]);
  });

  it('follows when a port throws, which fails no set', async () => {
    const { host, mirror, near, far } = await mirrored();
    for (const end of [near, far]) {
      end.postMessage = () => {
        throw new Error('gone');
      };
    }
    host.set('Look.size', 2);
    mirror.set('Look.size', 3);
    await expect.poll(() => mirror.get('Look.size')).toBe(1);
    expect([near.eventNames(), far.eventNames()]).toEqual([[], []]);
  });
});
