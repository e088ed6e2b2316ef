import type { arrayFunctions } from '@twinframe/core/functions/arrays'
import type { higherOrderFunctions } from '@twinframe/core/functions/higher-order'
import type { mapFunctions } from '@twinframe/core/functions/maps'
import { storedPartsOf } from '@twinframe/core/schema/schema'
import { literalOf } from '../sql/literals'
import { isNull, joined, list, raw, sql, type Sql } from '../sql/node'
import { asKey, sortable } from '../sql/ordering'
import {
  builtIn,
  counting,
  inJavaScript,
  sliceArguments,
  strictly,
  type Translation,
  type Translations,
} from './translation'

const onKeys =
  (name: string): Translation =>
  ({ types }, ...arrays) =>
    sql`${raw(name)}(${list(arrays.map((node, index) => asKey({ schema: types[index]!, node })))})`

const withLambda =
  (name: string): Translation =>
  ({ lambda }, ...operands) =>
    sql`${raw(name)}(${list([...operands, lambda()])})`

/** With a comparator, Spark's sort is stable. */
const arraySort: Translation = ({ call, options, variable }, array) => {
  const names = [variable(), variable()]
  const [a, b] = names.map(node => sortable({ schema: storedPartsOf(call.schema)[0]!, node })) as [Sql, Sql]
  const [below, above] = options.descending ? [1, -1] : [-1, 1]
  const nullsLast = joined(
    names.map(name => sql`int(${isNull(name)})`),
    ' - ',
  )
  const order = sql`CASE WHEN ${a} < ${b} THEN ${below} WHEN ${a} > ${b} THEN ${above} ELSE ${nullsLast} END`
  return sql`array_sort(${array}, (${list(names)}) -> ${order})`
}

export const collectionTranslations: Translations<
  typeof arrayFunctions & typeof higherOrderFunctions & typeof mapFunctions
> = {
  array: ({ call }, ...elements) =>
    elements.length === 0 ? literalOf([], call.schema) : sql`array(${list(elements)})`,
  size: counting('array_size'),
  element: (_, array, position) => sql`get(${array}, try_cast(${position} AS INT))`,
  arrayIndexOf: (_, array, value) => sql`(array_position(${array}, ${value}) - 1)`,
  arraySlice: (context, array, start, end) =>
    strictly(context, sql`slice(${array}, ${sliceArguments(sql`array_size(${array})`, start, end)})`),
  arrayReverse: builtIn('reverse'),
  arraySort,
  arrayDistinct: onKeys('array_distinct'),
  arrayConcat: builtIn('concat'),
  arrayIntersect: onKeys('array_intersect'),
  arrayExcept: onKeys('array_except'),
  flatten: (_, arrays) => sql`flatten(array_compact(${arrays}))`,
  arrayJoin: builtIn('array_join'),

  transform: withLambda('transform'),
  arrayFilter: withLambda('filter'),
  exists: withLambda('exists'),
  reduce: withLambda('aggregate'),
  zipWith: withLambda('zip_with'),

  mapEntries: (_, entries) => entries,
  // Spark's own refuses a repeated key or a null one, and makes a MAP.
  mapFromEntries: inJavaScript,
  mapGet: ({ variable }, entries, key) => {
    const entry = variable()
    return sql`get(filter(${entries}, ${entry} -> ${entry}.f0 = ${key}), 0).f1`
  },
}
