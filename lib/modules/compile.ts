// Compiles a source for one interpreter: resolves its names, rejects warnings in strict mode, and builds the Program.

import { checkSource } from '../base/misuse.js'
import { Source } from '../base/source.js'
import { refuseWarnings } from '../checker/check.js'
import { Program } from '../compiler/program.js'
import { progressWatcher, reading, resolve } from '../resolver/resolve.js'
import type { Environment } from '../resolver/scope.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { AllLimits } from '../scheduler/limits.js'

export function compileFor(
  interpreter: Interpreter,
  source: Source,
  environment: Environment,
  limits: AllLimits,
): Program {
  const tree = resolve(source, environment, limits)
  if (interpreter.options.isStrict) refuseWarnings(tree, { definitions: interpreter.definitions, environment, limits })
  const onProgress = progressWatcher()
  return reading(source, limits, () => new Program(tree, interpreter, onProgress))
}

export function sourceOf(text: string, name = '<eval>'): Source {
  return new Source(String(name), checkSource(text))
}
