// Writes one send: first its intrinsic, then a direct call if a compiled block answers, and last the send as it is.
// Only records have a `row` or a `layout`, and only closures a `proto`. To read one of those is quicker than `instanceof`.

import { LOCAL } from '../compiler/expression.js'
import type { CompiledSend } from '../compiler/sends.js'
import type { TupleEvaluator } from '../compiler/tuple-evaluator.js'
import { CLOSURE_SLOT } from '../runtime/blocks.js'
import { NATIVE_WEIGHT } from '../runtime/calls.js'
import type { NumberOperator } from '../runtime/intrinsics.js'
import { SHORT_TUPLE } from '../runtime/machine.js'
import { Message } from '../values/message.js'
import { Shape } from '../values/record/shape.js'
import { types } from '../values/types.js'
import type { BlockEmitter } from './block-emitter.js'
import { MAX_ARGUMENTS, slotName, temporary, type FunctionWriter } from './function-writer.js'
import { KeyCache } from './runtime.js'
import { Js, js } from './source.js'

/** What `applyOperator` does, as code. */
const OPERATORS: Record<NumberOperator, (a: Js, b: Js) => Js> = {
  '+': (a, b) => js`${a} + ${b}`,
  '-': (a, b) => js`${a} - ${b}`,
  '*': (a, b) => js`${a} * ${b}`,
  '/': (a, b) => js`${a} / ${b}`,
  '%': (a, b) =>
    js`(${a} | 0) === ${a} && (${b} | 0) === ${b} && ${a} > 0 && ${b} > 0 ? ${a} % ${b} : remainder(${a}, ${b})`,
  '==': (a, b) => js`${a} === ${b} ? TRUE : FALSE`,
  '<': (a, b) => js`${a} < ${b} ? TRUE : FALSE`,
  '<=': (a, b) => js`${a} <= ${b} ? TRUE : FALSE`,
  '>': (a, b) => js`${a} > ${b} ? TRUE : FALSE`,
  '>=': (a, b) => js`${a} >= ${b} ? TRUE : FALSE`,
}

/** So many of the closures that a send has found get a call of their own, which the engine can then inline. */
const MAX_KNOWN_CALLEES = 4

export class SendEmitter {
  private readonly out: FunctionWriter
  private readonly selector: Js
  private readonly site: Js
  /** To break out of it ends the send, with its answer in `result`. */
  private readonly done: Js

  /** `shortWayIn` is set if a `then` or `if` follows: see `BlockEmitter.shortWaysIn`. */
  constructor(
    private readonly block: BlockEmitter,
    private readonly send: CompiledSend,
    private readonly general: TupleEvaluator,
    private readonly shortWayIn: Js | undefined,
  ) {
    this.out = block.out
    this.selector = this.out.constant('selector', send.selector)
    this.site = this.out.constant('site', send.site)
    this.done = this.out.label('send')
  }

  emit(): void {
    const { block, send, out, site } = this
    out.line(js`${this.done}: {`)
    const values = block.operands(this.general, () => this.afterTuple())
    const [receiver, ...args] = values
    if (receiver) {
      if (!send.isCall) this.intrinsics(receiver, args)
      if (args.length <= MAX_ARGUMENTS) this.calls(receiver, args)
      if (send.isCall) this.intrinsics(receiver, args)
      else if (args.length <= 3 && !send.isUpdate(values.length)) this.knownBuiltin(receiver, args)
    }
    if (send.isUpdate(values.length))
      this.leave(js`${receiver} instanceof GabRecord ? update(${site}, ${values}) : send(${site}, ${values})`)
    else if (receiver && args.length <= 3 && !send.isCall) this.leave(js`send(${site}, ${values})`)
    else this.leave(js`${out.constant('helper', send.finish)}([${values}])`)
    out.line(js`}`)
  }

  /** A tuple on the left, as in `.unwrap` and `.unwrap_or(0)`, is too common for the slow path. */
  private afterTuple(): void {
    const { block, out } = this
    const others = this.general.parts.slice(1).map((part) => block.simple(part))
    if (!others.every((other) => other !== undefined)) return
    const values =
      others.length === 0
        ? js`scratch`
        : js`scratch.length === 2 ? [scratch[0], scratch[1], ${others}] : [...scratch, ${others}]`
    out.line(js`if (result === MANY && (scratch = machine.values).length <= ${SHORT_TUPLE}) {`)
    this.leave(js`${out.constant('helper', this.send.finish)}(${values})`)
    out.line(js`break ${this.done}; }`)
  }

  private intrinsics(receiver: Js, args: readonly Js[]): void {
    const { send, out, selector, done } = this
    const [argument] = args
    const isUntouched = js`${selector}.isUntouched === true`
    if (args.length === 1 && send.operator) {
      out.line(js`if (typeof ${receiver} === 'number' && typeof ${argument} === 'number' && ${selector}.builtinForNumbers === true) {
        result = ${OPERATORS[send.operator](receiver, argument)};
        break ${done};
      }`)
      // To leave this out where it cannot apply keeps the usual code small.
      if (send.selector.betweenNumbers)
        out.line(js`if (typeof ${receiver} === 'number' && typeof ${argument} === 'number' && (scratch = ${selector}.betweenNumbers) !== undefined
          && (result = scratch(${receiver}, ${argument})) !== undefined) break ${done};`)
    }
    if (args.length === 1 && send.isCall) {
      const isIndex = js`${argument} >>> 0 === ${argument} && ${argument} < scratch.length`
      out.line(js`if (typeof ${argument} === 'number' && (scratch = ${receiver}.row) !== undefined && ${receiver}.layout === undefined && ${isUntouched} && ${isIndex}) {
        result = scratch[${argument}];
        break ${done};
      }`)
    }
    const intrinsic = args.length === 0 ? send.bare : args.length === 1 ? send.withOne : undefined
    if (intrinsic && send.selector.message.name === 'at' && this.shortWayIn) {
      out.line(js`if (${isUntouched} && isLookup(${receiver}, ${argument})) {
        if ((scratch = ${receiver}.get(${argument})) !== undefined) ${this.shortWayIn}
        result = found(scratch);
        break ${done};
      }`)
    } else if (intrinsic) {
      const call = js`${out.constant('helper', intrinsic)}(${[receiver, ...args]})`
      out.line(js`if (${isUntouched} && (result = ${call}) !== undefined) break ${done};`)
    } else if (args.length === 0 && !send.isCall && send.selector.keysComeFirst) this.keyRead(receiver)
  }

  private keyRead(receiver: Js): void {
    const { out, selector, done } = this
    const cache = out.constant('cache', new KeyCache(this.send.selector.message))
    out.line(js`if (${receiver}.layout !== undefined && ${selector}.keysComeFirst === true) {
      if (${receiver}.layout === ${cache}.layout) {
        result = ${receiver}.fields[${cache}.position];
        break ${done};
      }
      if ((result = ${cache}.read(${receiver})) !== undefined) break ${done};
    }`)
  }

  private calls(receiver: Js, args: readonly Js[]): void {
    const { send, out, selector } = this
    if (send.isCall) {
      const [{ form, slot }] = this.general.parts
      const isItself = form === LOCAL && slot === CLOSURE_SLOT
      const isClosure = isItself ? js`` : js`${receiver}.proto !== undefined && `
      return this.callIf(
        js`${isClosure}${selector}.builtinForBlocks === true`,
        receiver,
        receiver,
        args,
        isItself || undefined,
      )
    }
    const { version } = send.selector
    if (version === 0) return
    for (const { key, closure } of [...send.site.entries()].slice(-MAX_KNOWN_CALLEES)) {
      if (!closure || !(key instanceof Message || key instanceof Shape)) continue
      const type = key instanceof Message ? receiver : js`${receiver}.layout?.shape`
      const test = js`${type} === ${out.constant('value', key)} && ${selector}.version === ${version}`
      this.callIf(test, out.constant('value', closure), receiver, args, closure.proto === this.block.proto)
    }
    const callee = temporary(out.takeTemporary())
    this.callIf(
      js`(${callee} = ${this.site}.find(${receiver}).closure) !== undefined`,
      callee,
      receiver,
      args,
      undefined,
    )
  }

  /** Does what `callNative` would, for the pure builtin that the site has last found. The engine can then inline that. */
  private knownBuiltin(receiver: Js, args: readonly Js[]): void {
    const { block, send, out, site, selector } = this
    const [{ key, native } = {}] = send.site.entries()
    if (!native?.isPure || !native.fixed || (args.length === 0 && native.yieldsToKey)) return
    const test =
      key === types.number
        ? js`typeof ${receiver} === 'number' && ${selector}.version === ${send.selector.version}`
        : key === types.string
          ? js`typeof ${receiver} === 'string' && ${selector}.version === ${send.selector.version}`
          : key === types.record && send.selector.version === 0
            ? js`${receiver} instanceof GabRecord && ${selector}.version === ${send.selector.version}`
            : undefined
    if (!test) return
    const known = [site, js`result`, out.constant('value', native), receiver, js`undefined`, ...args]
    const finished = js`finishNative(${known})`
    const settling = send.site.isTail && block.settlingSite
    out.line(js`if (${test} && meter.fuel > 0 && stack >= ${NATIVE_WEIGHT}) {
      meter.fuel--;
      machine.stack = stack - ${NATIVE_WEIGHT};
      try {
        result = ${out.constant('helper', native.fixed)}(${[receiver, ...args]});
      } catch (error) {
        ${site}.traceInto(machine.unwound);
        throw error;
      }
      if (typeof result === 'symbol' && result !== MANY) {
        machine.stack = stack;
        result = ${settling ? js`settled(${out.constant('site', settling)}, ${finished})` : finished};
      }
      break ${this.done};
    }`)
  }

  /**
   * If `callee` is not compiled, this goes on to what is written next. `isOwn` says whether it is a closure of the block
   * that is being written, if that is known.
   */
  private callIf(test: Js, callee: Js, self: Js, args: readonly Js[], isOwn: boolean | undefined): void {
    const { block, send, out } = this
    const { proto } = block
    const returnSite = send.site.isTail ? block.settlingSite : send.site
    const entry = isOwn && block.hasEntry ? js`entry` : js`${callee}.proto.entry`
    out.line(js`if (${test}) {`)
    if (returnSite === undefined) {
      if (block.hasEntry && isOwn !== false) this.loop(callee, self, args, isOwn)
      // A tail call goes on the JS stack for as long as there is room to spare, which is quicker than to return first.
      out.line(js`if ((scratch = ${entry}) !== undefined && spare > 0)
        return scratch(${[callee, self, js`stack + ${proto.weight}, spare - room`, ...args]});`)
    } else {
      const site = out.constant('site', returnSite)
      out.line(js`if ((scratch = ${entry}) !== undefined) {
        try {
          result = scratch(${[callee, self, js`stack, spare`, ...args]});
        } catch (error) {
          ${site}.traceInto(machine.unwound);
          throw error;
        }
        if (typeof result === 'symbol' && result !== MANY) {
          machine.stack = stack;
          result = finishCall(${site}, ${callee}.proto, result);
        }
        break ${this.done};
      }`)
    }
    out.line(js`}`)
  }

  /** A tail call of the block itself starts the function's loop again. */
  private loop(callee: Js, self: Js, args: readonly Js[], isOwn: boolean | undefined): void {
    const { out } = this
    const { proto } = this.block
    const parameters = proto.parameters.slots.map(slotName)
    out.line(js`${isOwn ? js`` : js`if (${callee}.proto === ${out.constant('proto', proto)})`} {
      closure = ${callee};
      self = ${self};
      ${Js.lines(parameters.map((name, index) => js`${name} = ${args[index] ?? js`NIL`};`))}
      if ((meter.fuel -= ${proto.cost}) >= 0 && stack >= 0) continue usual;
      return callLater(${[js`closure, self`, ...parameters]});
    }`)
  }

  /** Ends the send with a call into the runtime. */
  private leave(call: Js): void {
    const { out } = this
    const site = this.send.site.isTail && this.block.settlingSite
    out.line(js`machine.stack = stack; result = ${site ? js`settled(${out.constant('site', site)}, ${call})` : call};`)
  }
}
