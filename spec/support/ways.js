// The ways in which a program can be run, which must all come to the same.

import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { jitTuning } from '../../lib/jit/extension.js'
import { tuning } from '../../lib/scheduler/stack-room.js'
import { outcomeOf } from './cases.js'

const USUAL = { maxStack: tuning.maxStack, calls: jitTuning.calls }

/** Does `action` with `maxStack` JS frames to use, and with a block compiled after that many `calls`. */
export async function tuned({ maxStack = USUAL.maxStack, calls = USUAL.calls }, action) {
  ;[tuning.maxStack, jitTuning.calls] = [maxStack, calls]
  try {
    return await action()
  } finally {
    ;[tuning.maxStack, jitTuning.calls] = [USUAL.maxStack, USUAL.calls]
  }
}

export const WAYS = [
  ['normally', {}, []],
  ['with a suspension forced at every call', { maxStack: 0 }, []],
  ['with every block compiled', { calls: 0 }, [jit()]],
  ['with every block compiled, and a suspension at every call', { calls: 0, maxStack: 0 }, [jit()]],
]

export function testCases(cases) {
  describe.each(WAYS)('run %s', (_way, settings, extensions) => {
    test.each(cases)('$file:$line', async ({ source, expected }) => {
      expect(await tuned(settings, () => outcomeOf(source, (options) => new Gab({ ...options, extensions })))).toEqual(
        expected,
      )
    })
  })
}
