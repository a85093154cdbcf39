// The extension that grants a script files, sockets and standard input.

import type { Readable } from 'node:stream'
import { misuse } from '../base/errors.js'
import { checkOptions } from '../base/misuse.js'
import { define, IMPURE } from '../builtins/define.js'
import { IO } from '../builtins/names.js'
import { ByteStream, type Device } from '../builtins/streams/byte-stream.js'
import { streamType } from '../builtins/streams/streams.js'
import { interpreterOf, type Extension, type Gab } from '../host/gab.js'
import type { Builtin } from '../runtime/builtin.js'
import type { Value } from '../values/value.js'
import { fileBuiltins, openerUnder } from './io/files.js'
import { Holdings } from './io/holdings.js'
import { StreamDevice } from './io/node-stream.js'
import { Root, tryTo } from './io/root.js'
import { socketBuiltins } from './io/sockets.js'
import { modulesUnder } from './modules.js'

/** What {@link nodeIO} grants. Whatever is left out stays refused. */
export interface NodeIOOptions {
  /** The folder whose files scripts may open, and whose modules they may `use`. Neither `..`, an absolute path nor a link leads out of it. */
  root?: string
  /** Where relative paths and modules are looked for: a folder inside `root`, given relative to it or in full. `root` itself by default. */
  cwd?: string
  /** Whether scripts may create and change files there. */
  write?: boolean
  /** Whether scripts may use sockets: everywhere, or where a function allows the host name and port of a `connect` or `bind`. */
  net?: boolean | ((host: string, port: number) => boolean | Promise<boolean>)
  /** What `IO.stdin` reads: the process's standard input if `true`, or a stream. */
  stdin?: boolean | Readable
}

const OPTION_NAMES = ['root', 'cwd', 'write', 'net', 'stdin']

/**
 * An extension that gives scripts real files, sockets and standard input, as far as `options` grant them.
 * {@link gab-lang!Gab.close | Gab.close} releases whatever they have left open.
 */
export function nodeIO(options: NodeIOOptions = {}): Extension {
  checkOptions(options, OPTION_NAMES, 'nodeIO')
  const { root, cwd, write = false, net = false, stdin = false } = options
  // An option of the wrong type, such as a list of hosts, must not be treated as `true`.
  if (typeof write !== 'boolean') throw misuse('write must be true or false')
  if (typeof net !== 'boolean' && typeof net !== 'function')
    throw misuse('net must be true, false, or a function of host and port')
  if (typeof stdin !== 'boolean' && typeof stdin?.read !== 'function')
    throw misuse('stdin must be true, false, or a readable stream')

  return (gab) => {
    const { options } = interpreterOf(gab)
    const holdings = holdingsOf(gab, (text) => options.stderr(`${text}\n`))
    if (root !== undefined) {
      const folder = new Root(root, cwd)
      grant(gab, fileBuiltins(openerUnder(folder, write, holdings)))
      gab.addModules(modulesUnder(folder))
    }
    if (net) grant(gab, socketBuiltins(typeof net === 'function' ? net : (): boolean => true, holdings))
    if (stdin) grantInput(gab, standardInput(stdin, holdings))
  }
}

/** @internal */
export function holdingsOf(gab: Gab, reportLoss: (text: string) => void): Holdings {
  // `reportLoss` is called from the event loop, where an exception would end the process.
  const holdings = new Holdings((text) => tryTo(() => reportLoss(text)))
  gab.onClose(() => holdings.releaseAll())
  return holdings
}

/** @internal */
export function grant(gab: Gab, builtins: Builtin[]): void {
  gab.interpreter.definitions.defineBuiltins(builtins)
}

/** @internal */
export function grantInput(gab: Gab, device: () => Device): void {
  let box: Value | undefined
  grant(gab, define(IO, IMPURE, { stdin: () => (box ??= streamType.wrap(new ByteStream(device(), 'stdin'))) }))
}

/** @internal Accessing `process.stdin` opens it, so that is put off until a script asks for it. */
export function standardInput(source: true | Readable, holdings: Holdings): () => Device {
  const open = (input: Readable): Device => {
    const device = new StreamDevice(input)
    let isUsed = false
    // The stream belongs to the host, so closing it from a script only stops the reading.
    const release = (): void => {
      device.stopReading()
      // `process.stdin` lets the process exit only on a change from flowing to paused.
      if (isUsed) process.nextTick(() => input.resume().pause())
    }
    holdings.add({ release })
    const read: Device['read'] = () => {
      isUsed = true
      return device.read()
    }
    return { read, close: release }
  }
  let device = source === true ? undefined : open(source)
  return () => (device ??= open(process.stdin))
}
