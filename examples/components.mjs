// Two components. Neither knows of files: each maps variables to its own methods.
import { Dispatcher, v } from 'varistore';

const LEVELS = ['debug', 'info', 'warn', 'error'];

export const schema = {
  Presage: {
    Logger: { LEVEL: v.enum(LEVELS, { default: 'warn', description: 'The least that is logged' }) },
    Selector: {
      SUGGESTIONS: v.integer({ default: 6, min: 1, max: 50, description: 'Words offered at a time' }),
      REPEAT_SUGGESTIONS: v.boolean({ default: false }),
    },
  },
};

/** Only calls `map`. */
export class Logger {
  #dispatcher = new Dispatcher(this);
  #least = 0;

  constructor(config) {
    this.#dispatcher.map(config.find('Presage.Logger.LEVEL'), this.setLevel);
  }

  setLevel(level) {
    this.#least = LEVELS.indexOf(level);
    console.log(`   Logger: logs from ${level} up`);
  }

  log(level, message) {
    if (LEVELS.indexOf(level) >= this.#least) console.log(`   [${level}] ${message}`);
  }
}

/** Is an Observer, as in presage: it hears of each change, and passes it on. */
export class Selector {
  #dispatcher = new Dispatcher(this);

  constructor(config) {
    this.#dispatcher.mapAll(config, {
      'Presage.Selector.SUGGESTIONS': 'setSuggestions',
      'Presage.Selector.REPEAT_SUGGESTIONS': 'setRepeat',
    });
  }

  update(variable) {
    this.#dispatcher.dispatch(variable);
  }

  setSuggestions(count) {
    console.log(`   Selector: offers ${count} words`);
  }

  setRepeat(repeats) {
    console.log(`   Selector: ${repeats ? 'repeats' : 'does not repeat'} them`);
  }
}
