// The entry point `varistore/core`: all that runs in a browser too.
export { ConfigError, partsOfProblem, type Problem, type ProblemCode } from '../model/problem.js';
export type { Group, Schema } from '../schema/group.js';
export type { Name, SectionName, Snapshot, Values } from '../schema/infer.js';
export type { Declaration, Type } from '../schema/type.js';
export { v } from '../schema/v.js';
export type { ValueChange } from './dispatch/changes.js';
export { Configuration } from './configuration.js';
export { Dispatcher } from './dispatcher.js';
export type { Inspection } from './layers/inspection.js';
export type { Observable, Observer } from './dispatch/observable.js';
export { Options } from './options/options.js';
export type { Section } from './section.js';
export type { Variable } from './variable.js';
