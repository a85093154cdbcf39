/**
 * The Gab language for JavaScript hosts. Start with {@link Gab}.
 *
 * @module gab-lang
 */

export type { Problem, WarningCode } from './checker/problems.js'
export { cgabCompat } from './host/cgab-compat.js'
export type { Bindings, Evaluator, RunOptions, SourceOptions } from './host/evaluator.js'
export { fromJS, toJS } from './interop/convert.js'
export {
  Gab,
  type CheckOptions,
  type CheckResult,
  type ExposeOptions,
  type Extension,
  type GabOptions,
  type LibraryModuleOptions,
  type Method,
} from './host/gab.js'
export type { HostChannel } from './interop/host-channel.js'
export { pure } from './interop/purity.js'
export type { FoundModule, ModuleLoader, ModuleRequest, Modules } from './modules/loaders.js'
export type { MessageDescription } from './builtins/descriptions.js'
export { err, makeRecord, message, ok, show, tuple, type Tuple } from './interop/results.js'
export type { CompileOptions, Script } from './host/script.js'
export type { Use } from './checker/reads.js'
export type { Session } from './host/session.js'
export { webStream, type WebStreamPair } from './interop/web-stream.js'
export type { Limits, Usage } from './scheduler/limits.js'
export type { Binary } from './values/binary.js'
export type { Box } from './values/box.js'
export { GabError, type ErrorCode, type GabErrorOptions, type TraceFrame } from './base/errors.js'
export { dateType } from './values/foreign.js'
export type { Block, ChannelHandle, FiberHandle } from './values/handles.js'
export type { Message } from './values/message.js'
export { optional, takes, type Arguments, type Checked } from './values/parameters.js'
export type { GabRecord } from './values/record/record.js'
export type { Shape } from './values/record/shape.js'
export type { SourceLocation } from './base/source.js'
export type { StrictLevel } from './base/strictness.js'
export {
  boxType,
  types,
  type BoxOptions,
  type BoxType,
  type Parameter,
  type Receiver,
  type SelfOf,
  type Type,
} from './values/types.js'
export type { Value } from './values/value.js'
