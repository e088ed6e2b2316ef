import { SchemaError } from 'twinframe'
import { inferSchema } from 'twinframe/io'

/** A workbook's sheets. The reader lists them when it is asked for one that is not there, and reads no cells. */
export async function sheetsOf(file: File): Promise<string[]> {
  const refusal = await inferSchema(file, { format: 'xlsx', sheet: Number.MAX_SAFE_INTEGER }).catch(error => error)
  const list = refusal instanceof SchemaError ? /; there are (".*")$/.exec(refusal.message)?.[1] : undefined
  return list ? (JSON.parse(`[${list}]`) as string[]) : []
}
