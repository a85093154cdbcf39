// Compiles a source for one interpreter: resolves its names, rejects warnings in strict mode, and builds the Program.

import type { Source } from '../base/source.js'
import { refuseWarnings, runTimeChecksFor } from '../checker/check.js'
import type { Observer } from '../compiler/observer.js'
import { Program } from '../compiler/program.js'
import { progressWatcher, reading, resolve } from '../resolver/resolve.js'
import type { Environment } from '../resolver/scope.js'
import type { Tree } from '../resolver/tree.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import type { AllLimits } from '../scheduler/limits.js'
import { moduleTable } from './table.js'

export function compileFor(
  interpreter: Interpreter,
  source: Source,
  environment: Environment,
  limits: AllLimits,
  observer?: Observer,
): Program {
  const { definitions, options } = interpreter
  const tree = resolve(source, environment, limits, definitions.arithmetic)
  const level = options.strict
  if (level) refuseWarnings(tree, { definitions, modules: interpreter.state(moduleTable), level, environment, limits })
  return reading(source, limits, () => programOf(tree, interpreter, observer))
}

export function programOf(tree: Tree, interpreter: Interpreter, observer?: Observer): Program {
  const { definitions, options } = interpreter
  const checks = options.strict && runTimeChecksFor(tree, definitions, options.strict)
  return new Program(tree, interpreter, progressWatcher(), checks, observer)
}
