/** Not every browser's streams are iterable. */
export async function* iterateStream<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader()
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value
  } finally {
    // A stream that has failed rejects this too, with the error that is already on its way out.
    await reader.cancel().catch(() => undefined)
  }
}

export const streamOf = <T>(items: AsyncIterable<T>): ReadableStream<T> => {
  const iterator = items[Symbol.asyncIterator]()
  return new ReadableStream({
    pull: async controller => {
      const next = await iterator.next()
      if (next.done) controller.close()
      else controller.enqueue(next.value)
    },
    cancel: async () => void (await iterator.return?.()),
  })
}
