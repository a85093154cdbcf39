// JavaScript source that no script can have had a say in. It is made only of the templates in this folder, of numbered
// names and of small whole numbers. Every other value comes in as a constant, by name. The types allow nothing else.

/** The names that get a number: `slot2`, `selector0`. */
export type Prefix =
  'slot' | 'temp' | 'send' | 'branch' | 'test' | 'value' | 'selector' | 'site' | 'proto' | 'inline' | 'cache' | 'helper'

type Part = Js | readonly Js[] | number

export class Js {
  /** Only the functions below can call it. */
  private constructor(private readonly text: string) {}

  /** A list is written with commas between its items. */
  static readonly template = (strings: TemplateStringsArray, ...parts: readonly Part[]): Js => {
    const textOf = (part: Part): string =>
      typeof part === 'number' ? String(part | 0) : part instanceof Js ? part.text : part.map(textOf).join(', ')
    return new Js(strings.reduce((text, string, index) => text + textOf(parts[index - 1]) + string))
  }

  static numbered(prefix: Prefix, index: number): Js {
    return new Js(`${prefix}${index | 0}`)
  }

  static lines(lines: readonly Js[]): Js {
    return new Js(lines.map(({ text }) => text).join('\n'))
  }

  /** Runs it as the body of a function, in which each of `runtime` and `constants` is known by its name. */
  run(
    runtime: Readonly<Record<string, unknown>>,
    constants: readonly (readonly [name: Js, value: unknown])[],
  ): unknown {
    // As parameters they are constants to the engine, and need no check that they have been set.
    const names = [...Object.keys(runtime), ...constants.map(([name]) => name.text)]
    const values = [...Object.values(runtime), ...constants.map(([, value]) => value)]
    // The engine would let functions of the same text share what it has learnt of them, so each is given its own.
    const text = `'use strict'; // ${++serial}\n${this.text}`
    // eslint-disable-next-line no-new-func, @typescript-eslint/no-implied-eval -- the one place that generates code
    return (new Function(...names, text) as (...values: readonly unknown[]) => unknown)(...values)
  }
}

let serial = 0

export const js = Js.template
