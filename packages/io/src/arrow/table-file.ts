import type { ColumnData } from '@twinframe/core/engine/batch'
import { describeSchema } from '@twinframe/core/schema/describe'
import { simple, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { decoding, ensure, fileError } from '../bytes/file-error'
import { LIMITS, TOO_MANY_COLUMNS } from '../bytes/limits'
import { conform } from '../table/conform'
import { converterBetween, type Rounding } from '../table/convert'
import {
  warnOfCut,
  type FileColumn,
  type Fault,
  type Part,
  type ScanRequest,
  type TableFile,
  type Warn,
} from '../table/file'
import { distinctNames } from '../table/names'
import { misfit } from '../text/reading'
import type { ArrowBatch, ArrowField } from './array'
import { durationUnitsOf, finestUnits, inSharedUnits, type DurationUnits } from './durations'
import { formRestorer } from './forms'
import { importArray } from './import'
import { describeArrowType, schemaOfField } from './types'
import { fieldFor } from './wanted'

/** Some rows, with a way to decode each of the columns that were asked for, as `importArray` would give it. */
export interface TypedBatch extends Pick<Part, 'length' | 'rowInFile'> {
  readonly column: (position: number, field: ArrowField, onCut: () => void) => ColumnData
}

/** A column that is to be read, with the notes that say how, and the type that it is then decoded in. */
export interface WantedColumn {
  readonly position: number
  readonly field: ArrowField
  readonly found: Schema
}

/** A file or table whose columns have Arrow's types. */
export interface TypedSource extends Pick<TableFile, 'isSmall'> {
  readonly name: string
  /** What messages call its format. */
  readonly format: string
  readonly fields: readonly ArrowField[]
  /** The fields as their writer had them, where the format itself has fewer types. */
  readonly originalFields?: () => readonly ArrowField[]
  /** What the metadata has under `FORMS_KEY`. */
  readonly forms: string | undefined
  readonly rows?: number
  readonly batches: (
    columns: readonly WantedColumn[],
    request: ScanRequest,
    warn: Warn,
  ) => AsyncIterable<TypedBatch> | Iterable<TypedBatch>
}

export const typedBatch = ({ length, column }: ArrowBatch): TypedBatch => ({
  length,
  column: (position, field, onCut) => {
    const array = column(position)
    ensure(array.length === length, 'the columns differ in length')
    return importArray(array, field, onCut)
  },
})

interface TypedFile extends TableFile {
  readonly durationUnits: () => DurationUnits
  /** Must come before `bind`. */
  readonly readDurationsIn: (units: DurationUnits) => void
}

/** Makes the Arrow and Parquet files among these count each duration in the same unit. */
const shareDurationUnits = (files: readonly TableFile[]): void => {
  const typed = files.filter((file): file is TypedFile => 'durationUnits' in file)
  if (typed.length < 2) return
  const units = finestUnits(typed.map(file => file.durationUnits()))
  for (const file of typed) file.readDurationsIn(units)
}

const refuseRounding = (value: unknown, to: Schema): never => {
  throw misfit(to, value, 'the files differ in this type, and none holds both: give a schema')
}

/** A schema may ask for a type that rounds, but one that was inferred promises to hold every value. */
const roundingFor = ({ name }: FileColumn, isInferred: boolean, warn: Warn): Rounding =>
  isInferred
    ? { ofInteger: refuseRounding, ofFraction: refuseRounding }
    : {
        ofInteger: (_, { kind }) =>
          warn(`The column ${describeName(name)} has integers that were rounded to fit a ${kind}.`),
      }

export const typedFile = (source: TypedSource, warn: Warn): TypedFile => {
  const { name, format, fields } = source
  if (fields.length > LIMITS.columns) throw fileError(name, TOO_MANY_COLUMNS)
  const names = fields.map(field => field.name ?? '')
  const schemas = decoding(name, format, () => fields.map(schemaOfField))
  const restoreForms = formRestorer(source.forms)
  let [ownUnits, sharedUnits]: [DurationUnits, DurationUnits] = [new Map(), new Map()]
  let isInferred = false

  const fieldAs = (position: number, wanted: Schema): ArrowField =>
    fieldFor(fields[position]!, wanted, doubt => warn(`The column ${describeName(names[position]!)} has ${doubt}.`))

  return {
    name,
    estimatedRows: source.rows,
    isSmall: source.isSmall,
    reconcile: shareDurationUnits,
    durationUnits: () => (ownUnits = durationUnitsOf(source.originalFields?.() ?? fields)),
    readDurationsIn: units => void (sharedUnits = units),
    header: async () => ({
      names,
      match: 'name',
      clash: (position, wanted) => {
        const found = schemaOfField(fieldAs(position, wanted))
        if (!found) return { found: describeArrowType(fields[position]!.type), unsupported: true }
        return converterBetween(found, wanted) ? undefined : { found: describeSchema(schemas[position] ?? found) }
      },
    }),
    infer: async () => {
      isInferred = true
      return distinctNames(names).map((name, position) => ({
        name,
        position,
        schema: restoreForms(name, schemas[position] ?? simple('null')),
      }))
    },
    bind: columns => {
      const readings = new Map(
        columns.map(({ position, schema }) => {
          const field = inSharedUnits(fieldAs(position, schema), ownUnits, sharedUnits, warn)
          return [position, { position, field, found: schemaOfField(field)! }]
        }),
      )
      return async function* (wanted, request) {
        const asked = wanted.map(({ position }) => readings.get(position)!)
        for await (const { length, rowInFile, column: decode } of source.batches(asked, request, warn)) {
          const faults: Fault[] = []
          const columns = wanted.map(column => {
            const { field, found } = readings.get(column.position)!
            const data = decoding(name, format, () =>
              decode(column.position, field, () => warnOfCut(warn, column.name)),
            )
            return conform(data, length, found, column, faults, roundingFor(column, isInferred, warn))
          })
          yield { length, columns, faults, rowInFile }
        }
      }
    },
  }
}
