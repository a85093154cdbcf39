// Bytes to text, piece by piece: UTF-8, or UTF-16 with a byte-order mark. Anything else is refused by name, since a code
// page cannot be told from its bytes.

import { joined } from '../common.js'

const CURE = 'save the file as UTF-8'

export interface Decoded {
  /** As much as is valid. */
  readonly text: string
  readonly fault?: string
}

export class Decoder {
  private decoder: InstanceType<typeof TextDecoder> | undefined
  private start: Uint8Array = new Uint8Array(0)

  decode(piece: Uint8Array, isLast: boolean): Decoded {
    let bytes = piece
    if (this.decoder === undefined) {
      bytes = this.start = joined([this.start, piece])
      if (bytes.length < 4 && !isLast) return { text: '' }
      const mark = bytes.subarray(0, 4).join()
      if (mark === '255,254,0,0' || mark === '0,0,254,255') return { text: '', fault: `this is UTF-32; ${CURE}` }
      if (mark === '80,75,3,4' || mark === '208,207,17,224')
        return { text: '', fault: 'this is a workbook or an archive; save it as CSV' }
      const encoding = mark.startsWith('255,254') ? 'utf-16le' : mark.startsWith('254,255') ? 'utf-16be' : 'utf-8'
      this.decoder = new TextDecoder(encoding, { fatal: true })
    }
    const { encoding } = this.decoder
    const zero = encoding === 'utf-8' ? bytes.indexOf(0) : -1
    if (zero >= 0)
      return {
        text: validStart(bytes.subarray(0, zero), encoding),
        fault: `a zero byte, as in UTF-16 with no byte-order mark; ${CURE}`,
      }
    try {
      return { text: this.decoder.decode(bytes, { stream: !isLast }) }
    } catch {
      const guess = encoding === 'utf-8' ? ', but perhaps a code page such as Windows-1252' : ''
      return {
        text: validStart(bytes, encoding),
        fault: `this is not valid ${encoding.toUpperCase()}${guess}; ${CURE}`,
      }
    }
  }
}

/** It serves to count lines. The piece may start in the middle of a character, which is no fault. */
function validStart(bytes: Uint8Array, encoding: string): string {
  const start = encoding === 'utf-8' ? bytes.subarray(0, 4).findIndex((byte) => byte >> 6 !== 2) : 0
  return new TextDecoder(encoding).decode(bytes.subarray(Math.max(start, 0))).split('\ufffd', 1)[0]
}
