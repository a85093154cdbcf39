// Writes one JavaScript function for a block, from the IR nodes that its closures keep. docs/architecture.md shows an example.
//
// The frame's slots become variables. Each expression leaves what it answers in `result`, and `scratch` holds a value
// for a line or two. The function pays the same steps and stack as the closures, and checks the same selector flags, so
// it never has to be compiled again.

import { closureSize } from '../compiler/blocks.js'
import { CAPTURED, CONSTANT, LOCAL, type Expression } from '../compiler/expression.js'
import type { Statements } from '../compiler/statements.js'
import type { TupleEvaluator } from '../compiler/tuple-evaluator.js'
import { FIRST_LOCAL_SLOT, TAIL_CALL_ROOM, type BlockPrototype } from '../runtime/blocks.js'
import type { CallSite } from '../runtime/call-site.js'
import { SHORT_TUPLE } from '../runtime/machine.js'
import type { Pattern } from '../runtime/pattern.js'
import type { Value } from '../values/value.js'
import { emitBranch, emitCases, emitChoice, emitSettled } from './branch-emitter.js'
import {
  FunctionWriter,
  MAX_ARGUMENTS,
  MAX_NAMES,
  slotName,
  temporary,
  TooLarge,
  WORDS_PER_WEIGHT,
  type SlowStep,
} from './function-writer.js'
import { RUNTIME } from './runtime.js'
import { SendEmitter } from './send-emitter.js'
import { Js, js } from './source.js'

/** About the words of JS stack that a call takes, beside its variables. */
const CALL_OVERHEAD = 12

export class BlockEmitter {
  readonly out = new FunctionWriter()
  /** Set inside a branch after which more is to follow: a tail call in it must be finished there, for that site. */
  settlingSite: CallSite | undefined = undefined
  /** For an expression on the left of a `then` or `if`: code that enters the branch with `scratch`, so that no `(ok: value)` is made. */
  readonly shortWaysIn = new Map<Expression, Js>()
  /** A program's top level writes through to its frame, from which a session reads the names afterwards. */
  private readonly keepsFrame: boolean

  constructor(
    readonly proto: BlockPrototype,
    private readonly body: Expression,
  ) {
    this.keepsFrame = proto.isProgram
  }

  /** Whether it gets an entry, to which arguments are passed one by one. */
  get hasEntry(): boolean {
    const { slots, rest } = this.proto.parameters
    return !this.keepsFrame && rest === undefined && slots.length <= MAX_ARGUMENTS
  }

  build(): Pick<BlockPrototype, 'body' | 'entry'> {
    const { proto, out, keepsFrame } = this
    if (proto.blankFrame.length > MAX_NAMES) throw new TooLarge()
    this.emit(this.body)

    const slots = proto.blankFrame.map((_, slot) => slotName(slot))
    const parameters = proto.parameters.slots.map(slotName)
    const temporaries = Array.from({ length: out.temporaryCount }, (_, index) => temporary(index))
    const locals = slots
      .map((name, slot) => (keepsFrame ? js`${name} = frame[${slot}]` : js`${name} = NIL`))
      .slice(FIRST_LOCAL_SLOT + parameters.length)
    const head = [js`closure, self, stack, spare`, ...parameters]
    const frame = keepsFrame ? js`frame` : js`undefined`
    const slowPath = out.constant('helper', out.slowPath(slots.length))
    const room = CALL_OVERHEAD + slots.length + temporaries.length
    // Many variables make a large JS frame, which matters once the fiber may use most of the stack.
    const overweight = Math.ceil(room / WORDS_PER_WEIGHT) - proto.weight
    const entry = js`(${head}) => {
      ${Js.lines(parameters.map((name) => js`if (${name} === undefined) ${name} = NIL;`))}
      if ((meter.fuel -= ${proto.cost}) < 0 || (stack -= ${proto.weight}) < 0)
        return callLater(${[js`closure, self`, ...parameters]});
      return run(${head});
    }`
    const fromFrame = proto.parameters.slots.map((slot) => js`frame[${slot}]`)
    const kept = keepsFrame ? [frame] : []
    const source = js`
      const run = (${[...head, ...kept]}) => {
        let ${[js`result, scratch, exit`, ...locals, ...temporaries]};
        const room = ${room};
        ${overweight > 0 ? js`if (machine.extraStack > 0) stack -= ${overweight};` : js``}
        usual: for (;;) {
          ${Js.lines(out.lines)}
          return result;
        }
        return ${slowPath}(${[js`exit, result, stack`, frame, ...slots, ...temporaries]});
      };
      const entry = ${this.hasEntry ? entry : js`undefined`};
      const body = (frame) => run(${[js`frame[0], frame[1], machine.stack, ${TAIL_CALL_ROOM}`, ...fromFrame, ...kept]});
      return { body, entry };`
    return source.run(RUNTIME, out.constants) as Pick<BlockPrototype, 'body' | 'entry'>
  }

  /** The code that reads `expression`, if that is a name or a constant. */
  simple({ form, slot, value }: Expression): Js | undefined {
    if (form === LOCAL) return slotName(slot)
    if (form === CAPTURED) return js`closure.captures[${slot}]`
    return form === CONSTANT ? this.out.constant('value', value) : undefined
  }

  /** Works out the parts, each of which must answer one value, and answers their names. */
  operands(general: TupleEvaluator, onFirstSentinel?: () => void): Js[] {
    const { out } = this
    /** How the slow path finds each of the operands so far. */
    const readers: ((temporaries: readonly Value[]) => Value)[] = []
    return general.parts.map((part, index) => {
      const { constant } = part
      if (constant !== undefined) {
        readers.push(() => constant)
        return out.constant('value', constant)
      }
      const simple = this.simple(part)
      if (simple === undefined) {
        const goOn: SlowStep = (result, frame, temporaries) =>
          general.from(
            index,
            result,
            frame,
            readers.slice(0, index).map((read) => read(temporaries)),
          )
        out.inside(goOn, () => {
          this.emit(part)
          out.line(js`if (typeof result === 'symbol') {`)
          if (index === 0) onFirstSentinel?.()
          out.line(js`${out.exit()} }`)
        })
      }
      const place = out.takeTemporary()
      readers.push((temporaries) => temporaries[place])
      out.line(js`${temporary(place)} = ${simple ?? js`result`};`)
      return temporary(place)
    })
  }

  emit(expression: Expression): void {
    const { out } = this
    const { ir } = expression
    const simple = this.simple(expression)
    if (simple) return out.line(js`result = ${simple};`)
    out.scope(() => {
      switch (ir?.kind) {
        case 'send':
          return new SendEmitter(this, ir.compiled, ir.general, this.shortWaysIn.get(expression)).emit()
        case 'branch':
          return emitBranch(this, ir.inline, ir.general)
        case 'choice':
          return emitChoice(this, ir.inline, ir.general)
        case 'cases':
          return emitCases(this, ir.inline, ir.general)
        case 'settled':
          return emitSettled(this, ir.site, ir.body)
        case 'checked':
          return this.onlyOperand(ir.general, () =>
            out.line(js`if (result === SUSPEND) ${out.exit()} result = ${out.constant('helper', ir.pass)}(result);`),
          )
        case 'assignment':
          return this.assignment(ir.pattern, ir.general)
        case 'statements':
          return this.statements(ir.statements)
        case 'block':
          return this.closure(ir.proto, ir.captures)
        case 'tuple':
          return out.line(js`machine.values = [${this.operands(ir.general)}]; result = MANY;`)
        case 'built':
          return out.line(
            js`result = ${out.constant('helper', ir.general.finish)}(arrayOf(${this.operands(ir.general)}));`,
          )
        case 'record': {
          const row = this.operands(ir.general).filter((_, index) => index % 2 === 1)
          return out.line(js`result = keyedRow(${out.constant('value', ir.layout)}, arrayOf(${row}));`)
        }
        case 'carried':
          return out.line(js`result = machine.carry;`)
        case undefined:
          throw new TooLarge()
      }
    })
  }

  /** Works out the only part, and then writes what takes its result. An exit in that leads to `general`. */
  onlyOperand(general: TupleEvaluator, write: () => void): void {
    this.out.inside(
      (result, frame) => general.only(result, frame),
      () => {
        this.emit(general.parts[0])
        write()
      },
    )
  }

  private assignment(pattern: Pattern, general: TupleEvaluator): void {
    const { out } = this
    if (pattern.rest) return this.onlyOperand(general, () => out.line(out.exit()))
    this.onlyOperand(general, () =>
      out.line(
        js`if (typeof result === 'symbol' && (result !== MANY || machine.values.length > ${SHORT_TUPLE})) ${out.exit()}`,
      ),
    )
    this.bind(pattern, 0, js`result`)
    // An assignment answers its first value, which the first name now has.
    out.line(
      pattern.slots.length > 0
        ? js`result = ${slotName(pattern.slots[0])};`
        : js`if (typeof result === 'symbol') result = firstOf(result);`,
    )
  }

  /** Binds the tuple in `result` from `start` on. If `result` is one value, the first name gets `single`. */
  bind({ slots }: Pattern, start: number, single: Js): void {
    if (slots.length === 0) return
    const fromTuple = slots.map((slot, index) =>
      this.assign(slot, js`scratch.length > ${start + index} ? scratch[${start + index}] : NIL`),
    )
    const fromSingle = slots.map((slot, index) => this.assign(slot, index === 0 ? single : js`NIL`))
    this.out.line(js`if (typeof result === 'symbol') {
      scratch = machine.values;
      ${Js.lines(fromTuple)}
    } else {
      ${Js.lines(fromSingle)}
    }`)
  }

  assign(slot: number, value: Js): Js {
    const line = js`${slotName(slot)} = ${value};`
    return this.keepsFrame ? js`frame[${slot}] = ${line}` : line
  }

  private statements(statements: Statements): void {
    const { out } = this
    statements.parts.forEach((part, index) => {
      if (index === statements.parts.length - 1) return this.emit(part)
      out.inside(
        (result, frame) => statements.from(index, result, frame),
        () => {
          this.emit(part)
          out.line(js`if (result === SUSPEND) ${out.exit()}`)
        },
      )
      if (statements.carries) out.line(js`machine.carry = result;`)
    })
  }

  private closure(proto: BlockPrototype, captures: readonly Expression[]): void {
    const { out } = this
    if (captures.length > 0) out.line(js`allocate(${closureSize(captures.length)});`)
    const values = captures.length > 0 ? js`[${captures.map((capture) => this.simple(capture) as Js)}]` : js`NOTHING`
    out.line(js`result = new Closure(${out.constant('proto', proto)}, ${values});`)
  }
}
