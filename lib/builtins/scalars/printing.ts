// Printing and formatting.

import { panic } from '../../base/errors.js'
import { allocateText, scan, spend } from '../../base/meter.js'
import { afterWork } from '../../runtime/continuation.js'
import type { Result } from '../../runtime/machine.js'
import { askHost } from '../../scheduler/interpreter.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import { OK } from '../../values/message.js'
import { brief, display, isContainer, shorten, showingContainers } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, IMPURE, PURE, variadic } from '../define.js'

export const printingBuiltins = [
  ...define(types.any, IMPURE, {
    /** Prints any value and a line break. A string is printed bare. */
    'println => ok:': (self) => withTexts([self], ([line]) => print('stdout', `${display(line)}\n`)),
    /** The same, to standard error. */
    'eprintln => ok:': (self) => withTexts([self], ([line]) => print('stderr', `${display(line)}\n`)),
  }),

  ...define(types.string, PURE, {
    /** Fills each `$!` or `$` in this string with the next value. A wrong count panics. */
    'sprintf(values*) => string': variadic((self, args) => withTexts(args, (values) => fill(self, values, display))),
    /** Panics with that text. */
    'panicf(values*) => never': variadic((self, args) => {
      throw panic(shorten(fill(self, args, (value) => (typeof value === 'string' ? value : brief(value, 200)))))
    }),
  }),
  ...define(types.string, IMPURE, {
    /** Prints what `sprintf` would answer, with no line break. */
    'printf(values*) => ok:': variadic((self, args) =>
      withTexts(args, (values) => print('stdout', fill(self, values, display))),
    ),
  }),
]

/** Goes on with `values`, of which those that may take long to show are already their text. */
export function withTexts(values: readonly Value[], next: (values: readonly Value[]) => Result): Result {
  return values.some(isContainer) ? afterWork(showingContainers(values), next) : next(values)
}

export function print(stream: 'stdout' | 'stderr', text: string): Value {
  allocateText(text.length)
  const write = currentInterpreter().options[stream]
  askHost(() => write(text))
  return OK
}

/** Puts the next argument for each `$!` or bare `$`. */
function fill(template: string, args: readonly Value[], write: (value: Value) => string): string {
  scan(template.length)
  let text = ''
  let start = 0
  let count = 0
  for (let index = template.indexOf('$'); index >= 0; index = template.indexOf('$', start), count++) {
    spend(1)
    if (count < args.length) text += template.slice(start, index) + write(args[count])
    start = index + (template[index + 1] === '!' ? 2 : 1)
  }
  if (count !== args.length)
    throw panic(`${brief(template)} has ${counted(count, 'placeholder')}, but got ${counted(args.length, 'argument')}`)
  allocateText(text.length + template.length - start)
  return text + template.slice(start)
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
