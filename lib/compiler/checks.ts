// Closures that make a strict interpreter's checks on the values that pass: see `RunTimeChecks`.

import type { TupleCheck } from '../resolver/tree.js'
import { Native } from '../runtime/blocks.js'
import { callWith } from '../runtime/calls.js'
import { after } from '../runtime/continuation.js'
import { firstOf, isSuspend, machine, many, type Answer } from '../runtime/machine.js'
import { Block } from '../values/handles.js'
import type { Value } from '../values/value.js'
import { composite, evaluate, type Expression } from './expression.js'
import { TupleEvaluator } from './tuple-evaluator.js'

export function checkedTuple(part: Expression, check: TupleCheck): Expression {
  return passingThrough(part, (answer) => checked(answer, check))
}

export function checkedCalls(part: Expression, check: TupleCheck): Expression {
  const checking = (block: Block): Value =>
    new Native(
      { variadic: (_self, args) => after(callWith(block, args), (answer) => checked(answer, check)) },
      { isPure: true },
    )
  return passingThrough(part, (answer) => (answer instanceof Block ? checking(answer) : answer))
}

function checked(answer: Answer, check: TupleCheck): Answer {
  if (typeof answer === 'symbol') check(firstOf(answer), machine.values.length)
  else check(answer, 1)
  return answer
}

/** `part` must not end in a tail call. */
function passingThrough(part: Expression, pass: (answer: Answer) => Answer): Expression {
  const general = new TupleEvaluator([part], (values) => pass(many(values)))
  return composite(
    (frame) => {
      const result = evaluate(part, frame)
      return isSuspend(result) ? general.only(result, frame) : pass(result as Answer)
    },
    [part],
    { kind: 'checked', pass, general },
  )
}
