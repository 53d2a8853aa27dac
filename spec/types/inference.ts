// Compiled, never run. Each expected error is something that must not compile.
import * as valibot from 'valibot';
import {
  Configuration,
  Dispatcher,
  type Observable,
  Options,
  ProfileManager,
  type Section,
  v,
  type Variable,
} from 'varistore';
import { z } from 'zod';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function is<Expected>(): <Found>(
  value: Found,
  ...wrong: Same<Expected, Found> extends true ? [] : [never]
) => void;

export const schema = {
  App: {
    size: v.integer({ default: 6 }),
    on: v.boolean({ default: false }),
    name: v.string(),
    key: v.string({ required: true }),
    theme: v.enum(['light', 'dark'], { default: 'light' }),
    tags: v.list(v.string(), { default: [] }),
    limits: v.record(v.number()),
    server: v.object({ host: v.string({ required: true }), port: v.integer() }, { default: { host: 'h' } }),
    at: v.custom({ parse: (text) => new Date(text), format: (date) => date.toISOString(), required: true }),
    zod: v.standard(z.object({ n: z.number() }), { default: { n: 1 } }),
    valibot: v.standard(valibot.picklist(['a', 'b'])),
    'size.unit': v.string({ default: 'px' }),
    Range: v.group({ low: v.integer({ default: 1 }) }, { check: ({ low }) => (low.toFixed() ? undefined : 'no') }),
  },
};
const config = new ProfileManager({ schema, profiles: [], autosave: 'App.on' }).configuration;

is<number>()(config.get('App.size'));
is<boolean>()(config.get('App.on'));
is<string | undefined>()(config.get('App.name'));
is<string>()(config.get('App.key'));
is<'light' | 'dark'>()(config.get('App.theme'));
is<readonly string[]>()(config.get('App.tags'));
is<Readonly<Record<string, number>> | undefined>()(config.get('App.limits'));
is<string>()(config.get('App.server').host);
is<number | undefined>()(config.get('App.server').port);
is<Date>()(config.get('App.at'));
is<{ n: number }>()(config.get('App.zod'));
is<'a' | 'b' | undefined>()(config.get('App.valibot'));
is<Variable<number>>()(config.find('App.Range.low'));
is<string>()(config.section('App').value['size.unit']);
is<Section<{ readonly low: number }>>()(config.section('App.Range'));
is<string | undefined>()(new Configuration().get('any.name'));
is<string | undefined>()(new ProfileManager({ profiles: [] }).configuration.get('any.name'));
config.on('change', (changes) => changes.map((change) => change.name === 'App.size' && is<number>()(change.value)));
// @ts-expect-error the check above can fail
is<string>()(config.get('App.name'));

// @ts-expect-error a misspelt name
config.get('App.szie');
// @ts-expect-error a group is no variable
config.find('App');
// @ts-expect-error a variable is no group
config.section('App.size');
// @ts-expect-error a wrong value
config.set('App.size', '9');
// @ts-expect-error not among the choices
config.find('App.theme').set('grey');
// @ts-expect-error taking a value away is a reset
config.set('App.name', undefined);
// @ts-expect-error a misspelt name in an update
config.update({ 'App.size': 1, 'App.onn': true });
// @ts-expect-error values are frozen
config.get('App.tags').push('x');
// @ts-expect-error a default that is not among the choices
v.enum(['a'], { default: 'b' });
// @ts-expect-error a misspelt option
v.integer({ defualt: 1 });
// @ts-expect-error autosave needs a boolean
new ProfileManager({ schema, profiles: [], autosave: 'App.size' });

export class Component {
  readonly #dispatcher = new Dispatcher(this);

  constructor(settings: Configuration<typeof schema>) {
    const size = settings.find('App.size');
    this.#dispatcher.map(size, this.setSize).map(size, 'setSize').map(size, this.hidden);
    this.#dispatcher.map(size, (value) => is<number>()(value));
    this.#dispatcher.map(settings.section('App.Range'), 'setRange');
    this.#dispatcher.mapAll(settings, {
      'App.size': 'setSize',
      'App.key': this.setText,
      'App.on': (on) => is<boolean>()(on),
    });
    // @ts-expect-error the method takes a string
    this.#dispatcher.map(size, this.setText);
    // @ts-expect-error the same, by name
    this.#dispatcher.map(size, 'setText');
    // @ts-expect-error the value may be absent
    this.#dispatcher.map(settings.find('App.name'), this.setText);
    // @ts-expect-error the same, by name
    this.#dispatcher.map(settings.find('App.name'), 'setText');
    // @ts-expect-error the method takes only one of the choices
    this.#dispatcher.map(settings.find('App.theme'), 'setLight');
    // @ts-expect-error no such method
    this.#dispatcher.map(size, 'setSzie');
    // @ts-expect-error names are for public methods
    this.#dispatcher.map(size, 'hidden');
    // @ts-expect-error a misspelt variable
    this.#dispatcher.mapAll(settings, { 'App.size': 'setSize', 'App.szie': 'setSize' });
    // @ts-expect-error the method takes a string
    this.#dispatcher.mapAll(settings, { 'App.size': this.setText });
    // @ts-expect-error the same, by name
    this.#dispatcher.mapAll(settings, { 'App.key': 'setText', 'App.size': 'setText' });
    // @ts-expect-error no such method
    this.#dispatcher.mapAll(settings, { 'App.size': 'setSzie' });
  }

  update(observable: Observable<unknown>) {
    this.#dispatcher.dispatch(observable);
  }
  setSize = (size: number) => size;
  setText(text: string) {
    return text;
  }
  setLight(theme: 'light') {
    return theme;
  }
  setRange(range: { low: number }) {
    return range;
  }
  private hidden(size: number) {
    return size;
  }
}

const options = new Options({ low: 0, list: ['a'] })
  .bind(config.section('App.Range'))
  .configure((draft) => draft.list.push('b'));
is<number>()(options.get().value.low);
// @ts-expect-error the section's field has another type
new Options({ low: 'text' }).bind(config.section('App.Range'));
// @ts-expect-error no such option
options.configure((draft) => (draft.lwo = 1));
