/**
 * Tools for those who write scripts: {@link explain} and {@link format}.
 *
 * @module gab-lang/tools
 */

export { explain, type Explanation } from './explain.js'
export { format } from './format.js'
export type { LineAnswer, Step, Stretch } from './steps.js'
