import { randomUUID } from 'node:crypto'
import { backOff, type Link } from './link'
import type { ExecuteResponse, PlanMessage } from './protocol'
import { CallFailure } from './transport'

const neverArrived = (failure: unknown): boolean =>
  failure instanceof CallFailure && failure.message.includes('INVALID_HANDLE.OPERATION_NOT_FOUND')

/**
 * Runs a plan, and gives each of its responses once. The server ends a stream whenever it likes, and the network may
 * too, so only `resultComplete` means that there is no more: until then, the stream is taken up where it stopped.
 */
export async function* execute(link: Link, plan: PlanMessage, signal?: AbortSignal): AsyncGenerator<ExecuteResponse> {
  const lease = link.lease(signal)
  const operationId = randomUUID()
  let lastResponseId: string | undefined
  let sent = false
  let complete = false

  const attach = (): AsyncGenerator<ExecuteResponse> => {
    const [method, request] = sent
      ? ['ReattachExecute', { lastResponseId }]
      : ['ExecutePlan', { plan, requestOptions: [{ reattachOptions: { reattachable: true } }] }]
    sent = true
    return link.transport.stream(method, link.sign({ operationId, ...request }), lease.signal)
  }

  try {
    for (let failures = 0; !complete;) {
      try {
        const before = lastResponseId
        for await (const response of attach()) {
          lease.signal.throwIfAborted()
          failures = 0
          lastResponseId = response.responseId
          complete ||= response.resultComplete !== null
          // The server keeps what it has sent until it is told that it arrived.
          if (response.arrowBatch) {
            void link.notify('ReleaseExecute', { operationId, releaseUntil: { responseId: lastResponseId } })
          }
          yield response
        }
        // A silent query's stream rightly ends with nothing in it, but not again and again without a pause.
        if (lastResponseId === before) await backOff(new CallFailure('UNAVAILABLE', ''), 0, lease.signal)
      } catch (failure) {
        if (complete) return
        if (lastResponseId === undefined && failures > 0 && neverArrived(failure)) sent = false
        else await backOff(failure, failures++, lease.signal)
      }
    }
  } finally {
    lease.end()
    // Dropping the stream does not stop the query; releasing it does.
    void link.notify('ReleaseExecute', { operationId, releaseAll: {} })
  }
}
