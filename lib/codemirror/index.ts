/**
 * Gab for CodeMirror 6. Start with {@link gabLanguage}.
 *
 * @module gab-lang/codemirror
 */

export { gabLanguage, type GabLanguageOptions } from './extension.js'
export { showAnswers, type Answers } from './answers.js'
