import { recurse } from '@twinframe/core/graph'
import { type Morsels, Storage } from '../generated/kernels'
import { NOWHERE } from '../memory/address'
import type { Region } from '../memory/region'
import type { Table } from '../storage/table'
import { vectorOf } from '../storage/vector'
import { isFault } from '../threads/instance'
import { type Action, Interpreter, type KernelCall, type Place, type Turn } from '../threads/interpreter'
import type { Outcome } from '../threads/job'
import type { Call } from '../threads/member'
import type { Pipeline } from './pipeline'
import { Program, type Step } from './program'
import type { Query } from './query'
import { allocationFailed, workerFailed } from './resource-errors'
import { VectorBatch } from './vector-batch'

/** What takes the rows at the end of a pipeline. It adds its steps to a lane, and gives that lane's state. */
export type Sink<State> = (batch: VectorBatch, scanned: VectorBatch) => State

/** One thread's share of a pipeline: a program, and the sink's state that it builds up. */
export class Lane<State> {
  readonly program: Program
  readonly state: State
  /** The program as a worker takes it, if it is portable. */
  readonly calls: readonly Call[]
  private readonly actions: readonly Action[]
  private interpreter?: Interpreter
  private table?: Table

  constructor(
    private readonly query: Query,
    region: () => Region,
    pipeline: Pipeline,
    sink: Sink<State>,
    batchSize: number,
  ) {
    this.program = new Program(query, region, batchSize)
    const { operator } = query
    const scanned = this.addScan(pipeline)
    const batch = recurse(pipeline.build(scanned))
    query.enter(operator)
    this.state = sink(batch, scanned)
    this.calls = this.program.steps.map(step => step.call!)
    this.actions = this.program.steps.map(step => (query.profile ? this.profiled(step) : step.action))
  }

  start(table: Table, morsels: Morsels, index: number): void {
    if (this.table !== table) for (const prepare of this.program.beforeEachTable) prepare(table)
    this.table = table
    this.query.heap.kernels.startScan(this.program.scan, morsels, index)
    this.interpreter = new Interpreter(this.actions)
  }

  get place(): Place {
    return this.interpreter!.place
  }

  set place(place: Place) {
    this.interpreter = new Interpreter(this.actions, place)
  }

  takeTurn(mustYield: () => boolean): Turn {
    const { operator } = this.query
    try {
      return this.interpreter!.takeTurn(mustYield)
    } catch (thrown) {
      throw this.explain(this.interpreter!.position, thrown)
    } finally {
      this.query.enter(operator)
    }
  }

  /** Takes in how a worker fared with this lane, and throws what went wrong, if anything did. */
  accept({ failure, milliseconds }: Outcome, worker: number): void {
    milliseconds?.forEach((time, step) => this.query.profile!.charge(this.program.steps[step]!.operator, worker, time))
    if (!failure) return
    if (isFault(failure.cause)) throw this.explain(failure.position, failure.cause)
    // What a host step threw cannot be sent, but its batch is still there, so it can be made to throw again here.
    const step = this.program.steps[failure.position]!
    if (!failure.isDeath && 'script' in step.call!) step.action()
    throw workerFailed(failure.cause)
  }

  private explain(position: number, thrown: unknown): unknown {
    if (!isFault(thrown)) return thrown
    const { operator, explain, call } = this.program.steps[position]!
    if (thrown.fault !== 'row') return allocationFailed(this.query, operator, thrown)
    explain?.(thrown.row)
    return new Error(
      `The kernel ${(call as KernelCall).kernel} refused a row that has a value. This is a fault in twinframe.`,
    )
  }

  private profiled({ operator, action }: Step): Action {
    return () => {
      this.query.enter(operator)
      return action()
    }
  }

  /** The spans are in the order of the addresses in a morsel: each column's values, then its validity. */
  private addScan({ table }: Pipeline): VectorBatch {
    const { program } = this
    const { region } = program
    const vectors = [...table.columns].map(([id, column]) => {
      const validity = column.validity && region.spanAt(Storage.Byte, NOWHERE)
      return [id, vectorOf(column, region.spanAt(column.storage, NOWHERE), validity)] as const
    })
    const spans = vectors.flatMap(([, { values, validity }]) => (validity ? [values, validity] : [values]))
    program.scan = program.heap.kernels.newScan(region.address, program.capacity, region.words(spans), spans.length)
    program.call('nextBatch', program.scan)
    const batch = new VectorBatch(program, program.scan)
    for (const [id, vector] of vectors) batch.define(id, vector)
    return batch
  }
}
