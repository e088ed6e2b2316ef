import type { ClientReadableStream, ServiceError } from '@grpc/grpc-js'
import { loadOptional } from '../optional-dependency'
import type { Endpoint } from './endpoint'
import { PROTOCOL } from './protocol'

/** A call that did not succeed, with nothing in it that could give the token away. */
export class CallFailure {
  constructor(
    /** gRPC's name for what happened, such as `UNAVAILABLE`. */
    readonly status: string,
    readonly message: string,
    /** The key to the full text of an error that Spark raised. */
    readonly info: { readonly errorId?: string } = {},
  ) {}
}

/** Spark Connect's calls over one gRPC channel. Each fails with a `CallFailure`, or with its signal's reason. */
export interface Transport {
  /** Sends one request, or a stream of them, for one response. */
  call<Response>(method: string, requests: readonly object[], signal: AbortSignal): Promise<Response>
  stream<Response>(method: string, request: object, signal: AbortSignal): AsyncGenerator<Response, void>
  /** Takes the token out of a text that the server wrote. */
  redact(text: string): string
  close(): void
}

/** The methods whose response is not named after them. */
const RESPONSE_TYPES: Readonly<Record<string, string>> = {
  ReattachExecute: 'ExecutePlanResponse',
  ReleaseExecute: 'Empty',
  ReleaseSession: 'Empty',
}

export const openTransport = async (endpoint: Endpoint): Promise<Transport> => {
  const grpc = await loadOptional('@grpc/grpc-js', () => import('@grpc/grpc-js'))
  const { root } = (await loadOptional('protobufjs', () => import('protobufjs'))).parse(PROTOCOL)

  const { tls, token } = endpoint
  const pem = (text?: string | Uint8Array): Buffer | null => (text === undefined ? null : Buffer.from(text))
  const credentials = tls
    ? grpc.credentials.createSsl(pem(tls.ca), pem(tls.key), pem(tls.cert))
    : grpc.credentials.createInsecure()
  const client = new grpc.Client(`dns:${endpoint.address}`, credentials, {
    'grpc.max_receive_message_length': -1,
    'grpc.initial_reconnect_backoff_ms': 100,
    'grpc.max_reconnect_backoff_ms': 1000,
    'grpc.enable_http_proxy': endpoint.loopback ? 0 : 1,
    'grpc.service_config_disable_resolution': 1,
    'grpc.use_local_subchannel_pool': 1,
    // HTTP/2's own window of 64 KiB would stall large results on any link with latency.
    'grpc-node.flow_control_window': 2 ** 23,
  })
  const headers = new grpc.Metadata()
  endpoint.headers.forEach((value, name) => headers.set(name, value))
  if (token !== undefined) headers.set('authorization', `Bearer ${token}`)

  const decode = <Message>(name: string, bytes: Uint8Array): Message => {
    const type = root.lookupType(name)
    return type.toObject(type.decode(bytes), { longs: Number, defaults: true, oneofs: true }) as Message
  }
  const signature = <Response>(method: string) => {
    const type = root.lookupType(`${method}Request`)
    return [
      `/spark.connect.SparkConnectService/${method}`,
      (request: object) => Buffer.from(type.encode(type.fromObject(request)).finish()),
      (bytes: Buffer) => decode<Response>(RESPONSE_TYPES[method] ?? `${method}Response`, bytes),
    ] as const
  }

  const redact = (text: string): string => (token === undefined ? text : text.replaceAll(token, '[token]'))
  const failureOf = ({ code, details, metadata }: ServiceError): CallFailure => {
    const [trailer] = metadata.get('grpc-status-details-bin') as Buffer[]
    const status = trailer && decode<{ details: { info?: { metadata: object } }[] }>('Status', trailer)
    return new CallFailure(grpc.status[code], redact(details), status?.details[0]?.info?.metadata)
  }

  return {
    call: <Response>(method: string, requests: readonly object[], signal: AbortSignal) =>
      new Promise<Response>((resolve, reject) => {
        signal.throwIfAborted()
        const cancel = (): void => call.cancel()
        // On the wire, a unary call is a stream of one request.
        const call = client.makeClientStreamRequest(...signature<Response>(method), headers, (error, response) => {
          signal.removeEventListener('abort', cancel)
          if (error) reject(signal.aborted ? signal.reason : failureOf(error))
          else resolve(response!)
        })
        signal.addEventListener('abort', cancel)
        requests.forEach(request => call.write(request))
        call.end()
      }),

    async *stream<Response>(method: string, request: object, signal: AbortSignal) {
      signal.throwIfAborted()
      const call: ClientReadableStream<Response> = client.makeServerStreamRequest(
        ...signature<Response>(method),
        request,
        headers,
      )
      const cancel = (): void => call.cancel()
      signal.addEventListener('abort', cancel)
      // Cancelling raises an error on the stream, which may by then have no reader.
      call.on('error', () => undefined)
      try {
        yield* call as AsyncIterable<Response>
      } catch (error) {
        throw signal.aborted ? signal.reason : failureOf(error as ServiceError)
      } finally {
        signal.removeEventListener('abort', cancel)
        cancel()
      }
    },

    redact,
    close: () => client.close(),
  }
}
