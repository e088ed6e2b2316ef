import type { arrayFunctions } from '@twinframe/core/functions/arrays'
import type { higherOrderFunctions } from '@twinframe/core/functions/higher-order'
import type { mapFunctions } from '@twinframe/core/functions/maps'
import { literalOf } from '../literals'
import { asKey, sortable } from '../ordering'
import { contentsOf } from '../types'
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
    `${name}(${arrays.map((sql, index) => asKey({ schema: types[index]!, sql })).join(', ')})`

const withLambda =
  (name: string): Translation =>
  ({ lambda }, ...operands) =>
    `${name}(${[...operands, lambda()].join(', ')})`

/** With a comparator, Spark's sort is stable. */
const arraySort: Translation = ({ call, options, variable }, array) => {
  const names = [variable(), variable()]
  const [a, b] = names.map(sql => sortable({ schema: contentsOf(call.schema)[0]!, sql }))
  const [below, above] = options.descending ? [1, -1] : [-1, 1]
  const nullsLast = names.map(name => `int(${name} IS NULL)`).join(' - ')
  const order = `CASE WHEN ${a} < ${b} THEN ${below} WHEN ${a} > ${b} THEN ${above} ELSE ${nullsLast} END`
  return `array_sort(${array}, (${names.join(', ')}) -> ${order})`
}

export const collectionTranslations: Translations<
  typeof arrayFunctions & typeof higherOrderFunctions & typeof mapFunctions
> = {
  array: ({ call }, ...elements) =>
    elements.length === 0 ? literalOf([], call.schema) : `array(${elements.join(', ')})`,
  size: counting('array_size'),
  element: (_, array, position) => `get(${array}, try_cast(${position} AS INT))`,
  arrayIndexOf: (_, array, value) => `(array_position(${array}, ${value}) - 1)`,
  arraySlice: (context, array, start, end) =>
    strictly(context, `slice(${array}, ${sliceArguments(`array_size(${array})`, start, end)})`),
  arrayReverse: builtIn('reverse'),
  arraySort,
  arrayDistinct: onKeys('array_distinct'),
  arrayConcat: builtIn('concat'),
  arrayIntersect: onKeys('array_intersect'),
  arrayExcept: onKeys('array_except'),
  flatten: (_, arrays) => `flatten(array_compact(${arrays}))`,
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
    return `get(filter(${entries}, ${entry} -> ${entry}.f0 = ${key}), 0).f1`
  },
}
