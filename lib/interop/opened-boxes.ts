// A box is opened when it is passed to a plain host function. If the function hands the object back, as one as harmless
// as `first(list)` would, it must not be converted into a record that shows the script its contents. So a run remembers
// which box each object came out of.

import type { Run } from '../scheduler/run.js'
import { thread } from '../scheduler/thread.js'
import type { Box } from '../values/box.js'

const opened = new WeakMap<Run, WeakMap<object, Box>>()

export function openBox(box: Box): unknown {
  const { content } = box
  const run = outermostRun()
  if (run && Object(content) === content)
    opened.set(run, (opened.get(run) ?? new WeakMap<object, Box>()).set(content as object, box))
  return content
}

/** The box that `content` came out of in this run, if it did. */
export function boxThatHeld(content: object): Box | undefined {
  const run = outermostRun()
  return run && opened.get(run)?.get(content)
}

function outermostRun(): Run | undefined {
  let run = thread.fiber?.run
  while (run?.parent) run = run.parent
  return run
}
