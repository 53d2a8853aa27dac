// Many instances on one Redis server. It needs Debian's redis-server.
import { measure } from './redis.mjs';
import { median } from './work.mjs';

export async function redis() {
  const { ours, floor } = await measure();
  const work = "Redis: one instance's save to the last of 20 handlers";
  return [{ work, beside: 'bare publish to 20', unit: 'ms', ours: median(ours), theirs: median(floor), most: 5 }];
}
