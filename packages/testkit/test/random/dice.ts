import fc, { type Arbitrary, type Random } from 'fast-check'

/** Choices, drawn from fast-check's source so that its seed repeats them. */
export class Dice {
  constructor(private readonly random: Random) {}

  static seeded(seed: number): Dice {
    const source = Object.assign(fc.constant(0), { generate: (random: Random) => new fc.Value(random, undefined) })
    return new Dice(fc.sample(source, { seed, numRuns: 1 })[0])
  }

  between(min: number, max: number): number {
    return this.random.nextInt(min, max)
  }

  chance(probability: number): boolean {
    return this.random.nextDouble() < probability
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)]!
  }

  weighted<T>(choices: readonly (readonly [weight: number, choice: T])[]): T {
    let left = this.random.nextDouble() * choices.reduce((total, [weight]) => total + weight, 0)
    return choices.find(([weight]) => (left -= weight) < 0)![1]
  }

  several<T>(min: number, max: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(min, max) }, (_, index) => make(index))
  }

  draw<T>(arbitrary: Arbitrary<T>): T {
    return arbitrary.generate(this.random, undefined).value
  }
}
