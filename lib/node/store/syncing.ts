// Small file operations for the store.

import { open } from 'node:fs/promises'
import { codeOf } from '../io/problems.js'

/** A new file survives a power cut only once its folder is synced too. Windows has no way to ask for that. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return
  const folder = await open(path, 'r')
  try {
    await folder.sync()
  } finally {
    await folder.close()
  }
}

export async function orIfMissing<Out, Fallback>(request: Promise<Out>, fallback: Fallback): Promise<Out | Fallback> {
  try {
    return await request
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return fallback
    throw error
  }
}
