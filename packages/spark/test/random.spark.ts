import { differenceOn } from './random'
import { useEngine } from './server/connection'

// For a longer run: PIPELINES=2000 SEED=1 npm run test:spark -- random
const [count, firstSeed] = [Number(process.env.PIPELINES ?? 40), Number(process.env.SEED ?? 1)]

const engine = useEngine()

test.each(Array.from({ length: count }, (_, index) => firstSeed + index))(
  'a random order-independent pipeline gives the rows of the array engine: seed %i',
  async seed => {
    const difference = await differenceOn(engine(), seed)
    if (difference) throw new Error(difference)
  },
)
