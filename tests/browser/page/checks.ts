// What the tests call inside the page.
import * as t from 'io-ts'
import { count, from, int, nullable, range, type ComputationEngine, type URIS } from 'twinframe'
import { columnarEngine } from 'twinframe/columnar'
import { readFile, writeFile, type FileFormat } from 'twinframe/io'
import { arrayEngine, describeConformance } from 'twinframe/testkit'

const ENGINES = { array: async () => arrayEngine, columnar: () => columnarEngine({ threads: 2 }) }
type EngineName = keyof typeof ENGINES

const open = async (name: EngineName) => (await ENGINES[name]()) as ComputationEngine<URIS>

/** A worker answers only when it has run its share of a query. */
let answersFromWorkers = 0
globalThis.Worker = class extends Worker {
  constructor(...parameters: ConstructorParameters<typeof Worker>) {
    super(...parameters)
    this.addEventListener('message', ({ data }) => data.failure ?? answersFromWorkers++)
  }
}

export const checks = {
  async conformance(name: EngineName) {
    const cases: [string, () => Promise<void>][] = []
    const endings: typeof cases = []
    const runner = {
      describe: (_: string, define: () => void) => define(),
      it: (title: string, run: () => Promise<void>) => cases.push([title, run]),
      afterAll: (run: () => Promise<void>) => endings.push(['closing', run]),
    }
    describeConformance(() => open(name), { runner })
    const failures: string[] = []
    for (const [title, run] of [...cases, ...endings]) await run().catch(error => failures.push(`${title}: ${error}`))
    return { cases: cases.length, failures }
  },

  /** The query is repeated, since one that ends before a worker has started does without it. */
  async largeQuery() {
    const engine = await ENGINES.columnar()
    const query = range(engine, 0, 9_000_000)
      .groupBy(n => ({ remainder: n.mod(3) }))
      .aggregate(n => ({ rows: count(), total: n.sum() }))
    answersFromWorkers = 0
    let rows = await query.collect()
    for (let again = 0; again < 10 && answersFromWorkers === 0; again++) rows = await query.collect()
    await engine.close()
    return { rows, usedThreads: answersFromWorkers > 0 }
  },

  async read({ engine, name, bytes }: { engine: EngineName; name: string; bytes: number[] }) {
    return (await readFile(await open(engine), new File([new Uint8Array(bytes)], name))).collect()
  },

  async writeAndRead({ format, rows }: { format: FileFormat; rows: { id: number; name: string | null }[] }) {
    const [engine, schema] = [await open('columnar'), t.type({ id: int, name: nullable(t.string) })]
    const chunks: BlobPart[] = []
    const target = new WritableStream({ write: chunk => void chunks.push(chunk) })
    await writeFile(from(engine, schema, rows), target, { format })
    return (await readFile(engine, new Blob(chunks), { format, schema })).collect()
  },
}

Object.assign(globalThis, { checks })
