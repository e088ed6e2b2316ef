import type { Case } from './case'
import { functionTopics } from './functions/index'
import { errors } from './rules/errors'
import { evaluation } from './rules/evaluation'
import { names } from './rules/names'
import { nulls } from './rules/nulls'
import { numbers } from './rules/numbers'
import { optimiser } from './rules/optimiser'
import { schemas } from './rules/schemas'
import { size } from './rules/size'
import { types } from './rules/types'
import { actions } from './verbs/actions'
import { asOfJoins } from './verbs/as-of-joins'
import { diffs } from './verbs/diffs'
import { flatJoins } from './verbs/flat-joins'
import { groups } from './verbs/groups'
import { inlineWindows } from './verbs/inline-windows'
import { jobs } from './verbs/jobs'
import { joinGuards } from './verbs/join-guards'
import { joins } from './verbs/joins'
import { positions } from './verbs/positions'
import { rowWise } from './verbs/row-wise'
import { sets } from './verbs/sets'
import { tidying } from './verbs/tidying'
import { windows } from './verbs/windows'

/** Every case, under the heading that a test report gives it. */
export const topics: Readonly<Record<string, readonly Case[]>> = {
  'sources and actions': actions,
  'row-wise verbs and sorting': rowWise,
  joins: [...joins, ...asOfJoins],
  'flat joins': flatJoins,
  'join guards': joinGuards,
  groups,
  windows,
  'inline windows': inlineWindows,
  sets,
  'positions and ranges': positions,
  'nulls, changes and labels': tidying,
  'diffs and traces': diffs,
  'checks and jobs': jobs,
  types,
  'tagged unions and decoded sources': schemas,
  'column names': names,
  'null, NaN and equality': nulls,
  numbers,
  evaluation,
  errors,
  'many rows': size,
  'what an optimiser must not do': optimiser,
  ...functionTopics,
}
