// What the rules say, with every operation done whole at the moment of its call.
import { declared, differences, isBad, membersIn, variables } from './variables.js';

const perVariable = (make) => new Map(variables.map((variable) => [variable, make(variable)]));

export function apply(members, changes) {
  for (const [key, member] of changes) {
    if (member === undefined) members.delete(key);
    else members.set(key, member);
  }
  return members;
}

export class ModelFile {
  constructor(path, App) {
    this.path = path;
    this.members = perVariable((variable) => membersIn({ App }, variable));
    this.forgetRivals();
  }

  /** The members as a program reads them. */
  readable(variable) {
    const all = [...this.members.get(variable)];
    const good = all.filter(([, member]) => !isBad(member)).map(([key, member]) => [key, declared(member)]);
    return new Map(good.length === all.length || variable.skipsBad ? good : []);
  }

  /** The bad members that a save of this variable takes with it. */
  doomed(variable) {
    const bad = [...this.members.get(variable)].filter(([, member]) => isBad(member));
    return variable.skipsBad ? [] : bad.map(([key]) => [key, undefined]);
  }

  write(variable, changes) {
    const members = this.members.get(variable);
    const written = changes.map(([key, member]) => [key, member && variable.overwrite(members.get(key), member)]);
    apply(members, [...this.doomed(variable), ...written]);
  }

  /** Notes who wanted what. Where operations overlap, the rules do not say which of two rivals comes first. */
  claim(actor, variable, changes) {
    const claims = this.claims.get(variable);
    for (const [key, member] of changes) {
      if (!claims.has(key)) claims.set(key, { actors: new Set(), wanted: [this.members.get(variable).get(key)] });
      claims.get(key).actors.add(actor);
      claims.get(key).wanted.push(member);
    }
  }

  replace(actor, backup) {
    this.replacers.add(actor);
    for (const variable of variables.filter(({ mounted }) => !mounted)) {
      const members = new Map(backup.members.get(variable));
      this.claim(actor, variable, [...members, ...differences(this.members.get(variable), members)]);
      this.members.set(variable, members);
    }
  }

  /** The members that more than one actor has changed, each with the values that it may end with. */
  contested(variable) {
    return [...this.claims.get(variable)]
      .filter(([, { actors }]) => new Set([...actors, ...this.replacers]).size > 1)
      .map(([key, { wanted }]) => [key, wanted]);
  }

  forgetRivals() {
    this.claims = perVariable(() => new Map());
    this.replacers = new Set();
  }
}

export class ModelManager {
  /** The policy as it was last read: a value for each locked name. */
  locks = {};

  constructor(own, mounted) {
    this.mounted = mounted;
    this.use(own);
  }

  fileOf(variable) {
    return variable.mounted ? this.mounted : this.own;
  }

  get dirty() {
    return [...this.unsaved.values()].some((changes) => changes.size > 0);
  }

  /** A lock on `high` is below every `low`, whose value and unsaved set give way. */
  yields({ name }) {
    return name === 'App.Range.low' && 'App.Range.high' in this.locks;
  }

  members(variable) {
    if (variable.name in this.locks) return variable.split(this.locks[variable.name]);
    if (this.yields(variable)) return new Map();
    return apply(new Map(this.seen.get(variable)), this.unsaved.get(variable));
  }

  set(variable, changes) {
    const [file, unsaved] = [this.fileOf(variable), this.unsaved.get(variable)];
    file.claim(this, variable, [...file.doomed(variable), ...changes]);
    this.edited.add(variable);
    for (const [key, member] of changes) {
      if (variable.byMember && member === undefined && !this.seen.get(variable).has(key)) unsaved.delete(key);
      else unsaved.set(key, member);
    }
  }

  reload() {
    for (const variable of variables) {
      const now = this.fileOf(variable).readable(variable);
      for (const [key] of differences(this.seen.get(variable), now)) this.unsaved.get(variable).delete(key);
      this.seen.set(variable, now);
      const resets = [...this.unsaved.get(variable)].filter(([, member]) => member === undefined);
      if (this.yields(variable)) this.unsaved.set(variable, new Map(resets));
    }
  }

  save() {
    for (const variable of this.edited) this.fileOf(variable).write(variable, [...this.unsaved.get(variable)]);
    this.use(this.own);
  }

  revert() {
    this.unsaved = perVariable(() => new Map());
    this.edited = new Set();
  }

  restore(backup) {
    this.own.replace(this, backup);
    this.use(this.own);
  }

  use(own) {
    this.own = own;
    this.seen = perVariable((variable) => this.fileOf(variable).readable(variable));
    this.revert();
  }
}
