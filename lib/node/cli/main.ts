#!/usr/bin/env node
// The `gab` command: reads the command line, and hands over to a subcommand.

import { parseArgs } from 'node:util'
import manifest from '../../../package.json' with { type: 'json' }
import { LEVELS, type StrictLevel } from '../../base/strictness.js'
import { checkFiles, evalSource, runFile } from './commands.js'
import type { Settings } from './interpreter.js'
import { commandLibrary, modulesForChecking, runOwnTests } from './modules.js'
import { report, write } from './output.js'
import { UsageError } from './paths.js'
import { askedExitCode, processModule } from './process.js'
import { repl } from './repl.js'
import { testPaths } from './testing.js'

const HELP = `Usage: gab [options] <command>

Commands:
  run FILE|FOLDER|- [ARG…]  Run a file, a folder's mod.gab, a PACKAGE:MODULE, or
                            standard input. Each ARG is in Process.args.
  eval SOURCE, exec SOURCE  Run SOURCE and print its values.
  test [PATH…]              Run the tests of *.test.gab and test/mod.gab.
  check PATH…               Report errors and likely mistakes without running anything.
  fmt PATH…                 Set the white space of files in the standard way.
  lsp                       Serve an editor, over standard input and output.
  repl                      Evaluate line by line. This is the default on a terminal.

Options (for run, they go before the file):
  --cgab                    Behave as cgab 0.1.4 does where programs depend on it.
  --exact                   Do decimal arithmetic, and keep every digit of whole numbers.
  --timeout MS              Stop a run, or one test, after this many milliseconds.
  -j, --threads N           Let fibers compute on N threads at once.
  --no-jit                  Do not compile hot blocks to JavaScript.
  --explain                 For run: print the source, with each answer under its send.
  -f, --filter TEXT         For test: run only the tests whose names hold TEXT.
  --strict[=LEVEL]          For check: fail on the warnings of that level too: 0.3,
                            or 0.2 if none is given.
  --json                    For check: print the problems as JSON.
  --check                   For fmt: change nothing, and fail if a file needs it.
  -h, --help                Print this help.
  -v, --version             Print the version.

Programs may read and write files and use the network. The exit code is 0 for
success, 1 for a failed program and 2 for wrong usage.
`

const OPTIONS = {
  cgab: { type: 'boolean' },
  exact: { type: 'boolean' },
  timeout: { type: 'string' },
  threads: { type: 'string', short: 'j' },
  'no-jit': { type: 'boolean' },
  filter: { type: 'string', short: 'f' },
  strict: { type: 'string' },
  json: { type: 'boolean' },
  explain: { type: 'boolean' },
  check: { type: 'boolean' },
  // Editors pass these to every language server.
  stdio: { type: 'boolean' },
  clientProcessId: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const

const EVAL: readonly unknown[] = ['eval', 'exec']

/** Whatever follows the file of `run` belongs to the program, even if it looks like one of our options. */
function splitArguments(argv: string[]): { ours: string[]; programArgs: string[] } {
  // Source that starts with a negative number would be parsed as an option. A leading space prevents that.
  const args = argv
    .map((arg, index) => (EVAL.includes(argv[index - 1]) && /^-\d/.test(arg) ? ` ${arg}` : arg))
    // `parseArgs` has no option whose value may be left out.
    .map((arg) => (arg === '--strict' ? `${arg}=${LEVELS[0]}` : arg))
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true })
  const [command, file] = tokens.filter((token) => token.kind === 'positional')
  const end = command?.value === 'run' && file ? file.index + 1 : args.length
  return { ours: args.slice(0, end), programArgs: argv.slice(end) }
}

function parseOptions(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (thrown) {
    throw new UsageError((thrown as Error).message.split(/\.\s/)[0])
  }
}

function readTimeout(text: string | undefined): number | undefined {
  if (text === undefined) return undefined
  if (Number(text) > 0) return Number(text)
  throw new UsageError(`--timeout needs a number of milliseconds, not '${text}'`)
}

function readLevel(text: string | undefined): StrictLevel | undefined {
  const level = LEVELS.find((each) => each === text)
  if (level === text) return level
  throw new UsageError(`--strict takes the level ${LEVELS.join(' or ')}, not '${text}'`)
}

function readThreadCount(text = '1'): number {
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text)
  throw new UsageError(`-j needs a number of threads, 1 or more, not '${text}'`)
}

/** Returns whether the command succeeded. */
async function main(argv: string[]): Promise<boolean> {
  const { ours, programArgs } = splitArguments(argv)
  const { values, positionals } = parseOptions(ours)
  if (values.help || values.version) {
    write('stdout', values.help ? HELP : `${manifest.version}\n`)
    return true
  }
  const [command = process.stdin.isTTY ? 'repl' : undefined, ...operands] = positionals
  const settings: Settings = {
    cgab: values.cgab ?? false,
    numbers: values.exact ? [(await import('../../exact/extension.js')).exactNumbers()] : [],
    compiles: !values['no-jit'],
    timeMs: readTimeout(values.timeout),
    threadCount: readThreadCount(values.threads),
    args: programArgs,
  }

  if (command !== 'check' && (values.strict !== undefined || values.json))
    throw new UsageError('--strict and --json are for check')
  if (command !== 'test' && values.filter !== undefined) throw new UsageError('--filter is for test')
  if (command !== 'run' && values.explain) throw new UsageError('--explain is for run')
  if (command !== 'fmt' && values.check) throw new UsageError('--check is for fmt')
  if (command === 'run' && operands.length === 1) return runFile(operands[0], settings, values.explain ?? false)
  if (command === 'fmt' && operands.length > 0)
    return (await import('./formatting.js')).formatFiles(operands, values.check ?? false)
  if (EVAL.includes(command) && operands.length === 1) return evalSource(operands[0], settings)
  if (command === 'test') return testPaths(operands.length > 0 ? operands : ['.'], settings, values.filter)
  if (command === 'check' && operands.length > 0)
    return checkFiles(operands, settings, { json: values.json, strict: readLevel(values.strict) })
  if (command === 'repl' && operands.length === 0) return repl(settings)
  if (command === 'lsp' && operands.length === 0) return serveEditor(settings)
  throw new UsageError(explainMisuse(command))
}

async function serveEditor({ numbers }: Settings): Promise<boolean> {
  const { serve } = await import('../lsp/server.js')
  serve(
    { modules: modulesForChecking, extensions: [...numbers, processModule([]), commandLibrary(runOwnTests)] },
    manifest.version,
  )
  return true
}

function explainMisuse(command: string | undefined): string {
  if (command === undefined) return 'a command is needed'
  if (command === 'repl' || command === 'lsp') return `${command} takes no arguments`
  if (EVAL.includes(command)) return `${command} needs the source as one argument, in quotes`
  if (['run', 'check', 'fmt'].includes(command)) return `${command} needs a file`
  return `there is no command '${command}'${command.endsWith('.gab') ? `; to run it: gab run ${command}` : ''}`
}

main(process.argv.slice(2)).then(
  (succeeded) => (process.exitCode ||= askedExitCode() ?? (succeeded ? 0 : 1)),
  (thrown: unknown) => {
    if (askedExitCode() !== undefined) return void (process.exitCode ||= askedExitCode())
    if (thrown instanceof UsageError) write('stderr', `gab: ${thrown.message}\nTry 'gab --help'.\n`)
    else report(thrown)
    process.exitCode = thrown instanceof UsageError ? 2 : 1
  },
)
