// Writes `then`, `else`, `if` and `cond`, whose blocks run in place.

import { settled, type BranchBlock, type InlineBranch } from '../compiler/branches.js'
import type { InlineCases } from '../compiler/cases.js'
import type { Arm, InlineChoice } from '../compiler/choices.js'
import type { Expression } from '../compiler/expression.js'
import type { TupleEvaluator } from '../compiler/tuple-evaluator.js'
import type { CallSite } from '../runtime/call-site.js'
import type { BlockEmitter } from './block-emitter.js'
import { Js, js } from './source.js'

const IS_OK_AND_VALUE = js`result === MANY && (scratch = machine.values).length === 2 && scratch[0] === OK`

/** To break out of `whole` passes the result on. To break out of `test` enters the block, with its parameters bound. */
export function emitBranch(block: BlockEmitter, inline: InlineBranch, general: TupleEvaluator): void {
  const { out } = block
  const { site, branch, isThen } = inline
  if (branch.selfSlot !== undefined || branch.parameters.rest !== undefined)
    return block.onlyOperand(general, () => out.line(out.exit()))

  const [whole, test] = [out.label('branch'), out.label('test')]
  const selector = out.constant('selector', site.selector)
  const isBuiltin = js`${selector}.builtinForMessages === true`
  const [taken, passed] = isThen ? [js`TRUE`, js`FALSE`] : [js`FALSE`, js`TRUE`]
  const [ifTruthy, ifFalsy] = isThen ? [js`TAKE`, js`PASS`] : [js`PASS`, js`TAKE`]
  out.line(js`${whole}: { ${test}: {`)
  if (isThen) offerShortWayIn(block, general.parts[0], branch, isBuiltin, test)
  block.onlyOperand(general, () =>
    out.line(js`if (result !== ${taken} || !(${isBuiltin})) {
      if (result === ${passed} && ${isBuiltin}) break ${whole};
      ${isThen ? js`` : js`if (typeof result === 'number' && ${selector}.isUntouched === true) break ${whole};`}
      if (${isBuiltin} && (result === NONE || result === NIL)) scratch = ${ifFalsy};
      else if (${isBuiltin} && ${IS_OK_AND_VALUE}) scratch = ${ifTruthy};
      else scratch = decide(${out.constant('inline', inline)}, result);
      if (scratch === PASS) break ${whole};
      if (scratch !== TAKE) ${out.exit()}
    }`),
  )
  block.bind(branch.parameters, 1, js`NIL`)
  out.line(js`}`)
  block.emit(inline.body)
  out.line(js`}`)
}

/** To break out of `toYes` or `toNo` enters that branch. The first has had its parameters bound by then. */
export function emitChoice(block: BlockEmitter, { site, yes, no }: InlineChoice, general: TupleEvaluator): void {
  const { out } = block
  if (yes.literal?.parameters.rest ?? no.literal?.parameters.rest)
    return block.onlyOperand(general, () => out.line(out.exit()))

  const [whole, toNo, toYes] = [out.label('branch'), out.label('test'), out.label('test')]
  const selector = out.constant('selector', site.selector)
  const isBuiltin = js`${selector}.builtinForMessages === true`
  // A name that holds a block is left to the closures.
  const leaveIfBlock = (arm: Arm): Js =>
    arm.literal || arm.isBare ? js`` : js`if (${block.simple(arm.body) as Js} instanceof Block) ${out.exit()}`

  out.line(js`${whole}: { ${toNo}: { ${toYes}: {`)
  if (yes.literal) offerShortWayIn(block, general.parts[0], yes.literal, isBuiltin, toYes)
  block.onlyOperand(general, () =>
    out.line(js`if (result !== TRUE || !(${isBuiltin})) {
      if (${isBuiltin} && (result === FALSE || result === NONE || result === NIL)) scratch = PASS;
      else if (${isBuiltin} && ${IS_OK_AND_VALUE}) scratch = TAKE;
      else scratch = choose(${selector}, result);
      if (scratch === PASS) {
        ${leaveIfBlock(no)}
        break ${toNo};
      }
      if (scratch !== TAKE) ${out.exit()}
    }
    ${leaveIfBlock(yes)}`),
  )
  if (yes.literal) block.bind(yes.literal.parameters, 1, js`result`)
  out.line(js`}`)
  block.emit(yes.body)
  out.line(js`break ${whole}; }`)
  if (no.literal) block.bind(no.literal.parameters, 1, js`result`)
  block.emit(no.body)
  out.line(js`}`)
}

export function emitCases(block: BlockEmitter, inline: InlineCases, general: TupleEvaluator): void {
  const { out } = block
  const whole = out.label('branch')
  const selector = out.constant('selector', inline.site.selector)
  const holdBlocks = inline.names.map((name) => js`|| ${block.simple(name) as Js} instanceof Block`)
  block.onlyOperand(general, () =>
    out.line(js`if (typeof result === 'symbol' ${Js.lines(holdBlocks)}
      || !((typeof result !== 'object' && ${selector}.isUntouched === true) || findsBuiltin(${selector}, result))) ${out.exit()}`),
  )
  out.line(js`${block.assign(inline.slot, js`result`)} ${whole}: {`)
  inline.tests.forEach((test, index) => {
    block.onlyOperand(test, () =>
      out.line(js`if (result !== TRUE && result !== FALSE) {
        if (typeof result === 'symbol') ${out.exit()}
        result = isTruthy(result) ? TRUE : FALSE;
      }`),
    )
    out.line(js`if (result === TRUE) {`)
    block.emit(inline.values[index])
    out.line(js`break ${whole}; }`)
  })
  block.emit(inline.values[inline.tests.length])
  out.line(js`}`)
}

/** See `BlockEmitter.shortWaysIn`. */
function offerShortWayIn(block: BlockEmitter, subject: Expression, branch: BranchBlock, when: Js, label: Js): void {
  const values = branch.parameters.slots.map((slot, index) => block.assign(slot, index === 0 ? js`scratch` : js`NIL`))
  block.shortWaysIn.set(subject, js`if (${when}) { ${Js.lines(values)} break ${label}; }`)
}

/** Writes the body of a branch after which more is to follow. */
export function emitSettled(block: BlockEmitter, site: CallSite, body: Expression): void {
  const { settlingSite } = block
  block.settlingSite = site
  block.out.inside(
    (result) => settled(site, result),
    () => block.emit(body),
  )
  block.settlingSite = settlingSite
}
