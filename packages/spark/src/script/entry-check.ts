import type { SparkPlan } from '../plan'

const unchanged = (row: unknown): unknown => row

/** Checks a file's rows against the brands and refinements of their codec, as a plain function's results are checked. */
export const withEntryCheck = (rows: SparkPlan): SparkPlan => {
  const { schema, origin } = rows.operation
  const fn = { apply: unchanged, parameters: [schema], result: schema, origin }
  return { step: 'map', operation: { schema, origin, fn }, inputs: [rows] }
}

export const isEntryCheck = (plan: SparkPlan): boolean => plan.step === 'map' && plan.operation.fn.apply === unchanged
