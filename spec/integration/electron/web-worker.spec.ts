import { expect, it, onTestFinished } from 'vitest';
import { bundle } from '../../support/bundles.js';
import { launchChromium } from '../../support/chromium.js';

const PREAMBLE = `
  import { connect, serve } from 'varistore/bridge';
  import { Configuration, v } from 'varistore/core';
  const schema = { number: v.integer({ default: 3 }), square: v.integer() };`;

it("a browser's worker mirrors a configuration through its own port and through a MessagePort", async () => {
  const worker = bundle(`${PREAMBLE}
    const follow = (config) => config.find('number').subscribe((number) => config.set('square', number ** 2));
    connect(self, schema).then(follow);
    addEventListener('message', ({ ports }) => ports[0] && connect(ports[0], schema).then(follow));`);
  const program = bundle(`${PREAMBLE}
    const worker = new Worker(URL.createObjectURL(new Blob([${JSON.stringify(worker)}])));
    const { port1, port2 } = new MessageChannel();
    globalThis.hosts = [worker, port1].map((port) => {
      const host = new Configuration(schema);
      serve(host, port, { write: ['square'] });
      return host;
    });
    worker.postMessage('port', [port2]);`);
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: program });
  const squares = () => page.evaluate("hosts.map((host) => host.get('square'))");

  await expect.poll(squares).toEqual([9, 9]);
  await page.evaluate("hosts.forEach((host, index) => host.set('number', 4 + index))");
  await expect.poll(squares).toEqual([16, 25]);
});
