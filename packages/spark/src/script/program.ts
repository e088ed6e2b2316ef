// A module's pipeline on Spark, whose inputs may begin with a plain function of the engine's own.
import type { Pipeline } from '@twinframe/core/dataset/pipeline'
import { PipelineError } from '@twinframe/core/errors'
import type { PlainFunction } from '@twinframe/core/expression/expression'
import { partsOf } from '@twinframe/core/functions/coercion'
import { functionsBetween } from '@twinframe/core/modules/plain-functions'
import * as modules from '@twinframe/core/modules/program'
import { describeSchema } from '@twinframe/core/schema/describe'
import { schemaOf } from '@twinframe/core/schema/from-codec'
import { decodedSchema } from '@twinframe/core/schema/own-decoding'
import type { Schema } from '@twinframe/core/schema/schema'
import type { SparkPlan } from '../plan'
import { isEntryCheck, withEntryCheck } from './entry-check'

export interface Program extends modules.Program {
  /** The inputs that are read by Spark, and then checked against their codecs in JavaScript. */
  readonly checkedInputs: readonly string[]
}

export const rebuild = (exports: Record<string, unknown>, program: Program): PlainFunction[] =>
  modules.rebuild(exports, program, (rows: SparkPlan, name, declared) =>
    program.checkedInputs.includes(name) ? withEntryCheck(rows, declared) : rows,
  )

/** Whether each field of one type stands at the same position in another, which may have more after them. */
function liesAlike(given: Schema, declared: Schema): boolean {
  if (given.kind === 'struct' && declared.kind === 'struct')
    return declared.fields.every(
      ({ name, schema }, index) => given.fields[index]?.name === name && liesAlike(given.fields[index].schema, schema),
    )
  const parts = partsOf(given)
  return partsOf(declared).every((part, index) => !parts[index] || liesAlike(parts[index], part))
}

/** An executor makes a function's arguments by the pipeline's own codecs, and finds their fields by position. */
function checkParameters(pipeline: Pipeline, program: Program, functions: readonly PlainFunction[]): void {
  for (const [position, { parameters }] of rebuild({ [program.exportName]: pipeline }, program).entries())
    parameters.forEach((declared, index) => {
      const given = functions[position]!.parameters[index]!
      if (liesAlike(given, declared)) return
      throw new PipelineError(
        `runModule: a function takes ${describeSchema(given)}, where the pipeline's own codecs give ` +
          `${describeSchema(declared)}. Make or read each input with the codec in the pipeline's inputs.`,
      )
    })
}

/** What the calling process knows of a pipeline that it has built over some inputs. */
export const describeProgram = (
  pipeline: Pipeline,
  run: { exportName: string; params: unknown; inputs: ReadonlyMap<string, SparkPlan>; result: SparkPlan },
): { program: Program; functions: PlainFunction[] } => {
  const isAsDeclared = ([name, plan]: [string, SparkPlan]): boolean =>
    describeSchema(plan.operation.schema) === describeSchema(decodedSchema(schemaOf(pipeline.inputs[name]!)))
  const checked = [...run.inputs].filter(input => isEntryCheck(input[1]) && isAsDeclared(input))
  const checkedInputs = checked.map(([name]) => name)
  const outside = [...run.inputs].filter(([name]) => !checkedInputs.includes(name)).map(([, plan]) => plan)
  const functions = functionsBetween(outside, run.result)
  const program = { ...modules.programOf(pipeline, run, functions), checkedInputs }
  if (functions.length > 0 && ![...run.inputs].every(isAsDeclared)) checkParameters(pipeline, program, functions)
  return { functions, program }
}
