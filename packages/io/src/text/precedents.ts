import { PERCENT } from './amounts'
import { describeMark } from './evidence'
import type { DecimalMark } from './numbers'

/** Says what speaks against the way in which one file's column was read. */
type Doubt = (reason: string) => void

/** What the files of one dataset have shown so far. Each is read by its own evidence, but may cast doubt on another. */
export class Precedents {
  /** The first file to prove each mark. */
  private readonly proofs = new Map<DecimalMark, string>()
  private readonly guesses: Record<DecimalMark, Doubt[]> = { '.': [], ',': [] }
  private readonly units = new Map<string, string>()
  private readonly bare = new Set<string>()
  private readonly mistakes = new Set<string>()

  /** Whether no other file has had a mistake, which is then worth a warning. */
  isNew(mistake: string): boolean {
    return !this.mistakes.has(mistake) && Boolean(this.mistakes.add(mistake))
  }

  noteProof(file: string, mark: DecimalMark): void {
    if (!this.proofs.has(mark)) this.proofs.set(mark, file)
    this.compare()
  }

  /** A mark that was taken by custom is doubted as soon as any file, earlier or later, proves the other. */
  noteGuess(mark: DecimalMark, doubt: Doubt): void {
    this.guesses[mark].push(doubt)
    this.compare()
  }

  /** Notes a number's currency or percent sign, or `''` for neither, and gives the first that its column had. */
  noteUnit(column: string, unit: string): string | undefined {
    if (unit === '') this.bare.add(column)
    else if (!this.units.has(column)) this.units.set(column, unit)
    return this.units.get(column)
  }

  mixesPercentages(column: string): boolean {
    return this.units.get(column) === PERCENT && this.bare.has(column)
  }

  private compare(): void {
    for (const [mark, witness] of this.proofs)
      for (const doubt of this.guesses[mark === '.' ? ',' : '.'].splice(0))
        doubt(`${witness} has ${describeMark(mark)}`)
  }
}
