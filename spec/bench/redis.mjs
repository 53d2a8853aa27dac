// The time from one instance's save to the last of 20 handlers, beside a bare publish to 20 subscribers.
import { ProfileManager, v } from 'varistore';
import { redisProfile } from 'varistore/redis';
import { startRedis } from '../support/redis-server.mjs';

const LISTENERS = 20;
const VARIABLES = 50;
const WARM_UP = 200;
const SAMPLES = 500;
const KEY = 'bench:settings';

const keys = Array.from({ length: VARIABLES }, (_, at) => `value${at}`);
const schema = { App: Object.fromEntries(keys.map((key) => [key, v.integer({ default: 0 })])) };

/** Times `send` until the last listener has called `arrive`. */
function stopwatch() {
  let missing = 0;
  let finish;
  return {
    arrive() {
      if (--missing === 0) finish(performance.now());
    },
    async time(send) {
      missing = LISTENERS;
      const arrived = new Promise((resolve) => (finish = resolve));
      const start = performance.now();
      const [end] = await Promise.all([arrived, send()]);
      // What is still on its way, such as the saver's own message, must not count against the next sample.
      await new Promise(setImmediate);
      return end - start;
    },
  };
}

/** Gives both series in milliseconds. Every instance has its own client, and all of them share this process. */
export async function measure() {
  const server = await startRedis();
  const managers = [];
  try {
    const { arrive, time } = stopwatch();
    const publisher = await server.connect();
    await publisher.hSet(KEY, Object.fromEntries(keys.map((key) => [`App.${key}`, '0'])));
    const instance = async () => {
      const profiles = [await redisProfile(await server.connect(), KEY)];
      managers.push(new ProfileManager({ schema, profiles, watch: true }));
      return managers.at(-1);
    };
    const saver = await instance();
    for (let count = 0; count < LISTENERS; count++) {
      (await instance()).configuration.find('App.value0').onChange(arrive);
      await (await server.connect()).subscribe('bench:bare', arrive);
    }

    const series = { ours: [], floor: [] };
    for (let round = 1; round <= WARM_UP + SAMPLES; round++) {
      const ours = await time(() => {
        saver.configuration.set('App.value0', round);
        return saver.save();
      });
      const floor = await time(() => publisher.publish('bench:bare', String(round)));
      if (round <= WARM_UP) continue;
      series.ours.push(ours);
      series.floor.push(floor);
    }
    return series;
  } finally {
    await Promise.all(managers.map((manager) => manager.close()));
    await server.stop();
  }
}
