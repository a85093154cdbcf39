// The intrinsic for `cond` with a record literal. The record is not made. Each test and each value runs in the enclosing
// frame, as a branch of `if` does: see choices.ts.

import type { Frame } from '../runtime/blocks.js'
import { CallSite } from '../runtime/call-site.js'
import { firstOf, SUSPEND, type Answer, type Result } from '../runtime/machine.js'
import type { Selector } from '../runtime/selector.js'
import { Block } from '../values/handles.js'
import { FALSE, intern, isTruthy, NIL, TRUE } from '../values/message.js'
import { recordOf } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { findsBuiltin, type BranchBlock } from './branches.js'
import { Arm } from './choices.js'
import { composite, constant, evaluate, local, type Expression } from './expression.js'
import { sendExpression, sendTuple } from './sends.js'
import { assignment, sequence } from './statements.js'
import { TupleEvaluator } from './tuple-evaluator.js'

const ELSE = intern('else')

/** One `cond` send, ready to be given what stands on its left. */
export class InlineCases {
  /** Each has one part, which is the test. It goes on to that case's value, or to the next test. */
  readonly tests: TupleEvaluator[] = []
  /** One for each test, and last the one for `else:`. */
  readonly values: Expression[] = []
  /** The values that are names. If one holds a block, `cond` is sent after all. */
  readonly names: Expression[] = []
  private readonly entries: Arm[]

  /** `entries` are tests and values in turn, and the subject is kept in `slot`. */
  constructor(
    readonly site: CallSite,
    readonly slot: number,
    equals: Selector,
    entries: readonly (BranchBlock | Expression)[],
  ) {
    const testSite = new CallSite(site.selector, site.span, false)
    this.entries = entries.map((entry, index) => new Arm(index % 2 === 0 ? testSite : site, entry))
    const given = ({ literal, body, isBare }: Arm): Expression =>
      literal && !isBare ? sequence([assignment(literal.parameters, local(slot)), body]) : body
    let otherwise = constant(NIL)
    for (let index = 0; index < entries.length; index += 2) {
      const [test, value] = this.entries.slice(index, index + 2)
      if (!value.literal && !value.isBare) this.names.push(value.body)
      if (!test.literal && test.body.constant === ELSE) otherwise = given(value)
      else if (test.literal) this.addCase(given(test), given(value))
      else this.addCase(sendExpression(new CallSite(equals, site.span, false), local(slot), test.body), given(value))
    }
    this.values.push(otherwise)
  }

  /** The general case: any values on the left, and any definition. */
  readonly send = (values: readonly Value[], frame: Frame): Result => {
    if (values.length !== 1 || !this.runsInPlaceFor(values[0], frame))
      return sendTuple(this.site, [...values, recordOf(this.entries.map((entry) => entry.asArgument(frame)))])
    frame[this.slot] = values[0]
    return this.from(0, frame)
  }

  runsInPlaceFor(subject: Value, frame: Frame): boolean {
    const { selector } = this.site
    for (const name of this.names) if (evaluate(name, frame) instanceof Block) return false
    return (typeof subject !== 'object' && selector.isUntouched) || findsBuiltin(selector, subject)
  }

  /** Tries the tests from `index` on. */
  from(index: number, frame: Frame): Result {
    const { tests } = this
    for (; index < tests.length; index++) {
      const passes = evaluate(tests[index].parts[0], frame)
      if (passes === TRUE) break
      if (passes === FALSE) continue
      // Only a suspension leaves the loop, since a call for each test would take stack that is not counted.
      if (passes === SUSPEND) return tests[index].only(passes, frame)
      if (isTruthy(firstOf(passes as Answer))) break
    }
    return evaluate(this.values[index], frame)
  }

  private addCase(test: Expression, value: Expression): void {
    const next = this.values.push(value)
    this.tests.push(
      new TupleEvaluator([test], ([passes = NIL], frame) =>
        isTruthy(passes) ? evaluate(value, frame) : this.from(next, frame),
      ),
    )
  }
}

/** `subject.cond({ … })`. */
export function casesExpression(subject: Expression, inline: InlineCases): Expression {
  const general = new TupleEvaluator([subject], inline.send)
  const inner = [...inline.tests.map(({ parts }) => parts[0]), ...inline.values]
  return composite(
    (frame) => {
      const value = evaluate(subject, frame)
      if (typeof value === 'symbol' || !inline.runsInPlaceFor(value, frame)) return general.only(value, frame)
      frame[inline.slot] = value
      return inline.from(0, frame)
    },
    [subject, composite(general.run, inner)],
    { kind: 'cases', inline, general },
  )
}
