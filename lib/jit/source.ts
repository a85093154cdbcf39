// JavaScript source that no script can have had a say in. It is made only of the templates in this folder and of
// numbered names; every value, a number too, comes in through a table. The types allow nothing else.

export class Js {
  /** Only `js` and `numbered` can call it. */
  private constructor(private readonly text: string) {}

  static readonly template = (strings: TemplateStringsArray, ...parts: readonly (Js | readonly Js[])[]): Js => {
    const textOf = (part: Js | readonly Js[]): string => (part instanceof Js ? part.text : part.map(textOf).join(', '))
    return new Js(strings.reduce((text, string, index) => text + textOf(parts[index - 1]) + string))
  }

  static numbered(prefix: 'k' | 'v' | 't' | 'arm' | '', index: number): Js {
    return new Js(`${prefix}${index | 0}`)
  }

  static lines(lines: readonly Js[]): Js {
    return new Js(lines.map(({ text }) => text).join('\n'))
  }

  /** Runs it as a function's body, with each of `table` under its name `k0`, `k1` … */
  run(table: readonly unknown[]): unknown {
    // As parameters they are constants to the engine, and need no check that they have been set.
    const names = table.map((_, index) => `k${index}`)
    // The engine would let functions of the same text share what it has learnt of them, so each is given its own.
    const text = `'use strict'; // ${++serial}\n${this.text}`
    // eslint-disable-next-line no-new-func, @typescript-eslint/no-implied-eval -- the one place that generates code
    return (new Function(...names, text) as (...table: readonly unknown[]) => unknown)(...table)
  }
}

let serial = 0

export const js = Js.template
