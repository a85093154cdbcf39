// Translates operating system errors into the text that a script gets after `err:`.

import { textOf } from '../../base/errors.js'

export const NOT_SECURE = 'Only a tcp\\tls: socket takes a certificate'

const TEXTS: Readonly<Record<string, string>> = {
  EACCES: 'Permission denied',
  EADDRINUSE: 'Address already in use',
  EADDRNOTAVAIL: 'Address not available',
  EAI_AGAIN: 'Host not found',
  ECONNREFUSED: 'Connection refused',
  ECONNRESET: 'Connection reset',
  EDQUOT: 'Disk quota exceeded',
  EFBIG: 'File too large',
  EHOSTUNREACH: 'Host unreachable',
  EISDIR: 'Is a directory',
  ELOOP: 'Too many links',
  EMFILE: 'Too many open files',
  EMSGSIZE: 'Message too long',
  ENAMETOOLONG: 'File name too long',
  ENETUNREACH: 'Network unreachable',
  ENOENT: 'File not found',
  ENOSPC: 'No space left on device',
  ENOTDIR: 'Not a directory',
  ENOTFOUND: 'Host not found',
  EPERM: 'Permission denied',
  EPIPE: 'Broken pipe',
  EROFS: 'Read-only file system',
  ETIMEDOUT: 'Connection timed out',
}

export function codeOf(thrown: unknown): string {
  return (thrown as NodeJS.ErrnoException | undefined)?.code ?? ''
}

/** Avoids Node's own error messages where they contain absolute paths, which a script must not learn. */
export function describeProblem(thrown: unknown): string {
  const code = codeOf(thrown)
  if (Object.hasOwn(TEXTS, code)) return TEXTS[code]
  return (thrown as NodeJS.ErrnoException | undefined)?.path === undefined ? textOf(thrown) : `System error ${code}`
}

export function problem(thrown: unknown): Error {
  return new Error(describeProblem(thrown), { cause: thrown })
}
