// `gab repl`.

import { readFileSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { GabError, type Gab, type Session } from '../../index.js'
import { closing } from './commands.js'
import { interpreter, type Settings } from './interpreter.js'
import { printValues, report, write } from './output.js'
import { askedExitCode } from './process.js'

const PROMPT = 'gab> '
const MORE = '...> '
const HISTORY_SIZE = 1000
const NAME = '<repl>'

/** The word being typed, and the name and dot before it if there are any. */
const LAST_WORD = /(?:(?<![\p{L}\p{N}_\\.])([\p{L}_][\p{L}\p{N}_\\]*)\s*)??(\.)?([\p{L}\p{N}_\\]*)$/u

export function repl(settings: Settings): Promise<boolean> {
  return closing(interpreter(settings, { stdin: false }), converse)
}

async function converse(gab: Gab): Promise<boolean> {
  const session = gab.session()
  const terminal = Boolean(process.stdin.isTTY && process.stdout.isTTY)
  const lines = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    terminal,
    history: terminal ? loadHistory() : [],
    historySize: HISTORY_SIZE,
    completer: (line: string) => complete(line, gab, session),
  })
  let unfinished: GabError | undefined
  let source = ''
  let running: AbortController | undefined
  let isOpen = true

  const prompt = (): void => {
    lines.setPrompt(unfinished ? MORE : PROMPT)
    if (terminal && isOpen) lines.prompt()
  }
  lines.on('history', saveHistory)
  lines.on('close', () => (isOpen = false))
  lines.on('SIGINT', () => {
    if (running) return running.abort()
    if (!unfinished && lines.line === '') write('stdout', '(Ctrl-D leaves)\n')
    lines.write(null, { ctrl: true, name: 'e' })
    lines.write(null, { ctrl: true, name: 'u' })
    unfinished = undefined
    prompt()
  })

  if (terminal) write('stdout', 'Gab. Tab completes, Ctrl-C stops a run, Ctrl-D leaves.\n')
  prompt()
  for await (const line of lines) {
    source = unfinished ? `${source}\n${line}` : line
    unfinished = undefined
    running = new AbortController()
    try {
      printValues(await session.runAsync(source, { name: NAME, signal: running.signal }))
    } catch (thrown) {
      if (askedExitCode() !== undefined) {
        lines.close()
        return true
      }
      // Ask for more lines only if the incomplete source is the user's own input, not a module that it loaded.
      if (thrown instanceof GabError && thrown.isIncomplete && thrown.location.name === NAME) unfinished = thrown
      else report(thrown)
    }
    running = undefined
    prompt()
  }
  if (terminal) write('stdout', '\n')
  if (unfinished) report(unfinished)
  return !unfinished
}

function complete(line: string, gab: Gab, session: Session): [completions: string[], typed: string] {
  const [, receiver, dot, typed = ''] = LAST_WORD.exec(line) ?? []
  const names = session.names()
  const candidates = dot ? gab.messageNames(names.includes(receiver) ? session.run(receiver)[0] : undefined) : names
  return [candidates.filter((name) => name.startsWith(typed) && /^[\p{L}_]/u.test(name)).sort(), typed]
}

function historyFile(): string {
  return process.env.GAB_HISTORY ?? join(homedir(), '.gab_history')
}

// History is a convenience: the REPL works just as well if it cannot be read or written.
function loadHistory(): string[] {
  try {
    return readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean).reverse()
  } catch {
    return []
  }
}

function saveHistory(newestFirst: string[]): void {
  try {
    writeFileSync(historyFile(), `${newestFirst.toReversed().join('\n')}\n`, { mode: 0o600 })
  } catch {
    return
  }
}
