// A box that is opened for a host function must not come back to the script as a record of its secrets,
// as it would through a function as harmless as `first(list)`. So a run remembers what it has opened.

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
