import { DataError, SchemaError, type SchemaIssue } from '@twinframe/core/errors'
import type { Schema } from '@twinframe/core/schema/schema'
import { describeName } from '@twinframe/core/schema/user-value'
import { isSpread } from '@twinframe/io/table/layout'
import { ownSchema, scanPlan, type RawTable } from './scan'
import { open, type Reader } from './source'
import { namesOf, spellingsOf } from './spellings'

const ADVICE = 'Read each kind of file by itself, and put them together with unionByName'

/** To Spark, each spelling is a column of its own, which is null in the files that have another. */
const spellingIssues = ({ columns }: RawTable, schema: Schema): SchemaIssue[] => {
  if (!isSpread(schema)) return []
  return spellingsOf(namesOf(schema.fields), namesOf(columns)).flatMap((spellings, index) => {
    const { name, schema: field } = schema.fields[index]!
    if (!field.nullable || spellings.length < 2) return []
    const message = `the column is spelled ${spellings.map(describeName).join(' and ')}; give the schema a field for each`
    return [{ column: name, message }]
  })
}

export const parquet: Reader = async (session, source, { schema, origin }) => {
  const raw = await open(session, source).catch((error: unknown) => {
    if (!(error instanceof DataError && error.message.includes('[CANNOT_MERGE_SCHEMAS]'))) throw error
    const message = `a column's type differs between the files. ${ADVICE}. ${error.message}`
    throw new SchemaError(origin.verb, [{ message }])
  })
  const issues = schema ? spellingIssues(raw, schema) : []
  if (issues.length > 0) throw new SchemaError(origin.verb, issues)
  return scanPlan(raw, schema ?? ownSchema(raw, origin), origin)
}
