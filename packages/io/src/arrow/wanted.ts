import { elementOf, isNumber, recordSchema, simple, timeUnitOf, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { TimeUnit, Type } from '@uwdata/flechette'
import { fieldSources } from '../table/convert'
import { distinctNames, matchNames } from '../table/names'
import { childrenOf, mapChildren, valueTypeOf, type ArrowField } from './array'
import { UUID_EXTENSION } from './types'

type OnDoubt = (doubt: string) => void

const structFor = (field: ArrowField, wanted: Schema & { kind: 'struct' }, onDoubt: OnDoubt): ArrowField => {
  const names = childrenOf(valueTypeOf(field)).map(({ name }) => name ?? '')
  const distinct = distinctNames(names)
  const sources = fieldSources(recordSchema(distinct.map(name => ({ name, schema: simple('null') }))), wanted)
  const wantedNames = wanted.form === 'record' ? wanted.fields.map(({ name }) => name) : []
  for (const [read, ...others] of matchNames(wantedNames, names))
    for (const other of others.filter(position => !sources.includes(position)))
      onDoubt(
        `several fields named ${describeName(names[read!]!)}, of which the first is read. ` +
          `Another can be read as ${describeName(distinct[other]!)}`,
      )
  const schemas = new Map(sources.map((source, index) => [source, wanted.fields[index]!.schema]))
  return mapChildren(field, (child, position) => {
    const schema = schemas.get(position)
    return schema ? fieldFor(child, schema, onDoubt) : { ...child, isOmitted: true }
  })
}

/** A field with the notes that make it decode into what a schema wants of it, and into no more. */
export const fieldFor = (field: ArrowField, wanted: Schema, onDoubt: OnDoubt): ArrowField => {
  const type = valueTypeOf(field)
  if (wanted.kind === 'struct') return type.typeId === Type.Struct ? structFor(field, wanted, onDoubt) : field
  if (wanted.kind === 'array' || wanted.kind === 'map')
    return type.typeId === Type.Struct ? field : mapChildren(field, item => fieldFor(item, elementOf(wanted), onDoubt))
  const timeUnit = timeUnitOf(wanted)
  if (timeUnit && type.typeId === Type.Timestamp)
    return { ...field, timeUnit: type.unit === TimeUnit.NANOSECOND ? 'nanosecond' : timeUnit }
  if (field.isUuid && wanted.kind === 'string') return { ...field, metadata: new Map([UUID_EXTENSION]) }
  return type.typeId === Type.Decimal && isNumber(wanted) ? { ...field, hasAnyDigits: true } : field
}
