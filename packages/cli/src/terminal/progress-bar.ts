import { describeCount } from '@twinframe/core/counts'
import type { Progress } from '@twinframe/core/engine/computation-engine'
import { printable } from '@twinframe/core/printable'

const FRAME_MILLISECONDS = 100
/** A command that is quicker than this shows no bar. */
const QUIET_MILLISECONDS = 400
const BAR_CELLS = 24
const RUNNER_CELLS = 4
const ERASE_LINE = '\r\x1b[K'

/** The bar is filled from the left if the fraction is known. Otherwise a short stretch runs along it. */
const bar = (fraction: number | undefined, frame: number): string => {
  const isFilled = (cell: number): boolean =>
    fraction === undefined
      ? (cell + BAR_CELLS - (frame % BAR_CELLS)) % BAR_CELLS < RUNNER_CELLS
      : cell < Math.round(fraction * BAR_CELLS)
  return Array.from({ length: BAR_CELLS }, (_, cell) => (isFilled(cell) ? '█' : '░')).join('')
}

const progressLine = ({ stage, rows, fraction, spilled }: Progress, milliseconds: number): string =>
  [
    bar(fraction, Math.floor(milliseconds / FRAME_MILLISECONDS)),
    ...(fraction === undefined ? [] : [`${Math.floor(fraction * 100)}%`.padStart(4)]),
    printable(stage),
    ...(rows > 0 ? [`${describeCount(rows)} rows`] : []),
    ...(spilled ? [`${describeCount(Math.ceil(spilled / 2 ** 20))} MiB spilled`] : []),
    `${Math.floor(milliseconds / 1000)} s`,
  ].join('  ')

/** One line at the foot of a terminal, which makes way for whatever else is printed there. */
export class ProgressBar {
  private readonly started = performance.now()
  private readonly timer = setInterval(() => this.draw(), FRAME_MILLISECONDS).unref()
  private quietUntil = this.started + QUIET_MILLISECONDS
  private progress: Progress | undefined
  private isDrawn = false

  constructor(private readonly terminal: NodeJS.WriteStream) {}

  update(progress: Progress): void {
    this.progress = progress
  }

  /** Erases the bar before some text is printed. It stays away if that text leaves a line unfinished. */
  makeWay(endsLine: boolean): void {
    if (this.isDrawn) this.terminal.write(ERASE_LINE)
    this.isDrawn = false
    this.quietUntil = endsLine ? performance.now() + QUIET_MILLISECONDS : Infinity
  }

  close(): void {
    clearInterval(this.timer)
    this.makeWay(false)
  }

  private draw(): void {
    const now = performance.now()
    if (!this.progress || now < this.quietUntil) return
    // A line that wrapped could not be erased.
    const width = (this.terminal.columns || 80) - 1
    this.terminal.write(ERASE_LINE + progressLine(this.progress, now - this.started).slice(0, width))
    this.isDrawn = true
  }
}
