// A stranger's scripts, under limits. Each failure is a GabError, and the interpreter goes on working.

import { Gab, GabError } from 'gab-lang'

async function tryScript(source) {
  // Definitions last as long as the interpreter, so each stranger gets one of their own.
  const gab = new Gab({
    limits: { steps: 1_000_000, timeMs: 1000, allocation: 16_000_000, depth: 10_000, sourceLength: 10_000 },
    stdout: () => {},
    stderr: () => {},
  })
  try {
    return await gab.evalAsync(source, { bindings: { player: { name: 'Ann', score: 7 } } })
  } catch (error) {
    if (!(error instanceof GabError)) throw error
    return `${error.code}: ${error.message}`
  } finally {
    gab.close()
  }
}

console.log(await tryScript('spin = () => spin.(); spin.()'))
console.log(await tryScript("(1 -> 60).reduce('a', text => text + text)"))
console.log(await tryScript('player.constructor'))
console.log(await tryScript("IO.file('secrets.txt').ok"))
console.log(await tryScript('player.score * 6'))

// prints: limit: the run passed its limit of 1000000 steps
// prints: limit: the run passed its allocation limit of 16000000 bytes
// prints: missing-specialization: { name: 'Ann', score: 7 } does not answer constructor:
// prints: false
// prints: 42
