/**
 * An optional compiler, which turns hot blocks into JavaScript. Start with {@link jit}.
 *
 * @module gab-lang/jit
 */

export { jit } from './extension.js'
