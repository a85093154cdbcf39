// What a promise among the host's data answers. It is here, not among the builtins, because its value must be converted.

import { textOf } from '../base/errors.js'
import { define, IMPURE_FALLBACK } from '../builtins/define.js'
import { many } from '../runtime/machine.js'
import { waitFor } from '../scheduler/waits.js'
import { PromiseBox } from '../values/foreign.js'
import { ERR, OK } from '../values/message.js'
import { parameter } from '../values/parameters.js'
import { tupleFromJS } from './convert.js'

const aPromise = parameter<PromiseBox>('a promise', (value) => value instanceof PromiseBox)

export const promiseBuiltins = define(aPromise, IMPURE_FALLBACK, {
  /** Waits for a promise's value, or the text of its rejection. @ours */
  'await => ok: value | err: string': ({ content }) => {
    const outcome = Promise.resolve(content).then(
      (value) => [OK, value],
      (reason) => [ERR, textOf(reason)],
    )
    return waitFor(outcome, (values) => many(tupleFromJS(values)))
  },
})
