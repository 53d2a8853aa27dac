// A Redis server of one's own, on a socket in a scratch folder and, if asked, on a loopback port. Plain JavaScript, as the benchmark uses it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from 'redis';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function launch(folder, path, port) {
  const addresses = ['--bind', '127.0.0.1', '--port', String(port), '--unixsocket', path];
  const settings = [...addresses, '--dir', folder, '--save', '', '--appendonly', 'no'];
  const child = spawn('redis-server', settings, { stdio: ['ignore', 'pipe', 'inherit'] });
  return new Promise((resolve, reject) => {
    let log = '';
    child.on('error', (cause) =>
      reject(new Error('redis-server cannot be started; install the Debian package redis-server', { cause })),
    );
    child.on('exit', () => reject(new Error(`redis-server ended as it started:\n${log}`)));
    child.stdout.on('data', (text) => {
      if (/ready to accept connections/i.test((log += text))) resolve(child);
    });
  });
}

/** It keeps nothing over a restart, unless it is sent SAVE. */
export async function startRedis({ tcp = false } = {}) {
  const port = tcp ? await freePort() : 0;
  const folder = mkdtempSync(join(tmpdir(), 'varistore-'));
  const path = join(folder, 'redis.sock');
  const removeFolder = () => rmSync(folder, { recursive: true, force: true });
  const clients = [];
  let child = await launch(folder, path, port).catch((error) => {
    removeFolder();
    throw error;
  });
  const kill = async () => {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  };
  return {
    path,
    port,
    kill,
    restart: async () => void (child = await launch(folder, path, port)),
    freeze: () => child.kill('SIGSTOP'),
    thaw: () => child.kill('SIGCONT'),
    async connect(options = {}) {
      const client = createClient({ ...options, socket: { path, reconnectStrategy: 20, ...options.socket } });
      clients.push(client.on('error', () => undefined));
      return client.connect();
    },
    async stop() {
      for (const client of clients) client.destroy();
      await kill();
      removeFolder();
    },
  };
}
