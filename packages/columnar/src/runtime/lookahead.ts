/** An iterator whose next item can be made early. A failure to make it is thrown only when its turn comes. */
export class Lookahead<T> implements AsyncIterableIterator<T> {
  private readonly items: AsyncIterator<T>
  private upcoming?: Promise<IteratorResult<T>>

  constructor(items: AsyncIterable<T>) {
    this.items = items[Symbol.asyncIterator]()
  }

  async prefetch(): Promise<void> {
    await (this.upcoming ??= this.items.next()).catch(() => undefined)
  }

  async isAtEnd(): Promise<boolean> {
    return Boolean((await (this.upcoming ??= this.items.next())).done)
  }

  next(): Promise<IteratorResult<T>> {
    const next = this.upcoming ?? this.items.next()
    this.upcoming = undefined
    return next
  }

  async return(): Promise<IteratorResult<T>> {
    await this.items.return?.()
    return { done: true, value: undefined }
  }

  [Symbol.asyncIterator](): this {
    return this
  }
}
