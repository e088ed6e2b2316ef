import type { Client } from './driver'
import { exchange } from './exchange'

/**
 * Runs a `COPY … FROM STDIN`, and sends it the chunks as fast as the server takes them. `onRefusal` is called as soon as
 * the server gives up, so that whoever is making the next chunk can stop.
 */
export async function copyIn(
  client: Client,
  text: string,
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  onRefusal: (failure: unknown) => void,
): Promise<void> {
  const wire = client.connection
  let refusal: unknown
  let wake: () => void
  const woken = (): Promise<void> => new Promise(resolve => (wake = resolve))
  const onReady = (): void => wake()

  const started = woken()
  const finished = exchange(client, () => wire.query(text), onReady).catch((failure: unknown) => {
    refusal = failure
    onRefusal(failure)
    wake()
  })
  await started
  wire.stream.on('drain', onReady)
  try {
    for await (const { buffer, byteOffset, length } of chunks) {
      if (refusal) break
      wire.sendCopyFromChunk(Buffer.from(buffer, byteOffset, length))
      if (wire.stream.writableNeedDrain) await woken()
    }
  } catch (thrown) {
    if (refusal) throw refusal
    wire.sendCopyFail('the rows could not all be made')
    await finished
    throw thrown
  } finally {
    wire.stream.off('drain', onReady)
  }
  if (!refusal) wire.endCopyFrom()
  await finished
  if (refusal) throw refusal
}
