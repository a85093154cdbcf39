// Web streams as Gab streamables.

import { misuse } from '../base/errors.js'
import { ByteStream, type Chunk } from '../builtins/streams/byte-stream.js'
import { ChunkEncoder } from '../builtins/streams/chunks.js'
import { streamType } from '../builtins/streams/streams.js'
import type { Box } from '../values/box.js'

/** A Web `ReadableStream`, a `WritableStream`, or both. The types are loose so that the DOM's and Node's both fit. */
export interface WebStreamPair {
  /** What the script receives. Strings count as their UTF-8 bytes. */
  readonly readable?: Record<'getReader', () => unknown>
  /** Where the script's bytes go. */
  readonly writable?: Record<'getWriter', () => unknown>
}

/**
 * Wraps Web streams as a streamable to pass to a script. It locks them, and reads only as fast as the script does.
 * The script's `close` closes the writable side and cancels the readable one.
 */
export function webStream(streams: WebStreamPair): Box {
  const { readable, writable } = streams ?? {}
  if (!readable?.getReader && !writable?.getWriter) throw misuse('webStream needs { readable }, { writable } or both')
  const reader = readable?.getReader() as ReadableStreamDefaultReader<unknown> | undefined
  const writer = writable?.getWriter() as WritableStreamDefaultWriter<Uint8Array> | undefined
  const chunks = new ChunkEncoder()
  let closing: Promise<void> | undefined
  const shutdown = (): Promise<void> | undefined => (closing ??= writer?.close())
  const stream = new ByteStream(
    {
      read:
        reader &&
        ((): Promise<Chunk> =>
          reader.read().then(({ done, value }) => (done ? chunks.atEnd() : chunks.bytesOf(value)))),
      write: writer && ((bytes): Promise<void> => writer.write(bytes)),
      shutdown,
      // Cancelling first would break a pair whose two sides are one stream, before its last bytes are out.
      close: async (): Promise<void> => {
        try {
          await shutdown()
        } finally {
          // This may never settle: a branch of `tee()` waits for the other to be cancelled too.
          reader?.cancel().catch(() => {})
        }
      },
    },
    'web',
  )
  return streamType.wrap(stream)
}
