// A plugin, with a setting that the app's own schema knows nothing of.
import { type Configuration, v } from 'varistore/core';
import type { schema } from './schema.js';

const timerSchema = {
  Plugins: {
    Timer: v.group(
      { pace: v.integer({ default: 200, min: 100, max: 400, description: 'The words that you read in a minute' }) },
      { title: 'Timer' },
    ),
  },
};

/** The main process and each window load it while it is switched on. `onPace` gets nothing once it is off. */
export function followTimerPlugin(config: Configuration<typeof schema>, onPace?: (pace?: number) => void) {
  let loaded: AbortController | undefined;
  config.find('Plugins.timer').subscribe((isOn) => {
    loaded?.abort();
    if (!isOn) return onPace?.();
    loaded = new AbortController();
    const own = config.extend(timerSchema, { signal: loaded.signal });
    own.find('Plugins.Timer.pace').subscribe((pace) => onPace?.(pace));
  });
}
