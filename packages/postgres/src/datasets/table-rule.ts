import type { Rule } from '@twinframe/io/datasets/options'
import { isTableName, MAX_NAME_BYTES } from '../sql'

export const TABLE: Rule = [
  `'name', 'schema.name' or ['schema', 'name'], with from 1 to ${MAX_NAME_BYTES} bytes in each name`,
  isTableName,
]
