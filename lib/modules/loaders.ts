// Module loaders, which are how a host tells `use` where to find modules.

import { misuse } from '../base/errors.js'

/**
 * What a {@link ModuleLoader} returns: the source text, an object with a name and either source or bytes, a list of the
 * places that it searched without success, or nothing.
 */
export type FoundModule =
  | string
  | ({
      /** What errors call it. Unless there is an `id`, two requests that find the same name are for the same module. */
      name: string
      /** Where it is, such as its real path. Give one if what you find depends on {@link ModuleRequest.from}. */
      id?: string
    } & (
      | {
          /** The module's text. */
          source: string
        }
      | {
          /** A data file, which `use` answers as a binary. */
          bytes: Uint8Array
        }
    ))
  | {
      /** The places to name in the error for a missing module. */
      tried: readonly string[]
    }
  | undefined
  | null

/** What a {@link ModuleLoader} is told beside the name. */
export interface ModuleRequest {
  /** The `id` of the module that has the `use`, or else the name of its source. */
  readonly from: string
  /** For `'package'.use 'module'` and `'package:module'.use`: the two parts. */
  readonly parts?: readonly [packageName: string, moduleName: string] | undefined
}

/** Finds the source for `'name'.use`. For `'package'.use 'module'` it is asked for `package/module`. `use` always gives the `request`. */
export type ModuleLoader = (name: string, request?: ModuleRequest) => FoundModule | PromiseLike<FoundModule>

/** Where `use` finds modules: names with their sources, or a function. */
export type Modules = Readonly<Record<string, string>> | ReadonlyMap<string, string> | ModuleLoader

/** @internal */
export function isRelative(name: string): boolean {
  return /^\.\.?(\/|$)/.test(name)
}

/** @internal Splits `package:module` into its two parts. */
export function partsOf(name: string): [string, string] | undefined {
  const colon = name.indexOf(':')
  return colon > 0 ? [name.slice(0, colon), name.slice(colon + 1)] : undefined
}

/** @internal */
export function loaderFor(modules: Modules): ModuleLoader {
  if (typeof modules === 'function') return modules
  if (typeof modules !== 'object' || modules === null)
    throw misuse('modules must be an object of names and sources, or a function')
  const sourceOf = (name: string): string | undefined =>
    Symbol.iterator in modules ? modules.get(name) : Object.hasOwn(modules, name) ? modules[name] : undefined
  return (name, { from } = { from: '' }) => {
    if (!isRelative(name)) return sourceOf(name)
    const near = joined(from, name)
    const id = (from.includes('/') ? [near, name] : [name, near]).find((each) => sourceOf(each) !== undefined)
    return id === undefined ? undefined : { source: sourceOf(id) as string, name: id, id }
  }
}

function joined(from: string, name: string): string {
  const parts = from.split('/').slice(0, -1)
  for (const part of name.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop()
    else if (part !== '.') parts.push(part)
  }
  return parts.join('/')
}
