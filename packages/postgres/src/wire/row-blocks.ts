// The driver would make an object of each row, and text of each value. So while rows are being fetched, the socket's
// bytes come here first. Rows are kept as they were sent, and every other message is passed on to the driver.
//
//   message   │ type: 1 byte │ length: 4 bytes, which count too │ body │
//   row body  │ fields: 2 bytes │ size: 4 bytes, -1 for null │ value │ size │ value │ …
import type { Duplex } from 'node:stream'

/** Some rows in PostgreSQL's binary format. */
export interface RowBlock {
  readonly bytes: Uint8Array
  /** Where each row's first size lies. */
  readonly starts: readonly number[]
  /** Lets a later block overwrite this one. */
  recycle(): void
}

const [DATA_ROW, READY_FOR_QUERY] = ['D'.charCodeAt(0), 'Z'.charCodeAt(0)]
const HEADER_BYTES = 5
const FIELD_COUNT_BYTES = 2
const BLOCK_BYTES = 2 ** 20
/** With room for the chunk that fills a block. */
const BUFFER_BYTES = BLOCK_BYTES + 2 ** 17

/**
 * Takes the rows out of what the server sends, until it is ready for the next query. Buffers are taken from `spares` and
 * go back there, since making a new one for each block would keep the garbage collector busy.
 */
export function divertRows(stream: Duplex, spares: Buffer[], onBlock: (block: RowBlock) => void): void {
  const driver = stream.listeners('data') as ((chunk: Buffer) => void)[]
  const allocate = (size: number): Buffer =>
    (size <= BUFFER_BYTES && spares.pop()) || Buffer.allocUnsafe(Math.max(size, BUFFER_BYTES))
  let bytes = allocate(0)
  let starts: number[] = []
  let [parsed, filled] = [0, 0]

  const passOn = (start: number, end: number): void => {
    const copy = Buffer.from(bytes.subarray(start, end))
    for (const listener of driver) listener.call(stream, copy)
  }
  const flush = (): void => {
    const full = bytes
    const recycle = (): void => void (full.length === BUFFER_BYTES && spares.push(full))
    if (starts.length > 0) onBlock({ bytes: full.subarray(0, parsed), starts, recycle })
    starts = []
  }
  /** Moves the bytes from `start` on to a new buffer, with room for `size` of them. */
  const move = (start: number, size: number): void => {
    const larger = allocate(size)
    filled = bytes.copy(larger, 0, start, filled)
    parsed -= start
    bytes = larger
  }

  function take(chunk: Buffer): void {
    if (filled + chunk.length > bytes.length) move(0, 2 * (filled + chunk.length))
    filled += chunk.copy(bytes, filled)
    while (parsed + HEADER_BYTES <= filled) {
      const type = bytes[parsed]
      const end = parsed + 1 + bytes.readInt32BE(parsed + 1)
      if (end > filled) break
      if (type === READY_FOR_QUERY) return finish()
      if (type === DATA_ROW) starts.push(parsed + HEADER_BYTES + FIELD_COUNT_BYTES)
      else passOn(parsed, end)
      parsed = end
    }
    if (parsed < BLOCK_BYTES) return
    flush()
    move(parsed, filled - parsed)
  }

  function finish(): void {
    flush()
    for (const listener of driver) stream.on('data', listener)
    stream.off('data', take)
    passOn(parsed, filled)
  }

  stream.on('data', take)
  for (const listener of driver) stream.off('data', listener)
}
