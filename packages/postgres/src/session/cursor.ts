// Reads a statement's rows through a portal, which is the protocol's own cursor. Its rows come in the same binary form
// as COPY's. Unlike COPY it takes parameters, can be left half-read, and frees the connection between two pages.
import type { Statement } from '../sql'
import { exchange, inOnePacket } from '../wire/exchange'
import { divertRows, type RowBlock } from '../wire/row-blocks'
import type { Wire } from '../wire/driver'
import type { Caller } from './failure'
import type { Session, Settings } from './session'

/** Nothing is known of the rows' size at first, so pages start small, and grow toward a size in bytes. */
const PAGE = { firstRows: 16, growth: 8, mostRows: 2 ** 17, bytes: 2 ** 23 }

/** With this much waiting to be taken, no further page is asked for. */
const READ_AHEAD_BYTES = PAGE.bytes
/** With this much, the page itself is held up, since its rows must be far larger than those before. */
const MOST_WAITING_BYTES = 4 * PAGE.bytes

let portals = 0

export interface Fetch {
  readonly statement: Statement
  readonly settings: Settings
  /** The most rows that are wanted. */
  readonly limit: number
}

/** The rows, in blocks that each last until the next is asked for. More are fetched meanwhile. */
export async function* fetchRows(
  session: Session,
  caller: Caller,
  { statement, settings, limit }: Fetch,
): AsyncGenerator<RowBlock> {
  const portal = `twinframe_${++portals}`
  const waiting: RowBlock[] = []
  const spares: Buffer[] = []
  let [waitingBytes, rowsLeft, pageRows] = [0, limit, PAGE.firstRows]
  let [isFetching, isStopped] = [false, false]
  let failure: { readonly thrown: unknown } | undefined
  let wake = (): void => undefined

  const send = (messages: (wire: Wire) => void, by = caller) =>
    session.turn(by, client => exchange(client, wire => inOnePacket(wire, () => messages(wire))), settings)

  const fetchPage = async (): Promise<void> => {
    const rows = Math.min(pageRows, rowsLeft)
    let bytes = 0
    const take = (block: RowBlock): void => {
      if (isStopped) return
      waiting.push(block)
      bytes += block.bytes.length
      if ((waitingBytes += block.bytes.length) > MOST_WAITING_BYTES) session.holdBack()
      wake()
    }
    const { tag } = await send(wire => {
      divertRows(wire.stream, spares, take)
      wire.execute({ portal, rows })
    })
    rowsLeft = tag === undefined ? rowsLeft - rows : 0
    pageRows = Math.min(PAGE.growth * rows, Math.ceil((rows * PAGE.bytes) / bytes), PAGE.mostRows)
  }

  const readAhead = (): void => {
    if (isFetching || isStopped || failure || rowsLeft <= 0 || waitingBytes > READ_AHEAD_BYTES) return
    isFetching = true
    void fetchPage()
      .catch((thrown: unknown) => (failure = { thrown }))
      .then(() => {
        isFetching = false
        readAhead()
        wake()
      })
  }

  await send(wire => {
    wire.parse({ text: statement.text })
    wire.bind({ portal, values: statement.values, binary: true })
  })
  try {
    for (;;) {
      readAhead()
      const block = waiting.shift()
      if (block) {
        if ((waitingBytes -= block.bytes.length) <= MOST_WAITING_BYTES) session.resume()
        yield block
        block.recycle()
      } else if (failure) throw failure.thrown
      else if (isFetching) await new Promise<void>(resolve => (wake = resolve))
      else return
    }
  } finally {
    isStopped = true
    // A page that is under way could be long in coming, so only an idle portal is waited for.
    const closed = send(wire => wire.close({ type: 'P', name: portal }), { ...caller, signal: undefined }).catch(
      () => undefined,
    )
    if (!isFetching) await closed
  }
}
