import { datasetOf } from '@twinframe/core/dataset/internal'
import type { Dataset } from '@twinframe/core/dataset/dataset'
import type { ComputationEngine } from '@twinframe/core/engine/computation-engine'
import type { Batch } from '@twinframe/core/engine/batch'
import type { ReadRequest } from '@twinframe/core/engine/operations'
import { captureSite } from '@twinframe/core/expression/site'
import type { URIS } from 'fp-ts/HKT'
import { shownPath } from '../bytes/address'
import { isPath, remotePath } from '../bytes/node'
import { partsOf, type ReaderSource } from '../bytes/source'
import { formatToRead } from '../table/formats'
import { given, refuseRemoteOptions } from './options'
import { takes } from './readers'
import { beginReading, withReading } from './readings'
import { scanFiles } from '../table/scan'
import { ownOptions, type Opening } from './listing'
import { openLocally, schemaFor } from './tables'

export const openDataset = async <F extends URIS, A>(
  engine: ComputationEngine<F>,
  opening: Opening,
  site = captureSite(),
): Promise<Dataset<F, A>> => {
  const { reader, source, options, format } = opening
  const origin = { verb: reader.verb, site }
  const [remote, parts] = [engine.files, partsOf(source as ReaderSource)]
  if (remote && reader.family !== 'arrow' && reader.family !== 'excel' && parts.length > 0 && parts.every(isPath)) {
    refuseRemoteOptions(reader.verb, options)
    const paths = parts.map(remotePath)
    const own = given({
      ...reader.implied(format ?? formatToRead(paths[0]!)),
      ...ownOptions(options),
      rejects: options.rejects,
    })
    const read = await remote.read<A>({
      format: reader.family,
      paths,
      schema: schemaFor(opening),
      options: own,
      origin,
      signal: options.signal,
      onProgress: options.onProgress,
      onWarning: options.onWarning,
    })
    return datasetOf(engine, read.schema, read.data, { origin, description: paths.map(shownPath).join(', ') })
  }

  const { schema, decoded, filesFor, warn, description, estimatedRows, parsedBytes } = await openLocally(
    opening,
    engine,
  )
  const belongs = (name: string): boolean => takes(reader.family, name)
  async function* batches(request: ReadRequest): AsyncGenerator<Batch> {
    // Which rows are set aside must not depend on which partitions a query happens to need.
    yield* scanFiles(await filesFor(log ? { signal: request.signal } : request), schema, reading, request)
  }
  const scan = (signal?: AbortSignal): AsyncIterable<unknown> => batches({ signal, borrows: true })
  const reading = await beginReading(origin, parts, options, { description, warn, belongs, scan })
  const { log } = reading
  // An engine that reads at once does so as a part of the opening, which the reader's signal stops.
  let { signal } = options
  const data = await engine.read<A>({
    schema: decoded,
    origin,
    description,
    estimatedRows,
    parsedBytes,
    batches: request => batches({ ...request, signal: request.signal ?? signal }),
  })
  signal = undefined
  return withReading(datasetOf<F, A>(engine, decoded, data, { origin, description }), reading)
}
