// The entry point `varistore`: all that Node needs.
export * from './core/index.js';
export type { BinaryFormat, EditContext, Format, ParseContext, TextFormat } from './formats/format.js';
export { ini } from './formats/ini/index.js';
export { json } from './formats/json/index.js';
export { xml } from './formats/xml/index.js';
export type { ManagerOptions } from './manager/options.js';
export { ProfileManager } from './manager/profile-manager.js';
export type { Change, ChangeHints, Documented } from './model/change.js';
export type { Data } from './model/data.js';
export type { Shape } from './model/tree/shape.js';
export type { Content, Entry } from './model/tree/tree.js';
export { argvProfile } from './profile/argv.js';
export { envProfile } from './profile/env.js';
export { fileProfile } from './profile/file/index.js';
export type { Codec, FileOptions } from './profile/file/options.js';
export type { Migration, Profile, ProfileContext } from './profile/profile.js';
export { standardProfiles } from './profile/file/standard.js';
export { textProfile } from './profile/text.js';
