import { DataError, SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import { recordSchema, type Field, type Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { fileFieldsOf } from '@twinframe/io/table/layout'
import { contentsOf } from '../sql/types'
import { ownSchema, scanPlan } from './scan'
import { open, type Reader } from './source'
import { namesOf, spellingsOf } from './spellings'

const ADVICE = 'Read each kind of file by itself, and put them together with unionByName'

/** To Spark, each spelling is a column or a field of its own, which is null in the files that have another. */
const spellingIssues = (from: Schema, to: Schema, column?: string): SchemaIssue[] => {
  if (from.kind !== 'struct' || to.kind !== 'struct' || to.form !== 'record') {
    const [found, wanted] = [contentsOf(from), contentsOf(to)]
    return wanted.flatMap((part, index) => (found[index] ? spellingIssues(found[index], part, column) : []))
  }
  return spellingsOf(namesOf(to.fields), namesOf(from.fields)).flatMap((spellings, index) => {
    const { name, schema } = to.fields[index]!
    const closest = from.fields.find(field => field.name === spellings[0])
    if (!closest) return []
    if (!schema.nullable || spellings.length === 1) return spellingIssues(closest.schema, schema, column ?? name)
    const subject = column === undefined ? 'the column' : `a field of ${describeName(column)}`
    const message = `${subject} is spelled ${spellings.map(describeName).join(' and ')}; give the schema a field for each`
    return [{ column: column ?? name, message }]
  })
}

export const parquet: Reader = async (session, source, { schema, origin }) => {
  const raw = await open(session, source).catch((error: unknown) => {
    if (!(error instanceof DataError && error.message.includes('[CANNOT_MERGE_SCHEMAS]'))) throw error
    const message = `a column's type differs between the files. ${ADVICE}. ${error.message}`
    throw new SchemaError(origin.verb, [{ message }])
  })
  const found = recordSchema(raw.columns.filter((column): column is Field => !!column.schema))
  const issues = schema ? spellingIssues(found, recordSchema(fileFieldsOf(schema))) : []
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}
