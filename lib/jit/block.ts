// Writes one function for a block. Its frame's slots are the variables `v0`, `v1` …, and each expression leaves its
// result in `r`. Only the usual course is written: for anything else the frame is built, and the Gatherer that the
// closure would have used takes over, followed by those around it. It pays the same steps and stack as the closures.

import { allocate, meter } from '../base/meter.js'
import { closureSize } from '../compiler/blocks.js'
import { settled, type InlineBranch } from '../compiler/branches.js'
import { CAPTURED, CONSTANT, LOCAL, type Expression } from '../compiler/expression.js'
import type { TupleEvaluator } from '../compiler/tuple-evaluator.js'
import type { Statements } from '../compiler/statements.js'
import { Closure, FIRST_LOCAL_SLOT, TAIL_CALL_ROOM, type BlockPrototype } from '../runtime/blocks.js'
import type { CallSite } from '../runtime/dispatch.js'
import { firstOf, machine, MANY, NOTHING, SHORT_TUPLE, SUSPEND, type Result } from '../runtime/machine.js'
import type { Pattern } from '../runtime/pattern.js'
import { FALSE, isTruthy, NIL, NONE, OK, TRUE } from '../values/message.js'
import { keyedRow } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { SendEmitter } from './send.js'
import { Js, js } from './source.js'
import { later, MAX_NAMES, temporary, TooLarge, FunctionWriter, type SlowStep } from './writer.js'

/** Calls pass at most this many arguments one by one. */
export const MAX_DIRECT = 6

const TAKE = 1
const PASS = 2

export const slotName = (slot: number): Js => Js.numbered('v', slot)

export class BlockEmitter {
  readonly out = new FunctionWriter()
  /** The `then` or `else` whose tail calls are to be finished where they are, since more is to follow. */
  settlingSite: CallSite | undefined = undefined
  /** For an expression on the left of a `then`: what takes a value that it has found, in `x`, with no tuple made. */
  private readonly takers = new Map<Expression, Js>()
  /** A program's top level: a session reads its names from its frame afterwards. */
  private readonly keepsFrame: boolean

  constructor(
    readonly proto: BlockPrototype,
    private readonly body: Expression,
  ) {
    this.keepsFrame = proto.isProgram
  }

  /** Whether its arguments can be passed one by one. */
  get isDirect(): boolean {
    const { slots, rest } = this.proto.parameters
    return !this.keepsFrame && rest === undefined && slots.length <= MAX_DIRECT
  }

  build(): Pick<BlockPrototype, 'body' | 'entry'> {
    const { proto, out } = this
    const k = out.k.bind(out)
    if (proto.blankFrame.length > MAX_NAMES) throw new TooLarge()
    this.emit(this.body)

    const slots = proto.blankFrame.map((_, slot) => slotName(slot))
    const parameters = proto.parameters.slots.map(slotName)
    const temporaries = Array.from({ length: out.temporaryCount }, (_, index) => temporary(index))
    const fromFrame = (slot: number): Js => js`frame[${Js.numbered('', slot)}]`
    const locals = slots.flatMap((name, slot) =>
      slot < FIRST_LOCAL_SLOT + parameters.length ? [] : js`${name} = ${this.keepsFrame ? fromFrame(slot) : k(NIL)}`,
    )
    const kept = this.keepsFrame ? [js`frame`] : []
    const head = [js`v0`, js`v1`, js`stack`, js`spare`, ...parameters]
    const entry = js`(${head}) => {
      ${Js.lines(parameters.map((name) => js`if (${name} === undefined) ${name} = ${k(NIL)};`))}
      if ((${k(meter)}.fuel -= ${k(proto.cost)}) < 0 || (stack -= ${k(proto.weight)}) < 0)
        return ${k(later)}(${[js`v0`, js`v1`, ...parameters]});
      return run(${head});
    }`
    const source = js`
      const run = (${[...head, ...kept]}) => {
        let ${[js`r`, js`x`, js`exit`, ...locals, ...temporaries]};
        const room = ${k(12 + slots.length + temporaries.length)};
        quick: for (;;) {
          ${Js.lines(out.lines)}
          return r;
        }
        return ${k(out.slowPath(slots.length))}(${[js`exit`, js`r`, js`stack`, this.keepsFrame ? js`frame` : js`undefined`, ...slots, ...temporaries]});
      };
      const entry = ${this.isDirect ? entry : js`undefined`};
      return {
        body: (frame) => run(${[fromFrame(0), fromFrame(1), js`${k(machine)}.stack`, k(TAIL_CALL_ROOM), ...proto.parameters.slots.map(fromFrame), ...kept]}),
        entry,
      };`
    return source.run(out.table) as Pick<BlockPrototype, 'body' | 'entry'>
  }

  /** What reads `expression`, if that is a name or a constant. */
  simple({ form, slot, value }: Expression): Js | undefined {
    if (form === LOCAL) return slotName(slot)
    if (form === CAPTURED) return js`v0.captures[${Js.numbered('', slot)}]`
    return form === CONSTANT ? this.out.k(value) : undefined
  }

  emit(expression: Expression): void {
    const { out } = this
    const { ir } = expression
    const simple = this.simple(expression)
    if (simple) return out.line(js`r = ${simple};`)
    out.scope(() => {
      switch (ir?.kind) {
        case 'send':
          return new SendEmitter(this, ir.compiled, ir.general, this.takers.get(expression)).emit()
        case 'branch':
          return this.branch(ir.arm, ir.general)
        case 'assignment':
          return this.assignment(ir.pattern, ir.general)
        case 'series':
          return this.series(ir.series)
        case 'block':
          return this.closure(ir.proto, ir.captures)
        case 'tuple':
          return out.line(js`${out.k(machine)}.values = [${this.gather(ir.general)}]; r = ${out.k(MANY)};`)
        case 'built':
          return out.line(js`r = ${out.k(ir.general.finish)}(${out.array(this.gather(ir.general))});`)
        case 'record': {
          const row = this.gather(ir.general).filter((_, index) => index % 2 === 1)
          return out.line(js`r = ${out.k(keyedRow)}(${out.k(ir.order)}, ${out.array(row)});`)
        }
        case 'carried':
          return out.line(js`r = ${out.k(machine)}.carry;`)
        case undefined:
          throw new TooLarge()
      }
    })
  }

  /** Works out the parts, each of which must answer one value, and answers their names. */
  gather(general: TupleEvaluator, onFirstSentinel?: () => void): Js[] {
    const { out } = this
    const readers: ((temporaries: readonly Value[]) => Value)[] = []
    return general.parts.map((part, index) => {
      const { constant } = part
      if (constant !== undefined) return (readers.push(() => constant), out.k(constant))
      const simple = this.simple(part)
      if (simple === undefined) {
        const proceed: SlowStep = (result, frame, temporaries) =>
          general.from(
            index,
            result,
            frame,
            readers.slice(0, index).map((read) => read(temporaries)),
          )
        out.inside(proceed, () => {
          this.emit(part)
          out.line(js`if (typeof r === 'symbol') {`)
          if (index === 0) onFirstSentinel?.()
          out.line(js`${out.exit()} }`)
        })
      }
      const place = out.take()
      readers.push((temporaries) => temporaries[place])
      out.line(js`${temporary(place)} = ${simple ?? js`r`};`)
      return temporary(place)
    })
  }

  /** Works out the only part, and then writes what takes its result, from which an exit leads to the Gatherer. */
  private single(general: TupleEvaluator, write: () => void): void {
    this.out.inside(
      (result, frame) => general.only(result, frame),
      () => (this.emit(general.parts[0]), write()),
    )
  }

  private branch(arm: InlineBranch, general: TupleEvaluator): void {
    const { out, settlingSite } = this
    const k = out.k.bind(out)
    const { site, selector, branch, isThen } = arm
    const label = Js.numbered('arm', out.lines.length)
    const [taken, passed] = (isThen ? [TRUE, FALSE] : [FALSE, TRUE]).map(k)
    const selectorHolds = js`${k(selector)}.builtinForMessages === true`
    const isInPlace = branch.selfSlot === undefined && branch.parameters.rest === undefined
    if (!isInPlace) return this.single(general, () => out.line(out.exit()))

    const bound = Js.numbered('arm', out.lines.length + 1)
    out.line(js`${label}: {`)
    out.line(js`${bound}: {`)
    if (isThen) {
      const values = branch.parameters.slots.map((slot, index) => this.assign(slot, index === 0 ? js`x` : k(NIL)))
      this.takers.set(general.parts[0], js`if (${selectorHolds}) { ${Js.lines(values)} break ${bound}; }`)
    }
    this.single(general, () => {
      out.line(js`if (r !== ${taken} || !(${selectorHolds})) {
        if (r === ${passed} && ${selectorHolds}) break ${label};`)
      if (!isThen) out.line(js`if (typeof r === 'number' && ${k(selector)}.isUntouched === true) break ${label};`)
      out.line(js`if (${selectorHolds} && (r === ${k(NONE)} || r === ${k(NIL)})) x = ${k(isThen ? PASS : TAKE)};
        else if (${selectorHolds} && r === ${k(MANY)} && (x = ${k(machine)}.values).length === 2 && x[0] === ${k(OK)}) x = ${k(isThen ? TAKE : PASS)};
        else`)
      out.line(
        js`x = ${k(decide)}(${k(arm)}, r); if (x === ${k(PASS)}) break ${label}; if (x !== ${k(TAKE)}) ${out.exit()} }`,
      )
    })
    this.bind(branch.parameters, 1, k(NIL))
    out.line(js`}`)
    if (site.isTail) this.emit(branch.body)
    else {
      this.settlingSite = site
      out.inside(
        (result) => settled(site, result),
        () => this.emit(branch.body),
      )
      this.settlingSite = settlingSite
    }
    out.line(js`}`)
  }

  private assignment(pattern: Pattern, general: TupleEvaluator): void {
    const { out } = this
    const k = out.k.bind(out)
    this.single(general, () => {
      if (pattern.rest) return out.line(out.exit())
      out.line(
        js`if (typeof r === 'symbol' && (r !== ${k(MANY)} || ${k(machine)}.values.length > ${k(SHORT_TUPLE)})) ${out.exit()}`,
      )
    })
    if (pattern.rest) return
    this.bind(pattern, 0, js`r`)
    out.line(js`if (typeof r === 'symbol') r = ${k(firstOf)}(r);`)
  }

  /** Binds the tuple in `r` from `start` on. If `r` is one value, the first name gets `single`. */
  private bind({ slots }: Pattern, start: number, single: Js): void {
    if (slots.length === 0) return
    const { out } = this
    const nil = out.k(NIL)
    const places = slots.map((_, index) => Js.numbered('', start + index))
    out.line(js`if (typeof r === 'symbol') { x = ${out.k(machine)}.values;
      ${Js.lines(slots.map((slot, index) => this.assign(slot, js`x.length > ${places[index]} ? x[${places[index]}] : ${nil}`)))}
    } else { ${Js.lines(slots.map((slot, index) => this.assign(slot, index === 0 ? single : nil)))} }`)
  }

  private assign(slot: number, value: Js): Js {
    const line = js`${slotName(slot)} = ${value};`
    return this.keepsFrame ? js`frame[${Js.numbered('', slot)}] = ${line}` : line
  }

  private series(series: Statements): void {
    const { out } = this
    series.parts.forEach((part, index) => {
      if (index === series.parts.length - 1) return this.emit(part)
      out.inside(
        (result, frame) => series.from(index, result, frame),
        () => (this.emit(part), out.line(js`if (r === ${out.k(SUSPEND)}) ${out.exit()}`)),
      )
      if (series.carries) out.line(js`${out.k(machine)}.carry = r;`)
    })
  }

  private closure(proto: BlockPrototype, captures: readonly Expression[]): void {
    const { out } = this
    if (captures.length > 0) out.line(js`${out.k(allocate)}(${out.k(closureSize(captures.length))});`)
    const values = captures.length > 0 ? js`[${captures.map((capture) => this.simple(capture) as Js)}]` : out.k(NOTHING)
    out.line(js`r = new ${out.k(Closure)}(${out.k(proto)}, ${values});`)
  }
}

/** Whether an arm takes `result` or passes it on; 0 if that is for its Gatherer to find out. */
function decide(arm: InlineBranch, result: Result): number {
  if (arm.takesAsTruthy(result)) return arm.isThen ? TAKE : PASS
  let subject = result
  if (typeof subject === 'symbol') {
    const { values } = machine
    if (subject !== MANY || values.length === 0 || values.length > SHORT_TUPLE) return 0
    subject = values[0]
  }
  if (!arm.runsInPlaceFor(subject)) return 0
  return isTruthy(subject) === arm.isThen ? TAKE : PASS
}
