// The interpreter that every subcommand uses.

import { define, IMPURE } from '../../builtins/define.js'
import { IO } from '../../builtins/names.js'
import { ByteStream, type Device } from '../../builtins/streams/byte-stream.js'
import { streamType } from '../../builtins/streams/streams.js'
import { cgabCompat } from '../../host/cgab-compat.js'
import { Gab, type Extension } from '../../host/gab.js'
import { jit } from '../../jit/extension.js'
import type { ModuleLoader } from '../../modules/loaders.js'
import { fileBuiltins } from '../io/files.js'
import { socketBuiltins } from '../io/sockets.js'
import { grant, grantInput, holdingsOf, standardInput } from '../node-io.js'
import { threads } from '../threads/threads.js'
import { openerOfAnyFile } from './any-file.js'
import { commandLibrary, commandModules, runOwnTests } from './modules.js'
import { report, write } from './output.js'
import { processModule } from './process.js'

export interface Settings {
  readonly cgab: boolean
  /** `exactNumbers()`, if it was asked for. */
  readonly numbers: readonly Extension[]
  readonly compiles: boolean
  readonly timeMs: number | undefined
  readonly threadCount: number
  readonly args: readonly string[]
}

interface Surroundings {
  readonly folders?: readonly string[]
  /** The file that is run. */
  readonly program?: string | undefined
  readonly modules?: ModuleLoader
  readonly stdin?: boolean
  readonly tests?: (gab: Gab) => Promise<unknown>
}

/** Paths are relative to the working folder, as in any command. Modules are looked for in `folders` first. */
export function interpreter(
  { cgab, numbers, compiles, timeMs, threadCount, args }: Settings,
  {
    folders = ['.'],
    program,
    modules = commandModules(folders, program),
    stdin = true,
    tests = runOwnTests,
  }: Surroundings = {},
): Gab {
  const gab = new Gab({
    limits: { timeMs },
    stdout: (text) => write('stdout', text),
    stderr: (text) => write('stderr', text),
    onPanic: report,
    modules,
    extensions: [
      ...numbers,
      processModule(args),
      commandLibrary(tests),
      threads({ count: threadCount }),
      ...(compiles ? [jit()] : []),
      ...(cgab ? [cgabCompat] : []),
    ],
  })

  const holdings = holdingsOf(gab, (text) => {
    report(new Error(text))
    process.exitCode = 1
  })
  const input = stdin ? standardInput(true, holdings) : (): Device => ({})
  // The library's own standard streams carry text; these carry any bytes.
  const output = (name: 'stdout' | 'stderr') => (): Device => ({ write: (bytes) => write(name, bytes) })
  const [stdout, stderr] = [output('stdout'), output('stderr')]
  if (stdin) grantInput(gab, input)
  grant(gab, [
    ...define(IO, IMPURE, {
      stdout: streamType.wrap(new ByteStream(stdout(), 'stdout')),
      stderr: streamType.wrap(new ByteStream(stderr(), 'stderr')),
    }),
    ...fileBuiltins(openerOfAnyFile(holdings, [input, stdout, stderr])),
    ...socketBuiltins(() => true, holdings),
  ])
  return gab
}
