// Writes one send: its short cuts, a direct call where a compiled block answers, and otherwise the send as it is.
// Only records have a `row` or a `layout`, and only closures a `code`. To read one is quicker than `instanceof`.

import { meter } from '../base/meter.js'
import { settled } from '../compiler/branches.js'
import { LOCAL } from '../compiler/expression.js'
import type { Gatherer } from '../compiler/gatherer.js'
import { isLookup, QUICK_WITH_ONE } from '../compiler/quick.js'
import { update, type Sender } from '../compiler/sends.js'
import { CLOSURE_SLOT } from '../runtime/blocks.js'
import { finishCall, send } from '../runtime/calls.js'
import { found, machine, MANY, SHORT_TUPLE } from '../runtime/machine.js'
import type { Keys } from '../values/keys.js'
import { FALSE, Message, NIL, TRUE } from '../values/message.js'
import { remainder } from '../values/numbers.js'
import { GabRecord } from '../values/record.js'
import { Shape } from '../values/shape.js'
import type { Value } from '../values/value.js'
import { MAX_DIRECT, slotName, type BlockEmitter } from './block.js'
import { Js, js } from './source.js'
import { later, temporary, type Writer } from './writer.js'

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
  layout: Keys | null = null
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
    return record.valueAt(this.position)
  }
}

export class SendEmitter {
  private readonly out: Writer
  private readonly k: (value: unknown) => Js
  /** Breaking to it ends the send, with its result in `r`. */
  private readonly done: Js

  constructor(
    private readonly block: BlockEmitter,
    private readonly sender: Sender,
    private readonly general: Gatherer,
    private readonly taker: Js | undefined,
  ) {
    this.out = block.out
    this.k = this.out.k.bind(this.out)
    this.done = Js.numbered('arm', this.out.lines.length)
  }

  emit(): void {
    const { block, sender, general, out, k, done } = this
    out.line(js`${done}: {`)
    const values = block.gather(general, () => this.afterTuple())
    const [receiver, ...args] = values
    if (receiver) {
      if (!sender.isCall) this.shortCuts(receiver, args)
      if (args.length <= MAX_DIRECT) this.calls(receiver, args)
      if (sender.isCall) this.shortCuts(receiver, args)
    }
    const isPlain = receiver && args.length <= 3 && !sender.isCall
    if (receiver && sender.isUpdate(values.length))
      this.leave(
        js`${receiver} instanceof ${k(GabRecord)} ? ${k(update)}(${[k(sender.site), ...values]}) : ${k(send)}(${[k(sender.site), ...values]})`,
      )
    else this.leave(isPlain ? js`${k(send)}(${[k(sender.site), ...values]})` : js`${k(sender.finish)}([${values}])`)
    out.line(js`}`)
  }

  /** A result on the left, as in `.unwrap` and `.unwrap_or(0)`, is too common for the slow path. */
  private afterTuple(): void {
    const { block, out, k } = this
    const others = this.general.parts.slice(1).map((part) => block.simple(part))
    if (!others.every((other) => other !== undefined)) return
    out.line(js`if (r === ${k(MANY)} && (x = ${k(machine)}.values).length <= ${k(SHORT_TUPLE)}) {`)
    const values = others.length === 0 ? js`x` : js`x.length === 2 ? [x[0], x[1], ${others}] : [...x, ${others}]`
    this.leave(js`${k(this.sender.finish)}(${values})`)
    out.line(js`break ${this.done}; }`)
  }

  private shortCuts(receiver: Js, args: readonly Js[]): void {
    const { sender, out, k, done } = this
    const selector = k(sender.selector)
    const quick = args.length === 0 ? sender.bare : args.length === 1 ? sender.withOne : undefined
    if (args.length === 1 && sender.operator >= 0) {
      out.line(js`if (typeof ${receiver} === 'number' && typeof ${args[0]} === 'number' && ${selector}.builtinForNumbers === true) {
        r = ${OPERATIONS[sender.operator](receiver, args[0], k)}; break ${done}; }`)
    }
    if (args.length === 1 && sender.isCall) {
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
    } else if (args.length === 0 && !sender.isCall && sender.selector.keysComeFirst) {
      const cache = k(new KeyCache(sender.selector.message))
      out.line(js`if (${receiver}.layout !== undefined && ${selector}.keysComeFirst === true) {
        if (${receiver}.layout === ${cache}.layout && (x = ${receiver}.row) !== undefined) { r = x[${cache}.position]; break ${done}; }
        if ((r = ${cache}.read(${receiver})) !== undefined) break ${done}; }`)
    }
  }

  private calls(receiver: Js, args: readonly Js[]): void {
    const { sender, out, k } = this
    if (sender.isCall) {
      const [{ form, slot }] = this.general.parts
      const isOwn = form === LOCAL && slot === CLOSURE_SLOT
      const isClosure = isOwn ? js`true` : js`${receiver}.code !== undefined`
      out.line(js`if (${isClosure} && ${k(sender.selector)}.builtinForBlocks === true) {`)
      return this.call(receiver, receiver, args, isOwn || undefined)
    }
    if (sender.selector.version === 0) return
    // With a call of its own, the engine can take each target in.
    for (const { key, closure } of [...sender.site.targets()].slice(-MAX_TARGETS)) {
      const isFor =
        key instanceof Message
          ? js`${receiver} === ${k(key)}`
          : key instanceof Shape
            ? js`${receiver}.layout?.shape === ${k(key)}`
            : undefined
      if (!closure || !isFor) continue
      out.line(js`if (${isFor} && ${k(sender.selector)}.version === ${k(sender.selector.version)}) {`)
      this.call(k(closure), receiver, args, closure.code === this.block.code)
    }
    const callee = temporary(out.take())
    out.line(js`if ((${callee} = ${k(sender.site)}.find(${receiver}).closure) !== undefined) {`)
    this.call(callee, receiver, args, undefined)
  }

  /**
   * Ends an `if` with a call. If `callee` is not compiled, it goes on to the send as it is. `isOwn` says whether it is
   * of the block that is being written, if that is known.
   */
  private call(callee: Js, self: Js, args: readonly Js[], isOwn: boolean | undefined): void {
    const { block, sender, out, k, done } = this
    const { code } = block
    const site = sender.site.isTail ? block.settlingSite : sender.site
    if (site === undefined && block.isDirect && isOwn !== false) {
      const parameters = code.parameters.slots.map(slotName)
      out.line(js`if (${isOwn ? js`true` : js`${callee}.code === ${k(code)}`}) { v0 = ${callee}; v1 = ${self};
        ${Js.lines(parameters.map((name, index) => js`${name} = ${args[index] ?? k(NIL)};`))}
        if ((${k(meter)}.fuel -= ${k(code.cost)}) >= 0 && stack >= 0) continue quick;
        return ${k(later)}(${[js`v0`, js`v1`, ...parameters]}); }`)
    }
    const direct = isOwn && block.isDirect ? js`direct` : js`${callee}.code.direct`
    out.line(js`if ((x = ${direct}) !== undefined) {`)
    if (site === undefined) {
      out.line(
        js`if (spare > 0) return x(${[callee, self, js`stack + ${k(code.weight)}`, js`spare - room`, ...args]}); } }`,
      )
      return
    }
    out.line(js`try { r = x(${[callee, self, js`stack`, js`spare`, ...args]}); }
      catch (error) { ${k(site)}.traceInto(${k(machine)}.unwound); throw error; }
      if (typeof r === 'symbol' && r !== ${k(MANY)}) { ${k(machine)}.stack = stack; r = ${k(finishCall)}(${k(site)}, ${callee}.code, r); }
      break ${done}; } }`)
  }

  /** Ends the send with a call into the runtime. */
  private leave(call: Js): void {
    const { out, k } = this
    const site = this.sender.site.isTail && this.block.settlingSite
    out.line(js`${k(machine)}.stack = stack; r = ${site ? js`${k(settled)}(${k(site)}, ${call})` : call};`)
  }
}
