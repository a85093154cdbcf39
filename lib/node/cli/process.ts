// The `Process` global (arguments, environment and exit), which only programs run by the `gab` command have.

import type { Extension } from '../../host/gab.js'
import { fromJS } from '../../interop/convert.js'
import { integerBetween, optional, takes } from '../../values/parameters.js'
import type { GabRecord } from '../../values/record/record.js'

let exitCode: number | undefined

/** Set once a program has asked to exit. */
export function askedExitCode(): number | undefined {
  return exitCode
}

/** `env` is a message, not a key, so that an error which shows `Process` shows no secrets. */
export function processModule(args: readonly string[]): Extension {
  return (gab) => {
    const module = fromJS({ args }) as GabRecord
    gab.addGlobals({ Process: module })
    gab.defmodule(module.shape, {
      env: () => ({ ...process.env }),
      // Avoid `process.exit`, so that pending writes finish. The process ends by itself once they have.
      exit: takes([optional(integerBetween(0, 255), 0)], (_self, code) => {
        exitCode = code
        gab.close()
      }),
    })
  }
}
