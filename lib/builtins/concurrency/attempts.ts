// Living with calls that fail, hang or must be rationed. None of these holds back a limit or an abort.
//
// `try` and `retry` count as impure, so that with threads they run at home, where the calls that may fail are made.

import { fieldOf, type GabError } from '../../base/errors.js'
import { allocate, allocateText, checkCount, SIZE } from '../../base/meter.js'
import { VISITS_ITEMS } from '../../runtime/builtin.js'
import { call } from '../../runtime/calls.js'
import { hold, resumable, type Steps } from '../../runtime/continuation.js'
import { append, many, valuesOf, type Answer, type Result, type Settled } from '../../runtime/machine.js'
import { callRecovering } from '../../runtime/recovery.js'
import { FiberGroup } from '../../scheduler/fiber-group.js'
import { currentRun } from '../../scheduler/thread.js'
import { sleep } from '../../scheduler/waits.js'
import { Block } from '../../values/handles.js'
import { ERR, intern, NIL, OK } from '../../values/message.js'
import { check, optional, parameter, takes, wholeNumberFrom } from '../../values/parameters.js'
import { listOf, recordOf } from '../../values/record/record.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerErr, define, IMPURE_FALLBACK, variadic } from '../define.js'
import type { Cursor } from '../sequences/cursors.js'
import { aSequence, FOR_SEQUENCES } from '../sequences/everyday.js'
import { walk } from '../sequences/walk.js'
import { aDuration } from './fibers.js'

const aPause = parameter<number | Block>(
  'a number of milliseconds, or a block that gives one',
  (value) => value instanceof Block || aDuration.read(value) !== undefined,
)

export const attemptBuiltins = [
  ...define(types.block, IMPURE_FALLBACK, {
    /** Calls the block with the values, and turns a panic into a result. The record has the error's `kind`, and for a host's error its `name`, `code` and `status`. @ours */
    'try(values*) => ok: values* | err: string record': variadic((self, args) =>
      callRecovering(self, args, (answer) => many(append([OK], valuesOf(answer))), resultOfPanic),
    ),
    /** What the block answers, in a fiber of its own. After `ms` it is cancelled, with every fiber under it. It needs an async run. @ours */
    'timeout(ms) => values* | err: string': takes([aDuration], (self, ms) => resumable(timing(self, ms))),
    /** Calls the block with 1, 2, 3 … up to `times`, while it panics or answers `err:`. It answers as the last call did, and a panic as `try` does. `pause` is milliseconds, or a block that gives them for the count. @ours */
    'retry(times pause?) => values*': takes([wholeNumberFrom(1), optional(aPause, 0)], (self, times, pause) =>
      resumable(retrying(self, times, pause)),
    ),
  }),
  ...define(
    aSequence,
    { ...FOR_SEQUENCES, isPure: false },
    {
      /** As `map`, with each call in a fiber and at most `count` under way. A panic cancels the others, with every fiber under them, and passes on. @ours */
      'map_concurrent(count f(item key)) => [answer]': {
        access: VISITS_ITEMS,
        body: takes([wholeNumberFrom(1), types.block], (self, count, block) => resumable(mapping(self, count, block))),
      },
    },
  ),
]

function resultOfPanic(error: GabError): Answer {
  const about: Value[] = [intern('kind'), error.code]
  for (const name of error.code === 'host' ? ['name', 'code', 'status'] : []) {
    const value = fieldOf(error.cause, name)
    if (value !== undefined) about.push(intern(name), value)
  }
  allocateText(error.message.length)
  return many([ERR, error.message, recordOf(about)])
}

function* retrying(block: Block, times: number, pause: number | Block): Steps {
  for (let count = 1; ; count++) {
    const values = yield callRecovering(block, [count], (answer) => answer, resultOfPanic)
    if (values[0] !== ERR || count >= times) return many(values)
    const ms = pause instanceof Block ? check(aDuration, (yield call(pause, count))[0], "its block's answer") : pause
    if (ms > 0) yield sleep(ms)
  }
}

function* timing(block: Block, ms: number): Steps {
  const [run, group] = [currentRun(), new FiberGroup()]
  let values: readonly Value[] = []
  const { clock } = run.interpreter
  group.deadline = clock.now() + ms
  group.follow(run.spawn(block, [], group), (answered) => (values = answered))
  // The timer cancels the group itself, or the block could act once more before its owner had a turn.
  if (ms !== Infinity) run.waitOutside(() => clock.at(group.deadline, () => group.cancel()))
  return (yield* group.join()) ? many(values) : answerErr('Timed out')
}

/** A fiber of the group steps through the sequence, so that a panic ends even a wait for the next item. */
function* mapping(sequence: Value, count: number, block: Block): Steps {
  const group = new FiberGroup()
  const answers = yield* hold<Value[]>([])
  function* startCall(step: Cursor): Steps {
    allocate(SIZE.slot)
    const index = answers.push(NIL) - 1
    checkCount(answers.length)
    const values = step.all ?? (step.second === undefined ? [step.first] : [step.first, step.second])
    group.follow(currentRun().spawn(block, values), ([first = NIL]) => (answers[index] = first))
    // The fiber that steps is a call too.
    yield* group.fewerThan(count + 1)
    return NIL
  }
  const stepThrough = (): Result =>
    walk(sequence, { visit: (step) => resumable(startCall(step)) as Settled, use: () => false, finish: () => NIL })
  group.follow(currentRun().startFiber(stepThrough, group), () => {})
  yield* group.join()
  return listOf(answers)
}
