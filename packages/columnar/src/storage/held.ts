import { PipelineError } from '@twinframe/core/errors'
import type { Owned } from '../memory/owner'
import type { SpilledTable } from './spilled'
import type { Table } from './table'

/** A cached dataset. Its columns are numbered by leaf. It is freed when it is released and no query is reading it. */
export class HeldTable {
  /** The dataset itself, and each query that has yet to end. A query may come to its scan long after it starts. */
  private users = 1

  /** If the rows are `spilled`, the table only says how many there are and how they are encoded. */
  constructor(
    private readonly owned: Owned<Table>,
    readonly spilled?: SpilledTable,
  ) {}

  get table(): Table {
    return this.owned
  }

  retain(): this {
    if (this.users === 0) throw new PipelineError('This dataset reads a cached one that has been released.')
    this.users++
    return this
  }

  release(): void {
    if (--this.users === 0) this.owned.owner.release()
  }
}
