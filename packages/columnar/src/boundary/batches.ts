import type { Batch, ColumnData } from '@twinframe/core/engine/batch'
import type { Schema } from '@twinframe/core/schema/schema'
import type { Value } from '@twinframe/core/schema/value'
import { Storage } from '../generated/kernels'
import type { Scope } from '../program/scope'
import { fieldLeaves } from '../vectors/leaves'
import type { Vector } from '../vectors/vector'
import { hostStorage, readBytes, rowCount, validityOf, viewOf } from './read'
import { textDecoder } from './text'

function readColumn(scope: Scope, vectors: readonly Vector[], schema: Schema): () => ColumnData {
  const vector = vectors[0]!
  const validity = (): Uint8Array | undefined => (schema.nullable ? validityOf(scope, vector)?.slice() : undefined)
  if (schema.kind === 'struct') {
    const fields = schema.fields.map((field, index) =>
      readColumn(scope, fieldLeaves(schema, index, vectors), field.schema),
    )
    return () => ({ layout: 'struct', fields: fields.map(read => read()), validity: validity() })
  }
  if (schema.kind === 'string' || schema.kind === 'binary') {
    const read = readBytes(scope, vector)
    return () => ({ ...read(), validity: validity() })
  }
  if (schema.kind === 'array' || schema.kind === 'map') {
    const [read, decode] = [readBytes(scope, vector), textDecoder(schema)]
    return () => {
      const values: Value[] = []
      decode(read(), values)
      return { layout: 'values', values }
    }
  }
  const { storage, values } = hostStorage(scope, vector, schema)
  return storage === Storage.Int128
    ? () => ({ layout: 'wide', words: viewOf(scope, storage, values).slice() as BigInt64Array, validity: validity() })
    : () => ({ layout: 'fixed', values: viewOf(scope, storage, values).slice(), validity: validity() })
}

/** Copies each batch out of WebAssembly memory, as columns. */
export function readBatch(scope: Scope, vectors: readonly Vector[], schema: Schema): () => Batch {
  const read = readColumn(scope, vectors, schema)
  return () => ({ length: rowCount(scope), data: read() })
}
