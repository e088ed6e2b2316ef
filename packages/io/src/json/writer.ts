import type { Batch } from '@twinframe/core/engine/batch'
import { valueReader } from '@twinframe/core/engine/column-data'
import type { Schema } from '@twinframe/core/schema/schema'
import { bytesOf } from '../bytes/sequence'
import { inPieces, jsonPrinter } from '../text/print'

/** One row a line, as JSON Lines or as the elements of one array. */
export async function* jsonChunks(
  batches: AsyncIterable<Batch>,
  schema: Schema,
  lines: boolean,
): AsyncGenerator<Uint8Array> {
  const print = jsonPrinter(schema)
  let written = 0
  for await (const { data, length } of batches) {
    const read = valueReader(data, schema)
    yield* inPieces(length, row => (lines ? `${print(read(row))}\n` : `${written++ ? ',' : '['}\n${print(read(row))}`))
  }
  if (!lines) yield bytesOf(written ? '\n]\n' : '[]\n')
}
