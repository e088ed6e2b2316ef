import { cumeDist, denseRank, range, rank } from 'twinframe'
import { scarce } from '@twinframe/testkit/columnar'
import { createEngine } from '../../../src/engine'

test.each([100, 300, 1000, 3000])(
  'ranks ties that cross the edges of chunks, which grow from %d bytes',
  async bytes => {
    const engine = await createEngine({ workspace: scarce(bytes), threads: 1, batchSize: 16 })
    const ranked = range(engine, 0, 90).select(n => {
      const byThirds = w => w.orderBy(n.intDiv(3))
      return [rank().over(byThirds), denseRank().over(byThirds), cumeDist().over(byThirds), n.sum().over(byThirds)]
    })
    const expected = Array.from({ length: 90 }, (_, n) => {
      const end = n - (n % 3) + 3
      return [end - 2, end / 3, end / 90, (end * (end - 1)) / 2]
    })
    expect(await ranked.collect()).toEqual(expected)
    await engine.close()
  },
)
