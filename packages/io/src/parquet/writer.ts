// Writes Parquet a row group at a time. The threads encode one group's columns while the next group's rows are gathered.
import type { TaskRun } from '@twinframe/core/engine/threads'
import { BATCH_ROWS } from '../bytes/limits'
import { portableCodec } from '../codecs/load'
import { asFileColumns, gatherRuns, type Rows } from '../runs/gather'
import { sizeOf, type Run } from '../runs/run'
import { fileFieldsOf } from '../table/layout'
import { Codec, MAGIC } from './metadata'
import type { Struct } from './thrift'
import type { ParquetCompression } from './options'
import { encodeChunks, type EncodedChunk } from './write/chunks'
import { describeChunk, describeRowGroup, footerOf } from './write/footer'
import { leavesOfRun, type Leaf } from './write/leaves'

/** A page is as large as helps the codec, and as takes it a few milliseconds. */
const PARQUET_CODECS = {
  snappy: { id: Codec.Snappy, pageBytes: 2 ** 19, level: undefined },
  zstd: { id: Codec.Zstd, pageBytes: 2 ** 19, level: 1 },
  gzip: { id: Codec.Gzip, pageBytes: 2 ** 17, level: 6 },
  brotli: { id: Codec.Brotli, pageBytes: 2 ** 18, level: 7 },
  lz4: { id: Codec.Lz4, pageBytes: 2 ** 19, level: undefined },
  none: { id: Codec.None, pageBytes: 2 ** 19, level: undefined },
} as const

const ROW_GROUP_LIMITS = { rows: BATCH_ROWS, bytes: 64 * 2 ** 20 }
/** Small leaves share a job until they come to this. */
const JOB_BYTES = 2 ** 19
/** The columns of one row group are taken to keep this many threads busy. */
const THREADS_PER_GROUP = 4

interface StartedGroup {
  readonly run: Run
  readonly parts: readonly { readonly leaves: readonly Leaf[]; readonly job: TaskRun<EncodedChunk[]> }[]
}

function* inJobs(leaves: readonly Leaf[]): Generator<Leaf[]> {
  let [start, size] = [0, 0]
  for (const [at, leaf] of leaves.entries()) {
    size += sizeOf(leaf.values)
    if (size < JOB_BYTES && at + 1 < leaves.length) continue
    yield leaves.slice(start, at + 1)
    ;[start, size] = [at + 1, 0]
  }
}

export async function* parquetChunks(
  source: Rows,
  compression: ParquetCompression,
  limits = ROW_GROUP_LIMITS,
): AsyncGenerator<Uint8Array> {
  const [{ threads }, fields] = [source, fileFieldsOf(source.schema)]
  const { id, pageBytes, level } = PARQUET_CODECS[compression]
  const paging = { pageBytes, level, codec: compression === 'none' ? undefined : await portableCodec(compression) }
  const [started, rowGroups] = [[] as StartedGroup[], [] as Struct[]]
  let size = MAGIC.length

  const start = (run: Run): StartedGroup => ({
    run,
    parts: Array.from(inJobs(leavesOfRun(fields, run.rows.parts)), leaves => ({
      leaves,
      job: threads.start(encodeChunks, { rows: run.rows.length, leaves, paging }),
    })),
  })

  async function* finishFirst(): AsyncGenerator<Uint8Array> {
    const [{ run, parts }, described] = [started[0]!, [] as Struct[]]
    for (const { leaves, job } of parts) {
      for (const [at, chunk] of (await job.result()).entries()) {
        described.push(describeChunk(leaves[at]!, chunk, id, size))
        size += chunk.bytes.length
        yield chunk.bytes
      }
      job.release()
    }
    rowGroups.push(describeRowGroup(run.rows.length, described))
    run.recycle()
    started.shift()
  }

  yield MAGIC
  try {
    for await (const run of gatherRuns(asFileColumns(source), limits)) {
      started.push(start(run))
      if (started.length > Math.ceil((threads.count - 1) / THREADS_PER_GROUP)) yield* finishFirst()
    }
    while (started.length > 0) yield* finishFirst()
  } finally {
    for (const { parts } of started) for (const { job } of parts) job.release()
  }
  yield footerOf(fields, rowGroups)
}
