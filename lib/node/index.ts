/**
 * Files, sockets, streams and modules for Gab on Node.js. Start with {@link nodeIO}.
 *
 * @module gab-lang/node
 */

export { nodeIO, type NodeIOOptions } from './node-io.js'
export { nodeStream } from './io/node-stream.js'
export { fileModules } from './modules.js'
export { threads, type ThreadsOptions } from './threads/threads.js'
