import type { Dataset } from '@twinframe/core/dataset/dataset'
import { readingsOf, type Reading } from '@twinframe/io/datasets/readings'
import type { URIS } from 'fp-ts/HKT'
import type { Database } from '../session/database'

const databases = new WeakMap<Reading, Database>()

/** Notes where a reader's rows come from, which every dataset that is made from them then knows. */
export const noteDatabase = (reading: Reading, database: Database): void => void databases.set(reading, database)

export const readsFrom = <F extends URIS, A>(dataset: Dataset<F, A>, database: Database): boolean =>
  readingsOf(dataset).some(reading => databases.get(reading) === database)
