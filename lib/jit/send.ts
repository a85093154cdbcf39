// Writes one send: its short cuts, a direct call where a compiled block answers, and otherwise the send as it is.
// Only records have a `row` or a `layout`, and only closures a `code`. To read one is quicker than `instanceof`.

import { meter } from '../base/meter.js'
import { settled } from '../compiler/branches.js'
import { LOCAL } from '../compiler/expression.js'
import type { TupleEvaluator } from '../compiler/tuple-evaluator.js'
import { isLookup, QUICK_WITH_ONE } from '../compiler/quick.js'
import { update, type CompiledSend } from '../compiler/sends.js'
import { CLOSURE_SLOT } from '../runtime/blocks.js'
import { finishCall, send } from '../runtime/calls.js'
import { found, machine, MANY, SHORT_TUPLE } from '../runtime/machine.js'
import type { Layout } from '../values/record/layout.js'
import { FALSE, Message, NIL, TRUE } from '../values/message.js'
import { remainder } from '../values/numbers.js'
import { GabRecord } from '../values/record/record.js'
import { Shape } from '../values/record/shape.js'
import type { Value } from '../values/value.js'
import { MAX_DIRECT, slotName, type BlockEmitter } from './block.js'
import { Js, js } from './source.js'
import { later, temporary, type FunctionWriter } from './writer.js'

/** In the order of `SHORT_CUTS.arithmetic`. */
const OPERATIONS: readonly ((a: Js, b: Js, k: (value: unknown) => Js) => Js)[] = [
  (a, b) => js`${a} + ${b}`,
  (a, b) => js`${a} - ${b}`,
  (a, b) => js`${a} * ${b}`,
  (a, b) => js`${a} / ${b}`,
  (a, b, k) =>
    js`(${a} | 0) === ${a} && (${b} | 0) === ${b} && ${a} > 0 && ${b} > 0 ? ${a} % ${b} : ${k(remainder)}(${a}, ${b})`,
  ...[js`===`, js`<`, js`<=`, js`>`, js`>=`].map(
    (sign) => (a: Js, b: Js, k: (value: unknown) => Js) => js`${a} ${sign} ${b} ? ${k(TRUE)} : ${k(FALSE)}`,
  ),
]

const MAX_TARGETS = 4
const QUICK_AT = QUICK_WITH_ONE.get('at')

/** Where a key was in the last record that a send saw. */
class KeyCache {
  layout: Layout | null = null
  position = 0

  constructor(private readonly message: Message) {}

  read(record: GabRecord): Value | undefined {
    const { layout } = record
    if (layout === undefined) return undefined
    if (layout !== this.layout) {
      const position = layout.indexOf(this.message)
      if (position < 0) return undefined
      this.layout = layout
      this.position = position
    }
    return (record.fields as Value[])[this.position]
  }
}

export class SendEmitter {
  private readonly out: FunctionWriter
  private readonly k: (value: unknown) => Js
  /** Breaking to it ends the send, with its result in `r`. */
  private readonly done: Js

  constructor(
    private readonly block: BlockEmitter,
    private readonly compiled: CompiledSend,
    private readonly general: TupleEvaluator,
    private readonly taker: Js | undefined,
  ) {
    this.out = block.out
    this.k = this.out.k.bind(this.out)
    this.done = Js.numbered('arm', this.out.lines.length)
  }

  emit(): void {
    const { block, compiled, general, out, k, done } = this
    out.line(js`${done}: {`)
    const values = block.gather(general, () => this.afterTuple())
    const [receiver, ...args] = values
    if (receiver) {
      if (!compiled.isCall) this.shortCuts(receiver, args)
      if (args.length <= MAX_DIRECT) this.calls(receiver, args)
      if (compiled.isCall) this.shortCuts(receiver, args)
    }
    const isPlain = receiver && args.length <= 3 && !compiled.isCall
    if (receiver && compiled.isUpdate(values.length))
      this.leave(
        js`${receiver} instanceof ${k(GabRecord)} ? ${k(update)}(${[k(compiled.site), ...values]}) : ${k(send)}(${[k(compiled.site), ...values]})`,
      )
    else this.leave(isPlain ? js`${k(send)}(${[k(compiled.site), ...values]})` : js`${k(compiled.finish)}([${values}])`)
    out.line(js`}`)
  }

  /** A result on the left, as in `.unwrap` and `.unwrap_or(0)`, is too common for the slow path. */
  private afterTuple(): void {
    const { block, out, k } = this
    const others = this.general.parts.slice(1).map((part) => block.simple(part))
    if (!others.every((other) => other !== undefined)) return
    out.line(js`if (r === ${k(MANY)} && (x = ${k(machine)}.values).length <= ${k(SHORT_TUPLE)}) {`)
    const values = others.length === 0 ? js`x` : js`x.length === 2 ? [x[0], x[1], ${others}] : [...x, ${others}]`
    this.leave(js`${k(this.compiled.finish)}(${values})`)
    out.line(js`break ${this.done}; }`)
  }

  private shortCuts(receiver: Js, args: readonly Js[]): void {
    const { compiled, out, k, done } = this
    const selector = k(compiled.selector)
    const quick = args.length === 0 ? compiled.bare : args.length === 1 ? compiled.withOne : undefined
    if (args.length === 1 && compiled.operator >= 0) {
      out.line(js`if (typeof ${receiver} === 'number' && typeof ${args[0]} === 'number' && ${selector}.builtinForNumbers === true) {
        r = ${OPERATIONS[compiled.operator](receiver, args[0], k)}; break ${done}; }`)
    }
    if (args.length === 1 && compiled.isCall) {
      out.line(js`if (typeof ${args[0]} === 'number' && (x = ${receiver}.row) !== undefined &&
        ${receiver}.layout === undefined && ${selector}.isUntouched === true && ${args[0]} >>> 0 === ${args[0]} && ${args[0]} < x.length) {
        r = x[${args[0]}]; break ${done}; }`)
    }
    if (quick === QUICK_AT && this.taker) {
      out.line(js`if (${selector}.isUntouched === true && ${k(isLookup)}(${[receiver, ...args]})) {
        if ((x = ${receiver}.get(${args[0]})) !== undefined) ${this.taker}
        r = ${k(found)}(x); break ${done}; }`)
    } else if (quick) {
      out.line(
        js`if (${selector}.isUntouched === true && (r = ${k(quick)}(${[receiver, ...args]})) !== undefined) break ${done};`,
      )
    } else if (args.length === 0 && !compiled.isCall && compiled.selector.keysComeFirst) {
      const cache = k(new KeyCache(compiled.selector.message))
      out.line(js`if (${receiver}.layout !== undefined && ${selector}.keysComeFirst === true) {
        if (${receiver}.layout === ${cache}.layout) { r = ${receiver}.fields[${cache}.position]; break ${done}; }
        if ((r = ${cache}.read(${receiver})) !== undefined) break ${done}; }`)
    }
  }

  private calls(receiver: Js, args: readonly Js[]): void {
    const { compiled, out, k } = this
    if (compiled.isCall) {
      const [{ form, slot }] = this.general.parts
      const isOwn = form === LOCAL && slot === CLOSURE_SLOT
      const isClosure = isOwn ? js`true` : js`${receiver}.proto !== undefined`
      out.line(js`if (${isClosure} && ${k(compiled.selector)}.builtinForBlocks === true) {`)
      return this.call(receiver, receiver, args, isOwn || undefined)
    }
    if (compiled.selector.version === 0) return
    // With a call of its own, the engine can take each target in.
    for (const { key, closure } of [...compiled.site.entries()].slice(-MAX_TARGETS)) {
      const isFor =
        key instanceof Message
          ? js`${receiver} === ${k(key)}`
          : key instanceof Shape
            ? js`${receiver}.layout?.shape === ${k(key)}`
            : undefined
      if (!closure || !isFor) continue
      out.line(js`if (${isFor} && ${k(compiled.selector)}.version === ${k(compiled.selector.version)}) {`)
      this.call(k(closure), receiver, args, closure.proto === this.block.proto)
    }
    const callee = temporary(out.take())
    out.line(js`if ((${callee} = ${k(compiled.site)}.find(${receiver}).closure) !== undefined) {`)
    this.call(callee, receiver, args, undefined)
  }

  /**
   * Ends an `if` with a call. If `callee` is not compiled, it goes on to the send as it is. `isOwn` says whether it is
   * of the block that is being written, if that is known.
   */
  private call(callee: Js, self: Js, args: readonly Js[], isOwn: boolean | undefined): void {
    const { block, compiled, out, k, done } = this
    const { proto } = block
    const site = compiled.site.isTail ? block.settlingSite : compiled.site
    if (site === undefined && block.isDirect && isOwn !== false) {
      const parameters = proto.parameters.slots.map(slotName)
      out.line(js`if (${isOwn ? js`true` : js`${callee}.proto === ${k(proto)}`}) { v0 = ${callee}; v1 = ${self};
        ${Js.lines(parameters.map((name, index) => js`${name} = ${args[index] ?? k(NIL)};`))}
        if ((${k(meter)}.fuel -= ${k(proto.cost)}) >= 0 && stack >= 0) continue quick;
        return ${k(later)}(${[js`v0`, js`v1`, ...parameters]}); }`)
    }
    const entry = isOwn && block.isDirect ? js`entry` : js`${callee}.proto.entry`
    out.line(js`if ((x = ${entry}) !== undefined) {`)
    if (site === undefined) {
      out.line(
        js`if (spare > 0) return x(${[callee, self, js`stack + ${k(proto.weight)}`, js`spare - room`, ...args]}); } }`,
      )
      return
    }
    out.line(js`try { r = x(${[callee, self, js`stack`, js`spare`, ...args]}); }
      catch (error) { ${k(site)}.traceInto(${k(machine)}.unwound); throw error; }
      if (typeof r === 'symbol' && r !== ${k(MANY)}) { ${k(machine)}.stack = stack; r = ${k(finishCall)}(${k(site)}, ${callee}.proto, r); }
      break ${done}; } }`)
  }

  /** Ends the send with a call into the runtime. */
  private leave(call: Js): void {
    const { out, k } = this
    const site = this.compiled.site.isTail && this.block.settlingSite
    out.line(js`${k(machine)}.stack = stack; r = ${site ? js`${k(settled)}(${k(site)}, ${call})` : call};`)
  }
}
