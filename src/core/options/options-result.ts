import { deepCopy, frozenCopy, isRecord, own, sameData } from '../../model/data.js';
import { ConfigError, messageOf, problem, type Problem, reporter } from '../../model/problem.js';
import { scrub } from '../../model/secrets.js';
import { withoutSecrets } from '../../schema/refusal.js';
import { SectionState } from '../section-state.js';
import { LiveView } from '../live.js';
import { Scheduler } from '../dispatch/scheduler.js';
import { ObservableState } from '../dispatch/observable-state.js';

const PHASES = ['configure', 'postConfigure', 'validate'] as const;

export interface Step {
  readonly phase: (typeof PHASES)[number];
  /** The name that it is for; every name if absent. */
  readonly name: string | undefined;
  readonly run: (values: never) => unknown;
  /** The section that it reads. */
  readonly input?: ObservableState;
}

/** Lays the values of `group` over a draft. A variable replaces what is there whole, even if it is a record. */
export function overlay(draft: object, values: unknown, group: ObservableState): void {
  const members = group instanceof SectionState ? group.members : [];
  const groups = new Map(
    members.flatMap(({ key, member }) => (member instanceof SectionState ? [[key, member] as const] : [])),
  );
  for (const [key, value] of Object.entries(isRecord(values) ? values : {})) {
    const below = own(draft as Record<string, unknown>, key);
    const inner = isRecord(value) ? groups.get(key) : undefined;
    if (inner && isRecord(below)) overlay(below, value, inner);
    else if (value !== undefined) {
      Object.defineProperty(draft, key, {
        value: deepCopy(value),
        enumerable: true,
        writable: true,
        configurable: true,
      });
    }
  }
}

/** The options of one name. */
export class OptionsResult extends ObservableState {
  readonly #defaults: object;
  #steps: readonly Step[] = [];
  #inputs: readonly ObservableState[] = [];
  /** What the inputs were when the steps last ran. */
  #seen: readonly unknown[] = [];
  #value: unknown;
  /** The secrets that the value and the one before it were made from. While the inputs are invalid, those are old ones. */
  #secretsOfValue: readonly unknown[] = [];
  #secretsOfPrevious: readonly unknown[] = [];
  #view: LiveView | undefined;

  /** Throws if the first result is invalid. */
  constructor(name: string, defaults: object, steps: readonly Step[]) {
    // Trouble goes where that of the bound configuration goes.
    const report = (found: Problem): void => {
      (this.#inputs[0]?.scheduler.report ?? reporter())(found);
    };
    super(
      name,
      new Scheduler(report, () => [...this.#inputSecrets(), ...this.#secretsOfValue, ...this.#secretsOfPrevious]),
    );
    this.#defaults = defaults;
    this.#take(steps);
    const problems = this.#compute();
    if (problems.length > 0) throw new ConfigError(problems);
    for (const input of this.#inputs) this.#follow(input);
  }

  get live(): object {
    return (this.#view ??= new LiveView(() => this.peek())).object;
  }

  /** Asks the inputs itself, so that a handler which runs before ours already reads the new result. */
  peek(): unknown {
    const isNew = (input: ObservableState, index: number): boolean =>
      !input.scheduler.tentative && input.peek() !== this.#seen[index];
    if (this.#inputs.some(isNew)) this.#recompute();
    return this.#value;
  }

  read(): unknown {
    return this.peek();
  }

  /** Takes a step that was added after the first `get`. */
  add(step: Step): void {
    if (step.name !== undefined && step.name !== this.name) return;
    this.#take([...this.#steps, step]);
    if (step.input) this.#follow(step.input);
    this.#recompute();
    this.#publish();
  }

  #take(steps: readonly Step[]): void {
    const mine = steps.filter(({ name }) => name === undefined || name === this.name);
    this.#steps = mine.sort((a, b) => PHASES.indexOf(a.phase) - PHASES.indexOf(b.phase));
    this.#inputs = mine.flatMap(({ input }) => input ?? []);
  }

  #inputSecrets(): unknown[] {
    return this.#inputs.flatMap(({ scheduler }) => scheduler.secrets());
  }

  #follow(input: ObservableState): void {
    input.link(() => this.#publish());
  }

  #publish(): void {
    this.scheduler.enqueue(this);
    this.scheduler.flush();
  }

  #recompute(): void {
    for (const found of this.#compute()) this.scheduler.report(found);
  }

  /** Runs the steps, and keeps their result unless there are problems. */
  #compute(): Problem[] {
    this.#seen = this.#inputs.map((input) => input.peek());
    const draft = deepCopy(this.#defaults);
    const failures: string[] = [];
    let result: object | undefined;
    for (const { phase, run } of this.#steps) {
      try {
        const verdict = run((phase === 'validate' ? (result ??= frozenCopy(draft)) : draft) as never);
        if (phase === 'validate' && verdict !== undefined && verdict !== '' && verdict !== true) {
          failures.push(typeof verdict === 'string' ? verdict : 'a validator returned neither a message nor nothing');
        }
      } catch (thrown) {
        failures.push(messageOf(thrown));
        if (phase !== 'validate') break;
      }
    }
    if (failures.length === 0 && !sameData(draft, this.#value)) {
      this.#value = result ?? frozenCopy(draft);
      this.#secretsOfPrevious = this.#secretsOfValue;
      this.#secretsOfValue = this.#inputSecrets();
      this.#view?.refresh();
    }
    const lead = `the options${this.name === '' ? '' : ` "${this.name}"`} are invalid`;
    const name = this.name === '' ? undefined : this.name;
    const secrets = this.scheduler.secrets();
    return failures.map((message) => {
      const details = withoutSecrets({ rule: 'check', message }, secrets);
      return problem('invalid-value', `${lead}: ${scrub(message, secrets)}`, { name, details });
    });
  }
}
