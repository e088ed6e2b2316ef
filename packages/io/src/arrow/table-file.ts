import type { ColumnData } from '@twinframe/core/engine/batch'
import { describeSchema } from '@twinframe/core/schema/describe'
import { simple } from '@twinframe/core/schema/schema'
import type { Watch } from '../bytes/input'
import { decoding, ensure, fileError } from '../file-error'
import { LIMITS, TOO_MANY_COLUMNS } from '../limits'
import { conform } from '../table/conform'
import { converterBetween } from '../table/convert'
import { warnOfCut, type Fault, type TableFile, type Warn } from '../table/file'
import { distinctNames } from '../table/names'
import type { ArrowBatch, ArrowField } from './array'
import { formRestorer } from './forms'
import { importArray } from './import'
import { describeArrowType, schemaOfField } from './types'

/** Some rows, with a way to decode each of the columns that were asked for, as `importArray` would give it. */
export interface TypedBatch {
  readonly length: number
  readonly column: (position: number, onCut: () => void) => ColumnData
}

/** A file or table whose columns have Arrow's types. */
export interface TypedSource {
  readonly name: string
  readonly format: 'Arrow' | 'Parquet'
  readonly fields: readonly ArrowField[]
  /** What the metadata has under `FORMS_KEY`. */
  readonly forms: string | undefined
  readonly rows?: number
  readonly batches: (positions: readonly number[], watch: Watch) => AsyncIterable<TypedBatch> | Iterable<TypedBatch>
}

export const typedBatch = ({ length, column }: ArrowBatch, fields: readonly ArrowField[]): TypedBatch => ({
  length,
  column: (position, onCut) => {
    const array = column(position)
    ensure(array.length === length, 'the columns differ in length')
    return importArray(array, fields[position]!, onCut)
  },
})

export const typedFile = (source: TypedSource, warn: Warn): TableFile => {
  const { name, format, fields } = source
  if (fields.length > LIMITS.columns) throw fileError(name, TOO_MANY_COLUMNS)
  const names = fields.map(field => field.name ?? '')
  const schemas = decoding(name, format, () => fields.map(schemaOfField))
  const restoreForms = formRestorer(source.forms)
  return {
    name,
    estimatedRows: source.rows,
    header: async () => ({
      names,
      match: 'name',
      clash: (position, wanted) => {
        const found = schemas[position]
        if (!found) return { found: describeArrowType(fields[position]!.type), unsupported: true }
        return converterBetween(found, wanted) ? undefined : { found: describeSchema(found) }
      },
    }),
    infer: async () =>
      distinctNames(names).map((name, position) => ({
        name,
        position,
        schema: restoreForms(name, schemas[position] ?? simple('null')),
      })),
    bind: () =>
      async function* (wanted, watch) {
        const positions = wanted.map(column => column.position)
        for await (const { length, column: decode } of source.batches(positions, watch)) {
          const faults: Fault[] = []
          const columns = wanted.map(column => {
            const data = decoding(name, format, () => decode(column.position, () => warnOfCut(warn, column.name)))
            return conform(data, length, schemas[column.position]!, column, faults)
          })
          yield { length, columns, faults }
        }
      },
  }
}
