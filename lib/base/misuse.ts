// Validates the arguments that the host passes to the API. TypeScript catches these mistakes, but the host may be
// written in plain JavaScript.

import { misuse } from './errors.js'
import { Source } from './source.js'

/** Rejects unknown options. A misspelt one would otherwise be ignored, which could leave a limit unset. */
export function checkOptions(options: object, names: readonly string[], taker: string): void {
  if (typeof options !== 'object' || options === null) throw misuse(`the options of ${taker} must be an object`)
  for (const name in options) {
    if (!names.includes(name) && Object.hasOwn(options, name))
      throw misuse(`${taker} has no option ${name}; the options are ${names.join(', ')}`)
  }
}

export function checkBindings(bindings: object): Record<string, unknown> {
  const isObject = typeof bindings === 'object' && bindings !== null && !(Symbol.iterator in bindings)
  if (isObject) return bindings as Record<string, unknown>
  throw misuse('bindings must be an object of names and their values')
}

export function isArrayOf(items: unknown, type: 'function' | 'string'): boolean {
  return Array.isArray(items) && items.every((item) => typeof item === type)
}

export function checkSource(text: string): string {
  if (typeof text === 'string') return text
  throw misuse(`the source must be a string, not ${text === null ? 'null' : typeof text}`)
}

export function checkParams(params: readonly string[] = []): readonly string[] {
  if (isArrayOf(params, 'string')) return [...params]
  throw misuse('params must be an array of names')
}

export function sourceOf(text: string, name = '<eval>'): Source {
  return new Source(String(name), checkSource(text))
}
