/**
 * Files, sockets, streams, modules and a store of journals for Gab on Node.js. Start with {@link nodeIO}.
 *
 * @module gab-lang/node
 */

export { nodeIO, type NodeIOOptions } from './node-io.js'
export { nodeStream } from './io/node-stream.js'
export { fileStore } from './store/file-store.js'
export { fileModules } from './modules.js'
export { threads, type ThreadsOptions } from './threads/threads.js'
